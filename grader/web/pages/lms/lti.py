"""The addresses that an LMS calls, and the pages between a launch and an assignment."""

import logging
from dataclasses import asdict

from flask import (
    Blueprint,
    Response,
    after_this_request,
    jsonify,
    redirect,
    render_template,
    request,
    url_for,
)
from flask.typing import ResponseReturnValue

from grader.engine.errors import InputError
from grader.lms.addresses import origin_of
from grader.lms.errors import LaunchError
from grader.lms.platform import one_line
from grader.lms.registration import Tool
from grader.service.access import Actor
from grader.service.errors import Refusal
from grader.service.lms import choices, keys, launches, logins, platforms
from grader.service.tokens import digest
from grader.web.current import service
from grader.web.pages import cookies, security, sessions
from grader.web.pages.announcements import announce
from grader.web.pages.posting import done, fields, form_page

blueprint = Blueprint("lti", __name__, url_prefix="/lti")

# A school's Canvas is on a domain that no launch names. Framing gains a site nothing: these pages
# act on no cookie of a sign-in, and the session that they open travels in the page.
_ANYWHERE = ["*"]

log = logging.getLogger(__name__)


def tool() -> Tool:
    return Tool(service().settings.public_url or request.host_url)


@blueprint.errorhandler(InputError)
def refuse(error: InputError) -> ResponseReturnValue:
    log.warning("An LTI request was refused", extra={"problem": str(error)})
    status = error.status if isinstance(error, Refusal) else 400
    return render_template("lms/refused.html", problem=str(error), bare=True), status


@blueprint.get("/jwks")
def jwks() -> Response:
    response = jsonify(keys.key_set(service()))
    response.headers["Cache-Control"] = "public, max-age=300"
    return response


@blueprint.get("/register")
def register() -> ResponseReturnValue:
    security.allow(frame_ancestors=_ANYWHERE)
    names = "invitation", "openid_configuration", "registration_token"
    platform = platforms.register(service(), tool(), *(request.args.get(n, "") for n in names))
    return render_template("lms/registered.html", platform=platform, bare=True)


def _place(state: str) -> str:
    """The name under which a browser keeps a login's proof. Launches side by side differ in it."""
    return f"parsegrade-lti-{digest(state)[:16]}"


def _cookie_names(state: str) -> dict[str, bool]:
    """Each with whether it is the secure one. Over plain http, not all browsers would take that."""
    plain = {} if cookies.is_secure() else {_place(state): False}
    return {f"__Host-{_place(state)}": True, **plain}


def _set_proof(state: str, proof: str) -> None:
    """An empty proof removes the cookie. Scripts may read it, to learn whether it was kept."""

    @after_this_request
    def write(response: Response) -> Response:
        for name, secure in _cookie_names(state).items():
            lifetime, same_site = logins.LIFETIME if proof else 0, "None" if secure else None
            response.set_cookie(
                name, proof, lifetime, secure=secure, samesite=same_site, partitioned=secure
            )
        return response


@blueprint.route("/login", methods=("GET", "POST"))
@security.csrf_exempt
def login() -> ResponseReturnValue:
    # The form that opens a new window is redirected to the LMS.
    security.allow(frame_ancestors=_ANYWHERE, form_action=_ANYWHERE)
    asked = request.values.to_dict()
    begun = logins.begin(service(), tool(), asked)
    _set_proof(begun.state, begun.proof)
    # In a frame, a script must first see whether the proof was kept: Moodle answers a login once.
    # Older browsers do not say where a page will be shown.
    shown_in = request.headers.get("Sec-Fetch-Dest")
    is_browser = "text/html" in request.headers.get("Accept", "")
    if shown_in == "document" or not (shown_in or is_browser or begun.storage):
        return redirect(begun.auth_url)
    asked.pop("lti_storage_target", None)
    step = {"key": _place(begun.state), **asdict(begun)}
    return render_template("lms/login.html", step=step, asked=asked, bare=True)


def _proof(state: str) -> str | None:
    if "proof" not in request.form:
        return next(filter(None, map(request.cookies.get, _cookie_names(state))), None)
    # Only our own page may hand it in, or a site could sign its visitors in as someone else.
    ours = request.origin == str(origin_of(tool().base_url))
    return request.form["proof"] if ours else ""


@blueprint.post("/launch")
@security.csrf_exempt
def launch() -> ResponseReturnValue:
    security.allow(frame_ancestors=_ANYWHERE)
    if "error" in request.form:
        said = one_line(request.form.get("error_description") or request.form["error"])
        raise LaunchError(f"The LMS did not sign you in. It said: “{said}”")
    posted = fields("state", "id_token")
    state, proof = posted["state"], _proof(posted["state"])
    _set_proof(state, "")
    outcome = logins.finish(service(), state, posted["id_token"], proof)
    if isinstance(outcome, logins.Storage):
        step = {"key": _place(state), "storage": asdict(outcome)}
        return render_template("lms/launch.html", step=step, posted=posted, bare=True)
    arrival = launches.arrive(service(), outcome)
    must_choose = arrival.role == "instructor" and not arrival.assignment_id
    to = url_for(".choose") if must_choose else _destination(arrival)
    response = sessions.launch(arrival.user_id, arrival.course_id, to, _ANYWHERE)
    if must_choose:
        choices.begin(service(), sessions.current_secret(), arrival)
    return response


def _destination(arrival: launches.Arrival) -> str:
    if arrival.assignment_id is None:
        announce("The instructor has not chosen an assignment for this link yet.", "info")
        return url_for("home.index")
    if arrival.role != "student":
        return url_for("teaching.assignment", assignment_id=arrival.assignment_id)
    endpoint = "student.assignment" if arrival.published else ".waiting"
    return url_for(endpoint, assignment_id=arrival.assignment_id)


@blueprint.get("/waiting/<id:assignment_id>")
@sessions.signed_in
def waiting(actor: Actor, assignment_id: str) -> ResponseReturnValue:
    status = launches.status_of(service(), actor, assignment_id)
    if status == "published":
        return redirect(url_for("student.assignment", assignment_id=assignment_id))
    return render_template("lms/waiting.html", preparing=status == "preparing")


@blueprint.route("/choose", methods=("GET", "POST"))
@sessions.signed_in
def choose(actor: Actor) -> ResponseReturnValue:
    session = sessions.current_secret()
    options = choices.options(service(), actor, session)

    def act() -> ResponseReturnValue:
        pick = choices.Pick.checked(fields("choice_id", "source", "name"))
        answer = choices.choose(service(), actor, session, tool(), pick)
        if answer.return_url:
            security.allow(form_action=_ANYWHERE)  # The LMS may redirect the post to another host.
            return render_template("lms/answer.html", answer=answer, bare=True)
        if answer.assignment_id is None:
            return redirect(url_for("teaching.course", course_id=options.course_id), 303)
        message = "The link in the LMS now opens this assignment."
        return done(message, "teaching.assignment", assignment_id=answer.assignment_id)

    return form_page("lms/choose.html", act, options=options)


@blueprint.app_template_global()
def is_choosing() -> bool:
    """Whether the LMS is waiting for this instructor, who may have gone off to build something."""
    actor = sessions.current_actor()
    if actor is None or actor.course_id is None or request.blueprint == blueprint.name:
        return False
    return choices.is_open(service(), sessions.current_secret())
