from statistics import median

import pytest

from grader.generator import canonical_key
from grader.kinds import KIND_NAMES
from grader.service.specs import ready_made
from grader.service.variants import sample


def test_every_kind_is_set_somewhere():
    questions = [question for spec in ready_made().values() for question in spec.questions]
    assert {part.kind for question in questions for part in question.parts} == set(KIND_NAMES)


@pytest.mark.parametrize("name", ready_made())
def test_a_class_gets_distinct_variants_of_one_size(name):
    spec, students = ready_made()[name], 8
    variants = zip(*sample(spec, students, "seed"), strict=True)
    for question, given in zip(spec.questions, variants, strict=True):
        keys = {canonical_key(posed.grammar) for posed in given}
        assert len(keys) == (students if question.generate else 1)
        middle = median(posed.size for posed in given)
        assert all(abs(posed.size - middle) <= middle / 10 for posed in given)
