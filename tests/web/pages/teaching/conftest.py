import pytest

from tests.support.pages import Visitor


@pytest.fixture
def visit(client):
    return lambda actor=None: Visitor(client.application, actor)


@pytest.fixture
def teacher(visit, course):
    return visit(course.instructor)
