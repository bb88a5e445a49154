"""Deep Linking, columns, course copies and the roster."""

from datetime import UTC, datetime

from grader.service import assignments, roster
from grader.service.jobs.runner import drain
from grader.service.lms import overview, people
from grader.service.specs import ready_made
from grader.service.values import Paging
from tests.support.lms.school import on_both_lmss, skip_pauses
from tests.support.lms.state import AGS, ASSISTANT, INSTRUCTOR, LEARNER, LTI
from tests.support.service import FIRST_SHORT_OF_ONE, on_both_databases


def opened(school, user, link):
    """The course and the assignment in which the launch ends."""
    visitor = school.launch(user, link)
    drain(school.service)
    return school.course_of(visitor), visitor.destination.rpartition("/")[2]


def answer(school, user, link, *answers):
    course, assignment_id = opened(school, user, link)
    course.submit(course.instructor, assignment_id, *answers)


@on_both_lmss
def test_deep_linking_brings_a_column_and_publishes(school):
    due = datetime(2099, 5, 1, 12, tzinfo=UTC)
    course, assignment_id, link = school.set_assignment(title="Sets 1", points=12.4, due_at=due)
    assert (link.column.item["label"], link.column.item["scoreMaximum"]) == ("Sets 1", 12)
    assert link.item["submission"] == {"endDateTime": "2099-05-01T12:00:00.000Z"}
    assert (
        assignments.get_assignment(school.service, course.admin, assignment_id).status
        == "published"
    )
    answer(school, "ada", link, FIRST_SHORT_OF_ONE)
    assert link.column.points() == {"ada": 9.6}


def test_a_choice_is_answered_once_and_may_be_cancelled(school, lms):
    teacher = school.launch("teacher", lms.add_course())
    assert "The LMS is waiting" in teacher.get("/nowhere").text
    school.hand_back(teacher.choose("none"))
    assert lms.links == {}
    assert teacher.get("/lti/choose").status_code == 409
    assert "The LMS is waiting" not in teacher.get("/nowhere").text


def test_a_ready_made_or_an_earlier_assignment_can_be_chosen(school, lms):
    _, earlier_id, _ = school.set_assignment(title="Last year's")
    name, spec = next(iter(ready_made().items()))
    place = lms.add_course()
    for source, which in (("earlier", earlier_id), ("ready-made", name)):
        school.hand_back(school.launch("teacher", place).choose(source, which))
    first, *new = lms.links.values()
    assert [link.item["title"] for link in new] == ["Last year's", spec.title]
    assert new[0].item["url"] != first.item["url"]
    assert school.launch("teacher", place).choose("ready-made", "other").status_code == 404


@on_both_lmss
@on_both_databases
def test_a_copied_course_works_and_leaves_the_old_column_alone(school, lms):
    old_course, old_id, old = school.set_assignment(due_at=datetime(2001, 1, 1), title="Old")
    school.launch("ada", old)
    copy = lms.copy(old, ["ada"])
    ada = school.launch("ada", copy)  # A student is the first to come.
    assert "being made" in ada.get(ada.destination).text
    drain(school.service)
    assert ada.get(ada.destination).location.startswith("/assignments/")
    answer(school, "ada", copy)
    assert (old.column.points(), copy.column.points()) == ({}, {"ada": 10})
    new_course, new_id = opened(school, "teacher", copy)
    assert new_course.id != old_course.id and new_id != old_id
    # A copy of the copy takes over what was changed in between.
    new_course.change(new_id, title="New")
    course, newest_id = opened(school, "teacher", lms.copy(copy))
    assert assignments.get_assignment(school.service, course.admin, newest_id).title == "New"


def test_a_copy_whose_launch_names_the_old_column_finds_its_own(school, lms):
    _, _, old = school.set_assignment()
    school.launch("ada", old)
    copy = lms.copy(old, ["ada"])
    own, copy.column = copy.column, old.column
    del own.item["resourceLinkId"]
    answer(school, "ada", copy)
    assert (old.column.points(), own.points(), len(lms.columns)) == ({}, {"ada": 10}, 2)


