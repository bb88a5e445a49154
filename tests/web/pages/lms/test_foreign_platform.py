"""Against lti1p3platform, an LTI platform that we did not write. Only the routes are ours."""

from urllib.parse import urlsplit

import pytest
from cryptography.hazmat.primitives.serialization import (
    Encoding,
    NoEncryption,
    PrivateFormat,
    PublicFormat,
)
from flask import Flask, request
from lti1p3platform.ltiplatform import LTI1P3PlatformConfAbstract
from lti1p3platform.message_launch import LTIAdvantageMessageLaunchAbstract
from lti1p3platform.oidc_login import OIDCLoginAbstract
from lti1p3platform.registration import Registration
from lti1p3platform.request import Request
from werkzeug.wrappers import Request as WsgiRequest

from grader.service.jobs.runner import drain
from grader.service.lms import platforms
from tests.support.lms.school import TOOL, Visitor, attribute
from tests.support.lms.state import AGS, INSTRUCTOR, LEARNER, rsa_key
from tests.support.loopback import serving
from tests.support.service import FIRST_SHORT_OF_ONE


class Platform(LTI1P3PlatformConfAbstract):
    def init_platform_config(self, tool_keys):
        key, pem = rsa_key("lms-2"), Encoding.PEM
        private = key.private_bytes(pem, PrivateFormat.PKCS8, NoEncryption())
        public = key.public_key().public_bytes(pem, PublicFormat.SubjectPublicKeyInfo)
        self._registration = (
            Registration()
            .set_iss("https://foreign.example")
            .set_client_id("client")
            .set_deployment_id("1")
            .set_oidc_login_url(f"{TOOL}/lti/login")
            .set_launch_url(f"{TOOL}/lti/launch")
            .set_deeplink_launch_url(f"{TOOL}/lti/launch")
            .set_tool_key_set(tool_keys)
            .set_platform_private_key(private.decode())
            .set_platform_public_key(public.decode())
        )

    def get_registration_by_params(self):
        return self._registration


class Login(OIDCLoginAbstract):
    def set_lti_message_hint(self):
        self._lti_message_hint = "hint"

    def get_redirect(self, url):
        return url


class Redirected(Request):
    def build_metadata(self, url):
        return {"get_data": WsgiRequest.from_values(query_string=urlsplit(url).query).args}


class Launch(LTIAdvantageMessageLaunchAbstract):
    def render_launch_form(self, launch_data):
        return launch_data


@pytest.fixture
def foreign(school):
    platform, app = Platform(tool_keys=Visitor(school).get("/lti/jwks").json), Flask(__name__)
    platform.scores = []
    app.get("/jwks", endpoint="jwks")(platform.get_jwks)
    app.post("/token", endpoint="token")(lambda: platform.get_access_token(request.form))

    @app.post("/items/1/scores")
    def scores():
        assert platform.validate_token(request.authorization.token, [f"{AGS}scope/score"])
        platform.scores.append(request.json)
        return "", 201

    with serving(app) as port:
        platform.url = f"http://127.0.0.1:{port}"
        urls = {f"{name}_url": f"{platform.url}/{name}" for name in ("auth", "jwks", "token")}
        names = {"issuer": "https://foreign.example", "client_id": "client", "deployments": ["1"]}
        spec = platforms.PlatformSpec(name="Foreign", **names, **urls)
        platforms.add_platform(school.service, school.admin, spec)
        yield platform


def launch(school, foreign, user, role, prepare):
    visitor, login = Visitor(school), Login(None, foreign)
    login.set_lti_message_hint()
    redirect = visitor.get(login.initiate_login(user).removeprefix(TOOL))
    message = Launch(Redirected(redirect.location), foreign)
    message.set_user_data(user, [role], full_name=user.title())
    message.set_launch_context_claim("c1", context_title="Compilers")
    prepare(message)
    form = message.lti_launch()
    visitor.response = visitor.post(form.pop("launch_url").removeprefix(TOOL), **form)
    return visitor


def test_deep_linking_launch_token_and_score(school, foreign):
    def deep_linking(message):
        message.set_dl(f"{foreign.url}/return", extra_data={"place": 1})

    teacher = launch(school, foreign, "teacher", INSTRUCTOR, deep_linking)
    course = school.course_of(teacher)
    assignment_id = course.draft(title="Sets", points=10)
    token = attribute(teacher.choose("own", assignment_id), r'name="JWT" value="([^"]*)"')
    [item] = foreign.validate_deeplinking_resp({"JWT": token})
    assert item["lineItem"]["label"] == "Sets"
    drain(school.service)

    def resource_link(message):
        message.set_resource_link_claim("link-1")
        message.set_custom_parameters_claim(item["custom"])
        message.set_ags(f"{foreign.url}/items", f"{foreign.url}/items/1")

    ada = launch(school, foreign, "ada", LEARNER, resource_link)
    assert ada.destination == f"/assignments/{assignment_id}"
    course.submit(ada.actor, assignment_id, FIRST_SHORT_OF_ONE)
    [score] = foreign.scores
    assert (score["userId"], score["scoreGiven"], score["scoreMaximum"]) == ("ada", 8, 10)
