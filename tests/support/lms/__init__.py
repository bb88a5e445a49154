"""A strict LMS on loopback, which behaves as Canvas or as Moodle does.

It is written from the specifications and shares no code with Parsegrade. Whatever a real LMS would
refuse or misread is noted in `complaints`, and the test that caused it fails.
"""

from contextlib import contextmanager

from flask import Flask

from tests.support.lms import launches, services
from tests.support.lms.state import Lms
from tests.support.loopback import serving


@contextmanager
def running_lms(flavour, host="127.0.0.1", **options):
    lms = Lms(flavour, **options)
    app = Flask(__name__)
    launches.add_routes(app, lms)
    services.add_routes(app, lms)
    with serving(app) as port:
        lms.url = f"http://{host}:{port}"
        lms.issuer = lms.issuer or lms.url
        yield lms
    assert lms.complaints == []