@on_both_lmss
def test_a_link_with_no_assignment_or_column_gets_both(school, lms):
    link = lms.add_link(lms.add_course(), {"title": "By hand"})
    ada = school.launch("ada", link)
    assert ada.destination == "/"
    teacher = school.launch("teacher", link)
    assignment_id = school.course_of(teacher).draft(points=5)
    # The column is made, but the reply is lost.
    lms.trouble = lambda request: (
        request.method == "POST" and "line" in request.path and "late error"
    )
    assert teacher.choose("own", assignment_id).location.endswith(assignment_id)
    answer(school, "ada", link)
    lms.trouble = lambda request: None
    skip_pauses(school.service)
    [column] = lms.columns.values()
    assert column.points() == {"ada": 5}


def test_the_instructor_learns_why_there_is_no_column(school, lms):
    lms.scopes = [f"{AGS}scope/score"]
    course, _, link = school.set_assignment()
    column, link.column = link.column, None
    answer(school, "ada", link)
    [standing] = overview.overview(school.service, course.instructor, course.id).assignments
    assert "no gradebook column" in standing.problems[0]
    link.column = column
    opened(school, "teacher", link)
    assert column.points() == {"ada": 10}


def test_a_deleted_column_is_made_anew_on_request(school, lms):
    course, assignment_id, link = school.set_assignment()
    del lms.columns[link.column.id]
    answer(school, "ada", link)
    overview.send_again(school.service, course.instructor, course.id, assignment_id)
    drain(school.service)
    [column] = lms.columns.values()
    assert column.points() == {"ada": 10}


@on_both_databases
def test_a_link_that_is_pointed_elsewhere_takes_its_column_along(school):
    course, first_id, link = school.set_assignment()
    bob = school.launch("bob", link).actor
    link.item = school.set_assignment(link.course)[2].item
    answer(school, "ada", link, FIRST_SHORT_OF_ONE)
    course.submit(bob, first_id)
    assert link.column.points() == {"ada": 8}


def members(school, course):
    listed = roster.list_members(school.service, course.admin, course.id, Paging(limit=1000))
    return {m.student_id.removeprefix("sis-"): m.role for m in listed.items if m.active}


@on_both_lmss
def test_the_roster_follows_the_lms(school, lms):
    place = lms.add_course(students=[f"s{n}" for n in range(60)])
    course, _, link = school.set_assignment(place)
    expected = {"teacher": "instructor"} | {f"s{n}": "student" for n in range(60)}
    assert members(school, course) == expected
    leaver = school.launch("s1", link)
    course.add("Guest", student_id="guest")
    del place.members["s1"], place.members["teacher"]
    place.inactive.add("s2")
    place.members |= {"s3": [INSTRUCTOR, ASSISTANT], "new": [LEARNER], "parent": ["Mentor"]}
    people.start_sync(school.service, course.instructor, course.id)
    lms.trouble = lambda request: "down"
    drain(school.service)
    assert "try again" in overview.overview(school.service, course.admin, course.id).roster_problem
    assert members(school, course) == expected | {"guest": "student"}
    lms.trouble = lambda request: None
    skip_pauses(school.service)
    del expected["s1"], expected["s2"]
    assert members(school, course) == expected | {
        "s3": "assistant",
        "new": "student",
        "guest": "student",
    }
    assert leaver.get(leaver.destination).status_code == 404
    assert overview.overview(school.service, course.admin, course.id).outsiders == ["Guest"]


def test_what_the_lms_withholds_is_kept(school):
    _, _, link = school.set_assignment()
    anonymous = {"name": None, "email": None, f"{LTI}lis": None}
    link.course.members["4711"] = [LEARNER]
    assert school.launch("ada", link, anonymous).actor.name == "Ada Madeup"
    assert school.launch("4711", link, anonymous).actor.name == "LMS user 4711"
