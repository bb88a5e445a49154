"""Every name here resolves, through a stub, to a loopback server that the test has started."""

import gzip
import ssl
import time
from datetime import UTC, datetime, timedelta

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from werkzeug import Response
from werkzeug.http import http_date
from werkzeug.utils import redirect

from grader.lms.addresses import Guard
from grader.lms.errors import CallError
from grader.lms.http import Client
from tests.support.lms.state import rsa_key
from tests.support.loopback import Receiver, receiving, serving


def stubbed(*allowed, **options):
    return Client(Guard(allowed, lambda host, port: ["127.0.0.1"]), **options)


def test_a_request_goes_to_the_checked_address_and_names_its_sender():
    asked = []
    guard = Guard(["lms.invalid"], lambda host, port: asked.append(host) or ["127.0.0.1"])
    with receiving() as server:
        assert Client(guard).request("GET", f"http://lms.invalid:{server.port}/", token="t").ok
    [request] = server.requests
    assert asked == ["lms.invalid"]
    assert request.host == f"lms.invalid:{server.port}"
    assert request.headers["User-Agent"].startswith("Parsegrade/")
    assert request.headers["Authorization"] == "Bearer t"


def test_a_redirect_is_guarded_too():
    with receiving() as inner, receiving(redirect(f"https://in.invalid:{inner.port}/")) as outer:
        with pytest.raises(CallError, match=r"in\.invalid is not a public address"):
            stubbed("127.0.0.1").request("GET", outer.url)
        assert inner.requests == []


def test_neither_token_nor_body_follows_a_redirect_to_another_origin(client):
    with receiving() as other, receiving(*[redirect(other.url, 307)] * 2) as first:
        client.request("GET", first.url, token="t")
        with pytest.raises(CallError, match="redirected"):
            client.request("POST", first.url, token="t", body=b"score")
    [request] = other.requests
    assert "Authorization" not in request.headers


def test_a_post_follows_only_a_redirect_that_keeps_it_a_post(client):
    with receiving(redirect("/b", 308), Response(), redirect("/c", 302)) as server:
        assert client.request("POST", server.url, body=b"x").ok
        with pytest.raises(CallError, match="outdated"):
            client.request("POST", server.url, body=b"y")
    assert [(r.path, r.data) for r in server.requests] == [("/", b"x"), ("/b", b"x"), ("/", b"y")]


def test_redirects_end(client):
    with receiving(*[redirect("/")] * 9) as server, pytest.raises(CallError, match="3 times"):
        client.request("GET", server.url)


@pytest.mark.parametrize(
    "reply",
    [
        Response(b"x" * 1001),
        Response(gzip.compress(b"x" * 100_000), headers={"Content-Encoding": "gzip"}),
    ],
)
def test_the_size_of_a_reply_is_capped(reply):
    with receiving(reply) as server, pytest.raises(CallError, match="more than 1,000 bytes"):
        stubbed("127.0.0.1", max_bytes=1000).request("GET", server.url)


def test_a_reply_that_drips_for_ever_is_cut_off():
    def drip():
        while True:
            yield b"x"
            time.sleep(0.02)

    with receiving(Response(drip())) as server, pytest.raises(CallError, match="in time") as caught:
        stubbed("127.0.0.1", timeout=0.2).request("GET", f"{server.url}/?key=hush")
    assert caught.value.temporary
    assert "hush" not in str(caught.value)


def test_tls_verifies_the_name_although_the_address_is_pinned(tmp_path, monkeypatch):
    key, today = rsa_key("tls"), datetime.now(UTC)
    name = x509.Name.from_rfc4514_string("CN=lms.invalid")
    span = today - timedelta(1), today + timedelta(1)
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, *span)
    names = x509.SubjectAlternativeName([x509.DNSName("lms.invalid")])
    certificate = builder.add_extension(names, False).sign(key, hashes.SHA256())
    pem, path = serialization.Encoding.PEM, tmp_path / "tls.pem"
    private = key.private_bytes(
        pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    path.write_bytes(certificate.public_bytes(pem) + private)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(path)
    client = stubbed("lms.invalid", "other.invalid")
    with serving(Receiver(), tls) as port:
        with pytest.raises(CallError, match="no secure connection"):
            client.request("GET", f"https://lms.invalid:{port}/")
        monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(path))
        assert client.request("GET", f"https://lms.invalid:{port}/").ok
        with pytest.raises(CallError, match="no secure connection"):
            client.request("GET", f"https://other.invalid:{port}/")


@pytest.mark.parametrize(
    ("status", "body", "wait", "temporary", "seconds"),
    [
        (503, "", "120", True, 120),
        (429, "", "soon", True, None),
        (429, "", "9" * 400, True, 86400),
        (429, "", http_date(0), True, 0),
        (429, "", http_date(2**32), True, 86400),
        (403, "Rate Limit Exceeded", "", True, None),
        (403, "Forbidden", "5", False, None),
        (404, "", "", False, None),
    ],
)
def test_which_failures_may_pass(client, status, body, wait, temporary, seconds):
    with receiving(Response(body, status, {"Retry-After": wait})) as server:
        error = client.request("GET", server.url).failure("Refused.")
    assert (error.temporary, error.retry_after) == (temporary, seconds)


def test_a_secret_that_is_echoed_is_hidden(client):
    with receiving(Response("bad token-1 or\nassertion-2\x1b", 400)) as server:
        reply = client.request("POST", server.url, token="token-1", secret="assertion-2")
    assert reply.detail == "400 BAD REQUEST bad [hidden] or [hidden]"


@pytest.mark.parametrize("body", [b"", b"<html>", b"\xff\xfe\x00", b"[" * 100_000, b'{"a": 1}'])
def test_a_reply_of_the_wrong_shape_is_an_error_in_words(client, body):
    with receiving(Response(body)) as server, pytest.raises(CallError, match="cannot be read"):
        client.request("GET", server.url).read(list[int], "the list")
