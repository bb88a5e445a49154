"""A visitor to the pages without a browser: it reads forms from the HTML and sends them back."""

import re
from html import unescape
from html.parser import HTMLParser

from werkzeug.datastructures import MultiDict

from grader.service import sessions, users
from grader.service.accounts import passwords, staff

PASSWORD = "four unrelated words here"
HOSTILE = '<script>alert("x")</script>\\input{x}%_&'


def with_password(service, email, *, is_admin=False):
    """A member of staff who may create courses and signs in with PASSWORD."""
    admin = users.operator(service)
    user = users.create_user(
        service, admin, users.NewUser(name=email, email=email, is_admin=is_admin)
    )
    return passwords.choose(service, staff.password_link(service, admin, user.id)[1], PASSWORD)


class _Fields(HTMLParser):
    """What a browser would send for the fields in the page's main content."""

    def __init__(self, html):
        super().__init__()
        self.values, self.open = MultiDict(), None
        self.feed(html[html.index("<main") :])

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "input" and "name" in given and given.get("type") not in ("file", "checkbox"):
            self.values[given["name"]] = given.get("value", "")
        elif tag in ("select", "textarea"):
            self.open = given["name"]
            self.wants_text = tag == "textarea"
        elif tag == "option" and ("selected" in given or self.open not in self.values):
            self.values[self.open] = given.get("value", "")
            self.wants_text = "value" not in given

    def handle_data(self, data):
        if self.open and self.wants_text:
            self.values[self.open] = re.sub(r"\r?\n", "\r\n", data.removeprefix("\n"))
            self.wants_text = False

    def handle_endtag(self, tag):
        if tag in ("select", "textarea"):
            self.open = None


def fields_of(response):
    return _Fields(response.text).values.to_dict()


def text_of(response):
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", response.text)).split())


def link_in(response, kind):
    """The path of the `/link/...` or `/password/...` that the page shows."""
    return re.search(rf"http://localhost(/{kind}/[\w-]+)", response.text)[1]


class Visitor:
    def __init__(self, app, actor=None, address="127.0.0.1"):
        self.client = app.test_client()
        self.client.environ_base["REMOTE_ADDR"] = address
        self.csrf = re.search(r'name="csrf" content="(.+?)"', self.get("/join").text)[1]
        if actor:
            secret = sessions.begin(app.extensions["parsegrade"], actor.user_id, actor.course_id)
            self.client.set_cookie("parsegrade-session", secret)

    def get(self, url, **query):
        return self.client.get(url, query_string=query or None, follow_redirects=True)

    def post(self, url, fields=(), **more):
        data = {**dict(fields), **more, "csrf": self.csrf}
        return self.client.post(url, data=data, follow_redirects=True)

    def resend(self, page, changes=(), **more):
        """Sends a page's fields back to it, with these changed."""
        return self.post(page.request.path, {**fields_of(page), **dict(changes), **more})

    def is_signed_in(self):
        return self.client.get("/account").status_code == 200
