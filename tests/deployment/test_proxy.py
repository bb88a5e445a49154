"""deploy/nginx.conf, in front of a real server."""

import socket
import subprocess

import requests

from tests.support.cluster import ROOT
from tests.support.programs import require
from tests.support.servers import Process, Web, free_port, wait_until


def test_behind_tls_cookies_are_secure_and_requests_can_be_traced(service, tmp_path):
    nginx = require("nginx", install="nginx", path="/usr/sbin")
    certify = (
        "req -x509 -newkey rsa:2048 -nodes -keyout privkey.pem -out fullchain.pem -subj /CN=test"
    )
    names = ["-addext", "subjectAltName=IP:127.0.0.1"]
    openssl = require("openssl", install="OpenSSL")
    subprocess.run(
        [openssl, *certify.split(), *names], cwd=tmp_path, check=True, capture_output=True
    )
    port = free_port()
    with Web(tmp_path, {"data": service.settings.data, "proxies": 1}) as web:
        site = (ROOT / "deploy" / "nginx.conf").read_text()
        for there, here in {
            "listen 443": f"listen 127.0.0.1:{port}",
            "127.0.0.1:8000": f"127.0.0.1:{web.port}",
            "/etc/ssl/parsegrade": tmp_path,
            "/var/log/nginx": tmp_path,
        }.items():
            site = site.replace(there, str(here))
        folders = "".join(
            f"{n}_temp_path {n};" for n in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        )
        alone = "daemon off; master_process off; pid pid; events {}"
        whole = f"{alone} http {{access_log off; {folders}\n{site}}}"
        (tmp_path / "nginx.conf").write_text(whole)
        with Process(
            [nginx, "-p", tmp_path, "-c", "nginx.conf", "-e", "stderr"], tmp_path / "nginx.log"
        ):
            wait_until(
                lambda: socket.create_connection(("127.0.0.1", port)).close() is None,
                ignoring=[OSError],
            )
            response = requests.get(
                f"https://127.0.0.1:{port}/link/secret", verify=tmp_path / "fullchain.pem"
            )
            logged = wait_until((tmp_path / "parsegrade.log").read_text)
        assert response.cookies and all(cookie.secure for cookie in response.cookies)
        assert "Strict-Transport-Security" in response.headers
        for log in (logged, web.output()):
            assert response.headers["X-Request-ID"] in log and "/link/secret" not in log
