"""Bison's own report on a grammar is a right answer, as a table and as item sets."""

import subprocess

import pytest

import grader
from tests.support.programs import require

GRAMMAR = """%token id
%%
E : E '+' T | T ;
T : '(' E ')' | id A ;
A : %empty | ',' ;
"""


@pytest.mark.parametrize("kind", ["lalr-table", "lr0-items"])
def test_the_report_earns_full_marks(kind, tmp_path):
    (tmp_path / "g.y").write_text(GRAMMAR)
    options = ["--report=itemset", "-Dlr.default-reduction=accepting"]
    subprocess.run([require("bison", install="bison"), *options, "g.y"], cwd=tmp_path, check=True)
    listing = (tmp_path / "g.output").read_bytes()
    states = listing[listing.index(b"State 0\n") :]
    report = grader.grade(GRAMMAR, kind, states, augmentation="shift-end-marker", transitions=True)
    assert report.correct, report.findings[:3]
