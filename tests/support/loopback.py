"""Small web servers on loopback, for Parsegrade to call."""

import threading
from contextlib import contextmanager

from werkzeug.serving import WSGIRequestHandler, make_server
from werkzeug.wrappers import Request, Response


class _Quiet(WSGIRequestHandler):
    def log(self, *_):
        """Whatever is in a test's log must be Parsegrade's own."""


@contextmanager
def serving(app, tls=None):
    """Gives the port."""
    server = make_server("127.0.0.1", 0, app, True, request_handler=_Quiet, ssl_context=tls)
    threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
    try:
        yield server.server_port
    finally:
        server.shutdown()


class Receiver:
    """Records requests. It gives the `replies` in turn, and then 200."""

    def __init__(self, *replies):
        self.replies, self.requests = list(replies), []

    def __call__(self, environ, start_response):
        request = Request(environ)
        request.get_data()
        self.requests.append(request)
        reply = self.replies.pop(0) if self.replies else Response("{}")
        return reply(environ, start_response)


@contextmanager
def receiving(*replies):
    receiver = Receiver(*replies)
    with serving(receiver) as receiver.port:
        receiver.url = f"http://127.0.0.1:{receiver.port}"
        yield receiver
