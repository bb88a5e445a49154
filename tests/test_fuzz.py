"""A short run of the fuzzer: every reader reads a damaged text, or raises `InputError`."""

from collections import Counter

import pytest

from benchmarks import fuzz
from grader import InputError


@pytest.mark.parametrize("target", fuzz.TARGETS)
def test_damaged_input_is_read_or_refused(target):
    outcomes = Counter()
    for number in range(300 if target == fuzz.GRAMMAR else 25):
        try:
            fuzz.case(0, number, [target]).run()
            outcomes["read"] += 1
        except InputError as error:
            assert str(error)
            outcomes["refused"] += 1
        except Exception as error:
            error.add_note(f"python -m benchmarks.fuzz --kind {target} --case {number}")
            raise
    assert outcomes["read"] and outcomes["refused"]
