"""A browser's requests, without the browser."""

import html
import json
import re

from grader.service import sessions


class Visitor:
    """Has cookies of its own, and sends the CSRF token as the pages' scripts do."""

    def __init__(self, app, actor=None):
        self.client = app.test_client()
        self.get = self.client.get
        if actor:
            secret = sessions.begin(app.extensions["parsegrade"], actor.user_id, actor.course_id)
            self.client.set_cookie("parsegrade-session", secret)
        self.csrf = meta(self.get("/nowhere"), "csrf")

    def send(self, url, body, **headers):
        headers = {"X-CSRF-Token": self.csrf, "Accept": "application/json", **headers}
        return self.client.post(url, json=body, headers=headers)


def meta(response, name):
    return re.search(f'<meta name="{name}" content="([^"]*)"', response.text)[1]


def desk_of(response):
    """What a work page hands to its script."""
    return json.loads(html.unescape(re.search('data-work="([^"]*)"', response.text)[1]))
