"""Rosters as spreadsheets and LMSs save them. The people are made up."""

import io

import openpyxl
import pytest

from grader import InputError
from grader.service import roster
from grader.service.errors import Conflict
from grader.service.roster_file import NewMember, read_roster
from grader.service.values import Paging
from tests.support.service import Course

PLAIN = "Name,Email,Student ID\nZoë Müller,zoe@example.test,007\nLi O'Wei,li@example.test,8\n"
PEOPLE = [("Zoë Müller", "zoe@example.test", "007"), ("Li O'Wei", "li@example.test", "8")]


def workbook(rows):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(out)
    return out.getvalue()


@pytest.mark.parametrize(
    "source",
    [
        PLAIN.encode("utf-8-sig"),
        PLAIN.replace(",", "\t").encode("utf-16"),
        PLAIN.replace(",", ";").replace("\n", "\r\n").encode("cp1252"),
        PLAIN.replace("\n", "\r"),
        f"```\n{PLAIN}---,---,---\n```",
        "sep=;\n" + PLAIN.replace(",", ";"),
        "Compilers, spring\n\n" + PLAIN + ",,\n\n",
        PLAIN.replace("007", '="007"').replace("zoe@", " ZOE@"),
        PLAIN.replace("\n", ",,\n"),
        PLAIN.replace("ë", "e\u0308"),
        PLAIN + "Li O'Wei,li@example.test,8\n",
        "First name,Last name,ID number,Institution,Email address\n"
        "Zoë,Müller,007,X,zoe@example.test\nLi,O'Wei,8,X,li@example.test",
        "Vorname;Name;Matrikelnummer;E-Mail\nZoë;Müller;007;zoe@example.test\n"
        "Li;O'Wei;8;li@example.test",
        "Student,ID,SIS User ID,Email\n    Points Possible,,,\nZoë Müller,51,007,zoe@example.test\n"
        'Li O\'Wei,52,8,li@example.test\n"Student, Test",53,,\n',
        workbook([["Name", "Email", "Student ID"], PEOPLE[0], [*PEOPLE[1][:2], 8]]),
    ],
)
def test_each_way_of_saving_gives_the_same_people(source):
    assert [(p.name, p.email, p.student_id) for _, p in read_roster(source, [])] == PEOPLE


def test_what_is_left_out_or_assumed_is_said():
    warnings = []
    read_roster("Title\nName,Shoe size\nA,4\n", warnings)
    [(_, person)] = read_roster('"Doe, J",j@example.test', warnings)
    assert person.name == "Doe, J"
    assert [w.split()[-1] for w in warnings] == ["out.", "size.", "addresses."]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("", "empty"),
        ("Name,Email\n", "no one in it"),
        ("a,b\n1,2", "Line 1 is not a header"),
        ("Name,Email\nA,a@x\nB,nope", "Line 3, email"),
        ("Name,Email\nA,a@x\nB,a@x", "Lines 2 and 3"),
        ("Name\nA\nA", "Lines 2 and 3"),
        ("Name,Email\nDoe, J,a@x", "Line 2 has more cells"),
        ('Name,Email\n"A,a@x\nB,b@x\n', "Line 2"),
        ('Name,Email\nB,b@x\n"A,a@x\n', "Line 3"),
        ("Name,Role\nA,dean", "Line 2, role"),
        (b"%PDF-1.7", "a PDF"),
    ],
)
def test_a_faulty_roster_is_refused_with_its_line(source, message):
    with pytest.raises(InputError, match=message):
        read_roster(source, [])


def test_importing_again_updates_and_a_fault_changes_nothing(service, course):
    teacher = service, course.instructor, course.id
    first = roster.import_roster(*teacher, PLAIN)
    again = roster.import_roster(*teacher, PLAIN.replace("Müller", "Meier") + "New,n@x,9\n")
    assert (first.added, again.added, again.updated) == (2, 1, 1)
    assert again.members[0].user_id == first.members[0].user_id
    with pytest.raises(InputError, match="Line 3: The ID 007 is Zoë Meier's"):
        roster.import_roster(*teacher, "Name,Email,ID\nFine,f@x,1\nMixed,li@example.test,007")
    assert len(roster.list_members(*teacher, Paging()).items) == 4


def test_a_course_keeps_an_instructor(service, course):
    leaving = roster.MemberChange(active=False)
    with pytest.raises(Conflict, match="needs an instructor"):
        roster.change_member(
            service, course.instructor, course.id, course.instructor.user_id, leaving
        )


def test_an_account_that_another_instructor_made_is_not_let_in_unseen(service, course):
    other = Course.create(service, "Other")
    helper = NewMember(name="Helper", email="helper@example.test", role="assistant")
    made = roster.add_member(service, other.instructor, other.id, helper)
    with pytest.raises(Conflict, match="Ask an administrator"):
        roster.add_member(service, course.instructor, course.id, helper)
    assert roster.add_member(service, course.admin, course.id, helper).user_id == made.user_id
