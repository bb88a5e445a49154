import csv
import io

from grader.lms.gradebooks import Column, Student, for_canvas, for_moodle

COLUMNS = [Column("Sets", 10), Column("Tables, part 2", 100_000)]
STUDENTS = [
    Student("Lovelace, Åda", "ada@x.example", "007", "A", "12", "104", [7.5, 12345.6789]),
    Student("=1+1", "", "008", "", "not-a-number", "", [0, None]),
]


def test_canvas():
    assert for_canvas(COLUMNS, STUDENTS).decode().split("\r\n") == [
        'Student,ID,SIS User ID,SIS Login ID,Section,Sets,"Tables, part 2"',
        "Points Possible,,,,,10,100000",
        '"Lovelace, Åda",104,007,ada@x.example,A,7.5,12345.6789',
        "'=1+1,,008,,,0,",
        "",
    ]


def test_canvas_is_given_no_heading_that_it_would_skip_or_mistake():
    titles = ["Quiz", "Quiz", "Quiz (3)", "The Final Score", "Section", "@home"]
    text = for_canvas([Column(title, 1) for title in titles], []).decode()
    headings = next(csv.reader(io.StringIO(text)))[5:]
    assert headings == ["Quiz", "Quiz [2]", "Quiz [3]", "The final score", "Section [2]", "'@home"]


def test_moodle_matches_by_what_most_students_have():
    content, left_out = for_moodle(COLUMNS, STUDENTS, None)
    assert left_out == []
    assert content.decode().split("\r\n") == [
        'ID number,Name,Sets,"Tables, part 2"',
        '007,"Lovelace, Åda",7.5,12345.6789',
        "008,'=1+1,0,",
        "",
    ]


def test_moodle_is_given_no_row_that_would_abort_the_import():
    for match, first in (("email", b"ada@x.example,"), ("user-id", b"12,")):
        content, left_out = for_moodle(COLUMNS, STUDENTS, match)
        _, row = content.splitlines()
        assert row.startswith(first)
        assert left_out == ["=1+1"]
