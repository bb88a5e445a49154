"""What the test LMS holds, and the launches that it signs."""

import itertools
import secrets
import threading
import time
from dataclasses import dataclass, field
from functools import cache
from urllib.parse import parse_qsl, urlsplit

import jwt
import requests
from cryptography.hazmat.primitives.asymmetric import rsa
from flask import abort, make_response

LTI = "https://purl.imsglobal.org/spec/lti/claim/"
DL = "https://purl.imsglobal.org/spec/lti-dl/claim/"
AGS = "https://purl.imsglobal.org/spec/lti-ags/"
NRPS = "https://purl.imsglobal.org/spec/lti-nrps/"
LIS = "http://purl.imsglobal.org/vocab/lis/v2/"
LEARNER, INSTRUCTOR = f"{LIS}membership#Learner", f"{LIS}membership#Instructor"
ASSISTANT = f"{LIS}membership/Instructor#TeachingAssistant"
SCOPES = [
    *(f"{AGS}scope/{name}" for name in ("score", "lineitem", "lineitem.readonly")),
    f"{AGS}scope/result.readonly",
    f"{NRPS}scope/contextmembership.readonly",
]


@cache
def rsa_key(name):
    return rsa.generate_private_key(65537, 1024 if name == "weak" else 2048)


def public_jwk(name):
    return {
        **jwt.algorithms.RSAAlgorithm.to_jwk(rsa_key(name).public_key(), True),
        "kid": name,
    }


@dataclass
class Course:
    id: str
    title: str
    members: dict = field(default_factory=dict)  # Roles, by user id.
    inactive: set = field(default_factory=set)
    history: tuple = ()
    concluded: bool = False


@dataclass
class Grade:
    points: float | None
    time: float
    attempts: int = 0


@dataclass
class Column:
    id: str
    course: Course
    item: dict
    published: bool = True
    allowed_attempts: int | None = None
    grades: dict = field(default_factory=dict)
    accepted: list = field(default_factory=list)  # Every post that changed a grade.

    def points(self):
        return {user: grade.points for user, grade in self.grades.items()}


@dataclass
class Link:
    id: str
    course: Course
    item: dict
    column: Column | None = None


