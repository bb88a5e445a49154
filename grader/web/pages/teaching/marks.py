"""The gradebook, one student's work and one submission, with overrides and extensions."""

from collections import defaultdict

from flask import Response, abort, render_template
from flask.typing import ResponseReturnValue

from grader.service import extensions, overrides, submissions, teaching
from grader.service import gradebook as books
from grader.service.access import Actor
from grader.service.exercises import open_exercise
from grader.service.lms.deliveries import parked_count
from grader.service.submissions import SubmissionSummary
from grader.service.values import every
from grader.service.work import get_work
from grader.web.current import service
from grader.web.pages.posting import done, download, form_page, typed
from grader.web.pages.sessions import signed_in
from grader.web.pages.teaching.routes import GET_AND_POST, blueprint
from grader.web.pages.teaching.wording import in_the_forms_words, share_of


@blueprint.get("/courses/<id:course_id>/gradebook")
@signed_in
def gradebook(actor: Actor, course_id: str) -> str:
    return render_template(
        "teaching/gradebook.html",
        course=teaching.open_course(service(), actor, course_id),
        book=books.gradebook(service(), actor, course_id),
        parked=parked_count(service(), actor, course_id),
    )


@blueprint.get("/courses/<id:course_id>/gradebook.csv")
@signed_in
def gradebook_csv(actor: Actor, course_id: str) -> Response:
    title = teaching.open_course(service(), actor, course_id).title
    sheet = books.gradebook_csv(books.gradebook(service(), actor, course_id))
    return download(sheet, f"{title} gradebook", "csv", "text/csv")


def _submitted(actor: Actor, assignment_id: str, user_id: str | None) -> list[SubmissionSummary]:
    return every(
        lambda page: submissions.list_for_assignment(service(), actor, assignment_id, page, user_id)
    )


def _extensions(actor: Actor, assignment_id: str) -> dict[str, extensions.ExtensionView]:
    granted = every(lambda page: extensions.list_extensions(service(), actor, assignment_id, page))
    return {extension.user_id: extension for extension in granted}


def _typed_override() -> overrides.NewOverride:
    score = None if typed("do") == "lift" else share_of(typed("score"), "The score")
    return overrides.NewOverride.checked({"score": score, "reason": typed("reason")})


@blueprint.get("/assignments/<id:assignment_id>/students")
@signed_in
def students(actor: Actor, assignment_id: str) -> str:
    course, assignment = teaching.open_assignment(service(), actor, assignment_id)
    by_student = defaultdict(list)
    for submitted in _submitted(actor, assignment_id, None):
        by_student[submitted.user_id].append(submitted)
    return render_template(
        "teaching/students.html",
        course=course,
        assignment=assignment,
        rows=books.gradebook(service(), actor, course.id).students,
        submissions=by_student,
        extensions=_extensions(actor, assignment_id),
    )


@blueprint.route("/assignments/<id:assignment_id>/students/<id:user_id>", methods=GET_AND_POST)
@signed_in
def student(actor: Actor, assignment_id: str, user_id: str) -> ResponseReturnValue:
    whose = (service(), actor, assignment_id, user_id)

    @in_the_forms_words()
    def act() -> ResponseReturnValue:
        if typed("do") == "extend":
            given = {
                "due_at": typed("due_at") or None,
                "extra_attempts": typed("extra_attempts") or 0,
                "reason": typed("note"),
            }
            extensions.grant_extension(*whose, extensions.NewExtension.checked(given))
        elif typed("do") == "revoke":
            extensions.revoke_extension(*whose)
        else:
            overrides.override_score(*whose, _typed_override())
        return done("Saved.", ".student", assignment_id=assignment_id, user_id=user_id)

    course, assignment = teaching.open_assignment(service(), actor, assignment_id)
    work = get_work(*whose)
    given = [question.exercise_id for question in work.questions if question.exercise_id]
    return form_page(
        "teaching/student.html",
        act,
        course=course,
        assignment=assignment,
        work=work,
        grammars={id: open_exercise(service(), actor, id).posed.grammar for id in given},
        member=teaching.member(service(), actor, course.id, user_id),
        submissions=_submitted(actor, assignment_id, user_id),
        extension=_extensions(actor, assignment_id).get(user_id),
        overrides=every(lambda page: overrides.list_overrides(*whose, page)),
    )


@blueprint.route("/submissions/<id:submission_id>", methods=GET_AND_POST)
@signed_in
def submission(actor: Actor, submission_id: str) -> ResponseReturnValue:
    which = (service(), actor, submission_id)

    @in_the_forms_words()
    def act() -> ResponseReturnValue:
        overrides.override_submission(*which, _typed_override())
        return done("Saved.", ".submission", submission_id=submission_id)

    question = teaching.answered(*which)
    course, assignment = teaching.open_assignment(service(), actor, question.assignment_id)
    shown = submissions.get_submission(*which)
    return form_page(
        "teaching/submission.html",
        act,
        course=course,
        assignment=assignment,
        question=question,
        submission=shown,
        member=teaching.member(service(), actor, course.id, shown.user_id),
        answers=submissions.get_answers(*which),
        markings=every(lambda page: submissions.list_markings(*which, page)),
    )


@blueprint.get("/submissions/<id:submission_id>/answers/<kind>")
@signed_in
def answer_file(actor: Actor, submission_id: str, kind: str) -> Response:
    teaching.answered(service(), actor, submission_id)
    answer = submissions.get_answers(service(), actor, submission_id).get(kind)
    if answer is None:
        abort(404, "The submission has no answer to this part.")
    zipped = isinstance(answer, bytes) and answer.startswith(b"PK\x03\x04")
    spreadsheet = "ods" if zipped and answer[30:38] == b"mimetype" else "xlsx"
    return download(answer, kind, spreadsheet if zipped else "txt", "application/octet-stream")
