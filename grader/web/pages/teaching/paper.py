"""Paper exams, to print from the browser or as LaTeX."""

from flask import render_template, request
from flask.typing import ResponseReturnValue

from grader.engine.errors import InputError
from grader.service import teaching
from grader.service.access import Actor
from grader.service.paper.exams import MAX_WORKSHEETS, PrintRun, exam_for
from grader.service.paper.latex import write_latex
from grader.web.current import service
from grader.web.pages.posting import download
from grader.web.pages.sessions import signed_in
from grader.web.pages.teaching.routes import blueprint


@blueprint.get("/assignments/<id:assignment_id>/paper")
@signed_in
def paper(actor: Actor, assignment_id: str) -> ResponseReturnValue:
    """The choices are in the address, so that a bookmark gives the keys again after the exam."""
    course, assignment = teaching.open_assignment(service(), actor, assignment_id)
    given = {name: request.args.get(name, default) for name, default in PrintRun()}
    page = {"course": course, "assignment": assignment, "given": given, "most": MAX_WORKSHEETS}
    what, _, extension = request.args.get("show", "").partition(".")
    if what not in ("worksheets", "keys"):
        return render_template("teaching/paper.html", **page)
    try:
        exam = exam_for(service(), actor, assignment_id, PrintRun.checked(given))
    except InputError as error:
        return render_template("teaching/paper.html", error=str(error), **page), 400
    if extension == "tex":
        latex = write_latex(exam, keys=what == "keys")
        return download(latex, f"{what} {exam.series}", "tex", "application/x-tex")
    return render_template("teaching/worksheets.html", exam=exam, keys=what == "keys", **page)