class Lms:
    def __init__(self, flavour, issuer=None, client_id="10000000000042", key="lms-1"):
        self.is_canvas = {"canvas": True, "moodle": False}[flavour]
        self.flavour, self.issuer, self.client_id, self.key = flavour, issuer, client_id, key
        self.url, self.deployment_id = None, "7:deployment"
        self.tool = {}  # As Dynamic Registration describes it.
        self.scopes = list(SCOPES)
        self.storage_target = "post_message_forwarding" if self.is_canvas else None
        self.storage_prefix = ""  # None if the page does not answer at all.
        self.registration_token = secrets.token_urlsafe()
        self.courses, self.columns, self.links, self.hints, self.tokens = {}, {}, {}, {}, {}
        self.calls, self.complaints, self.secrets, self.seen = [], [], set(), set()
        self.trouble = lambda request: None  # It may name one of `services.TROUBLES`.
        self.lock, self.in_flight = threading.Lock(), set()
        self._ids = itertools.count(1)

    def new_id(self):
        return str(next(self._ids))

    def require(self, condition, complaint, status=400):
        if not condition:
            self.complaints.append(complaint)
            abort(make_response(complaint, status))

    def settings(self):
        """What an administrator would copy into Parsegrade's form."""
        urls = {f"{name}_url": f"{self.url}/{name}" for name in ("auth", "jwks", "token")}
        return {"issuer": self.issuer, "client_id": self.client_id, **urls}

    def install(self, base):
        self.tool = {
            "initiate_login_uri": f"{base}/lti/login",
            "redirect_uris": [f"{base}/lti/launch"],
            "jwks_uri": f"{base}/lti/jwks",
        }

    def tool_keys(self):
        return requests.get(self.tool["jwks_uri"], timeout=30).json()

    def verified(self, token, audience):
        """The claims of a JWT that the tool signed a moment ago, for the first time."""
        self.secrets.add(token)
        try:
            key = jwt.PyJWKSet.from_dict(self.tool_keys())[jwt.get_unverified_header(token)["kid"]]
            options = {"require": ["exp", "iat", "jti", "sub"]}
            claims = jwt.decode(token, key, ["RS256"], options, audience=audience)
        except (jwt.PyJWTError, KeyError) as error:
            self.require(False, f"bad JWT: {error!r}")
        self.require(claims["iss"] == claims["sub"] == self.client_id, "iss or sub")
        self.require(time.time() - claims["iat"] < 300, "old iat")
        self.require(claims["jti"] not in self.seen, "reused jti")
        self.seen.add(claims["jti"])
        return claims

    def add_course(self, title="Compilers", students=("ada", "bob"), id=None):
        members = {"teacher": [INSTRUCTOR], **{student: [LEARNER] for student in students}}
        course = Course(id or f"course-{self.new_id()}", title, members)
        self.courses[course.id] = course
        return course

    def add_column(self, course, item):
        column = Column(self.new_id(), course, item)
        self.columns[column.id] = column
        return column

    def add_link(self, course, item):
        link = Link(f"link-{self.new_id()}", course, item)
        if "lineItem" in item:
            link.column = self.add_column(course, {**item["lineItem"], "resourceLinkId": link.id})
        self.links[link.id] = link
        return link

    def copy(self, link, students=("cy",)):
        """The link, as it is in a copy of its course."""
        course = self.add_course(f"{link.course.title} again", students)
        course.history = (link.course.id, *link.course.history)
        return self.add_link(course, link.item)

    def service_url(self, course, path):
        """Moodle's addresses have a query."""
        return f"{self.url}/courses/{course.id}/{path}{'' if self.is_canvas else '?type_id=3'}"

    def column_url(self, column):
        return self.service_url(column.course, f"line_items/{column.id}")

    def login(self, user, place):
        """The login request for a link or, given a course, for Deep Linking."""
        hint = secrets.token_urlsafe()
        self.hints[hint] = user, place
        request = {
            "iss": self.issuer,
            "login_hint": f"hint for {user}&co",
            "lti_message_hint": hint,
            "target_link_uri": self._target(place),
            "client_id": self.client_id,
            "deployment_id" if self.is_canvas else "lti_deployment_id": self.deployment_id,
        }
        return request | (
            {"lti_storage_target": self.storage_target} if self.storage_target else {}
        )

    def authorise(self, url):
        """The claims and the state that answer the tool's redirect."""
        asked = dict(parse_qsl(urlsplit(url).query))
        user, place = self.hints.pop(asked["lti_message_hint"])  # Moodle takes a hint once.
        expected = {
            "scope": "openid",
            "response_type": "id_token",
            "response_mode": "form_post",
            "prompt": "none",
            "client_id": self.client_id,
            "redirect_uri": self.tool["redirect_uris"][0],
            "login_hint": f"hint for {user}&co",
        }
        self.require(expected.items() <= asked.items(), f"bad authentication request {asked}")
        self.secrets |= {asked["state"], asked["nonce"]}
        return self.claims(user, place, asked["nonce"]), asked["state"]

    def claims(self, user, place, nonce):
        course, now = getattr(place, "course", place), int(time.time())
        grades = {"scope": self.scopes, "lineitems": self.service_url(course, "line_items")}
        claims = {
            "iss": self.issuer,
            "aud": [self.client_id] if self.is_canvas else self.client_id,
            "azp": self.client_id,
            "iat": now,
            "exp": now + 300,
            "nonce": nonce,
            "sub": user,
            **self.details(user),
            f"{LTI}version": "1.3.0",
            f"{LTI}deployment_id": self.deployment_id,
            f"{LTI}target_link_uri": self._target(place),
            f"{LTI}roles": course.members[user],
            f"{LTI}lis": {"person_sourcedid": f"sis-{user}"},
            f"{LTI}context": {"id": course.id, "title": course.title},
            f"{AGS}claim/endpoint": grades,
            f"{NRPS}claim/namesroleservice": {
                "context_memberships_url": self.service_url(course, "members")
            },
        }
        if place is course:
            claims[f"{LTI}message_type"] = "LtiDeepLinkingRequest"
            claims[f"{DL}deep_linking_settings"] = {
                "deep_link_return_url": f"{self.url}/deep-link?course={course.id}",
                "accept_types": ["ltiResourceLink"],
                "accept_presentation_document_targets": ["iframe"],
                "data": f"about {course.id}",
            }
            return claims
        if place.column:
            grades["lineitem"] = self.column_url(place.column)
        variables = {"$Context.id.history": ",".join(course.history)}
        if self.is_canvas:
            variables["$Canvas.user.id"] = 100 + list(course.members).index(user)
        custom = {name: variables.get(v, v) for name, v in place.item.get("custom", {}).items()}
        return claims | {
            f"{LTI}message_type": "LtiResourceLinkRequest",
            f"{LTI}resource_link": {"id": place.id, "title": place.item.get("title")},
            f"{LTI}custom": custom,
        }

    def details(self, user):
        return {"name": f"{user.title()} Madeup", "email": f"{user}@school.example"}

    def sign(self, claims, key=None):
        token = jwt.encode(claims, rsa_key(key or self.key), "RS256", {"kid": self.key})
        self.secrets.add(token)
        return token

    def _target(self, place):
        return getattr(place, "item", {}).get("url", self.tool["redirect_uris"][0])
