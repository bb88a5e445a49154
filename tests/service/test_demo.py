"""The made-up course."""

from grader.service import assignments, courses, gradebook, tokens, users
from grader.service.demo import course as demo
from grader.service.values import Paging


def test_the_demo_holds_marked_work_with_named_mistakes(service):
    assert not demo.exists(service)
    demo.fill(service, 10, seed=1)
    admin = users.operator(service)
    [course] = courses.list_courses(service, admin, Paging()).items
    assert "made-up" in course.title and demo.exists(service)
    found = [
        gradebook.statistics(service, admin, assignment.id)
        for assignment in assignments.list_assignments(service, admin, course.id, Paging()).items
    ]
    assert all(set(each.submissions) == {"graded"} and 0 < each.mean < 1 for each in found)
    assert any(each.mistakes for each in found)
    old, new = demo.new_keys(service), demo.new_keys(service)
    assert tokens.holder(service, old.student_link, "link") is None
    assert tokens.holder(service, new.student_link, "link").name == "Demo Student"
