"""Requests made up from the OpenAPI document: none may crash, and answers must match it."""

import contextlib
import os

import hypothesis
import pytest
import schemathesis
from schemathesis.core.control import SkipTest
from schemathesis.specs.openapi.checks import content_type_conformance, response_schema_conformance

from grader.web import create_app
from tests.support.service import bearer

# Raise it for a longer hunt.
EXAMPLES = int(os.environ.get("PARSEGRADE_TESTS_EXAMPLES", 4))
CHECKS = [
    schemathesis.checks.not_a_server_error,
    content_type_conformance,
    response_schema_conformance,
]


@pytest.mark.parametrize("service", ["postgresql"], indirect=True)
def test_no_request_crashes_the_server(service, course):
    schema = schemathesis.openapi.from_wsgi("/openapi.json", create_app(service))
    schema.validate()
    student, assignment = course.add(), course.assign()
    # With ids that exist, the requests get past the first check.
    ids = {
        "course_id": course.id,
        "user_id": student.user_id,
        "assignment_id": assignment,
        "exercise_id": course.exercise_id(student, assignment),
        "submission_id": course.submit(student, assignment),
    }
    headers = bearer(service, course.admin)
    operations = [result.ok() for result in schema.get_all_operations()]
    # A made-up webhook address must never be looked up.
    operations = [o for o in operations if (o.method, o.path[-9:]) != ("post", "/webhooks")]
    assert len(operations) > 50

    def send(case):
        path = case.path_parameters or {}
        path.update({name: ids[name] for name in path if name in ids})
        case.call_and_validate(headers=headers, checks=CHECKS)

    briefly = hypothesis.settings(max_examples=EXAMPLES, phases=[hypothesis.Phase.generate])
    for operation in sorted(operations, key=lambda operation: operation.method == "delete"):
        for mode in schemathesis.GenerationMode:
            cases = operation.as_strategy(generation_mode=mode)
            with contextlib.suppress(hypothesis.errors.Unsatisfiable, SkipTest):
                briefly(hypothesis.given(cases)(lambda case: send(case)))()
