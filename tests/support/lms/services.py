"""The test LMS's tokens, gradebook and roster."""

import re
import secrets
import socket
import time
from datetime import datetime

from flask import abort, g, jsonify, make_response, request

from tests.support.lms.state import AGS, LEARNER, NRPS, Grade

CANVAS_SUBMISSION = "https://canvas.instructure.com/lti/submission"
# The last two lose only the reply: what was asked for has been done.
TROUBLES = ("down", "busy", "throttled", "dropped", "late error", "late drop")
PAGE = 50


def add_routes(app, lms):
    def refuse(canvas, moodle, message):
        if lms.is_canvas:
            abort(make_response({"errors": {"type": "refused", "message": message}}, canvas))
        abort(make_response("", str(moodle)))

    def hang_up():
        request.environ["werkzeug.socket"].shutdown(socket.SHUT_RDWR)

    @app.before_request
    def meet():
        if not re.match("/token|/courses/", request.path):
            return None
        request.get_data()
        lms.calls.append(request.path.rpartition("/")[2])
        lms.require(request.user_agent.string.startswith("Parsegrade/"), "User-Agent", 403)
        g.trouble = lms.trouble(request)
        if g.trouble == "dropped":
            hang_up()
        return {
            "down": ("Try later", 503),
            "dropped": ("", 500),
            "busy": ("", 429),
            "throttled": ("403 Forbidden (Rate Limit Exceeded)", 403),
            "wait": ("", 429, {"Retry-After": "600"}),
        }.get(g.trouble)

    @app.after_request
    def part(response):
        if g.get("trouble") == "late drop":
            hang_up()
        return make_response("", 504) if g.get("trouble") == "late error" else response

    @app.post("/token")
    def token():
        form = request.form
        lms.require(form["grant_type"] == "client_credentials", "grant_type")
        kind = "urn:ietf:params:oauth:client-assertion-type:jwt-bearer"
        lms.require(form["client_assertion_type"] == kind, "client_assertion_type")
        lms.verified(form["client_assertion"], f"{lms.url}/token")
        asked = form["scope"].split()
        given = [scope for scope in asked if scope in lms.scopes]
        if lms.is_canvas and given != asked:
            return {"error": "invalid_scope"}, 400
        secret = secrets.token_urlsafe()
        lms.tokens[secret] = given
        lms.secrets.add(secret)
        grant = {"access_token": secret, "token_type": "bearer", "expires_in": 3600}
        return grant | {"scope": " ".join(given)}

    def admit(media_type, *scopes):
        held = lms.tokens.get(request.headers.get("Authorization", "").removeprefix("Bearer "), [])
        if not set(held) & set(scopes):
            # An LMS may repeat what it was sent.
            refuse(401, 401, f"Invalid token {request.headers.get('Authorization')}")
        header = "Accept" if request.method == "GET" else "Content-Type"
        lms.require(request.headers[header] == f"application/vnd.ims.{media_type}+json", header)
        lms.require(lms.is_canvas or request.args.get("type_id") == "3", "the query was lost")

    def paged(items, wrap=lambda items: items):
        """Moodle pages only when it is asked to."""
        start, size = int(request.args.get("From", 0)), PAGE if lms.is_canvas else len(items)
        response = jsonify(wrap(items[start : start + size]))
        if start + size < len(items):
            following = f'<{request.base_url}?From={start + size}>; rel="next"'
            response.headers["Link"] = f'<{request.base_url}>; rel="first",{following}'
        return response

    def column_of(course, column):
        found = lms.columns.get(column)
        if found is None or found.course.id != course:
            refuse(404, 404, "The specified resource does not exist.")
        return found

    @app.get("/courses/<course>/members")
    def members(course):
        admit("lti-nrps.v2.membershipcontainer", f"{NRPS}scope/contextmembership.readonly")
        course = lms.courses[course]
        listed = [
            {"user_id": user, "roles": roles, "lis_person_sourcedid": f"sis-{user}"}
            | lms.details(user)
            | ({"status": "Inactive"} if user in course.inactive else {})
            for user, roles in course.members.items()
        ]
        return paged(listed, lambda page: {"context": {"id": course.id}, "members": page})

    @app.get("/courses/<course>/line_items")
    def line_items(course):
        wider = [f"{AGS}scope/lineitem"] if lms.is_canvas else []
        admit("lis.v2.lineitemcontainer", f"{AGS}scope/lineitem.readonly", *wider)
        columns = [column for column in lms.columns.values() if column.course.id == course]
        return paged([{**column.item, "id": lms.column_url(column)} for column in columns])

    @app.post("/courses/<course>/line_items")
    def create_line_item(course):
        admit("lis.v2.lineitem", f"{AGS}scope/lineitem")
        lms.require(request.json["label"] and request.json["scoreMaximum"] > 0, "line item")
        column = lms.add_column(lms.courses[course], request.json)
        return {**column.item, "id": lms.column_url(column)}, 201

    @app.get("/courses/<course>/line_items/<column>/results")
    def results(course, column):
        admit("lis.v2.resultcontainer", f"{AGS}scope/result.readonly")
        column = column_of(course, column)
        maximum = column.item["scoreMaximum"]
        return [
            {"userId": user, "resultScore": points, "resultMaximum": maximum}
            for user, points in column.points().items()
            if request.args.get("user_id", user) == user
        ]

    @app.post("/courses/<course>/line_items/<column>/scores")
    def scores(course, column):
        admit("lis.v1.score", f"{AGS}scope/score")
        column, score = column_of(course, column), request.json
        lms.require(score.get("scoreGiven", -1) >= 0, "a post that erases the grade")
        lms.require(score["gradingProgress"] == "FullyGraded", "a post that erases the grade")
        lms.require(score["activityProgress"] in ("Submitted", "Completed"), "activityProgress")
        lms.require(score["scoreMaximum"] > 0, "scoreMaximum")
        lms.require(re.fullmatch(r".*T.*\.\d+(Z|[+-]\d\d:\d\d)", score["timestamp"]), "timestamp")
        pair = column.id, score["userId"]
        with lms.lock:
            lms.require(pair not in lms.in_flight, "two posts in flight for one grade")
            lms.in_flight.add(pair)
        try:
            if callable(g.trouble):
                g.trouble()  # Whatever a test wants to happen while the post is in flight.
            record(column, score)
        finally:
            lms.in_flight.remove(pair)
        return {"resultUrl": f"{request.base_url}/1"} if lms.is_canvas else ""

    def record(column, score):
        user, stamp = score["userId"], datetime.fromisoformat(score["timestamp"]).timestamp()
        before = column.grades.get(user, Grade(None, 0))
        attempts = before.attempts
        if LEARNER not in column.course.members.get(user, ()):
            refuse(
                422, "400 Incorrect score received", "User not found in course or is not a student"
            )
        if stamp < before.time if lms.is_canvas else int(stamp) <= int(before.time):
            refuse(
                400,
                "409 Refusing score with an earlier timestamp",
                "Provided timestamp before last updated timestamp",
            )
        if lms.is_canvas:
            attempts += score.get(CANVAS_SUBMISSION, {}).get("new_submission", True)
            if column.course.concluded:
                refuse(422, None, "This course has concluded.")
            if not column.published:
                refuse(422, None, "This assignment is still unpublished")
            if column.allowed_attempts is not None and attempts > column.allowed_attempts:
                refuse(422, None, "The maximum number of allowed attempts has been reached")
        points = score["scoreGiven"] / score["scoreMaximum"] * column.item["scoreMaximum"]
        # Moodle compares with the time at which the grade was last modified.
        modified = stamp if lms.is_canvas else max(stamp, time.time())
        column.grades[user] = Grade(round(points, 5), modified, attempts)
        column.accepted.append(score)
