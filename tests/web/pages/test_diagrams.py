"""Automata and trees as they are drawn."""

from xml.etree import ElementTree

from grader.engine.trees import Tree
from grader.kinds.part import Part
from grader.web.pages.diagrams import MAX_STATES, MAX_TREE_NODES, automaton_svg, forest_svg
from tests.support.grammars import build

RENUMBERED = """State,+,x,$,E
10,,s30,,20
20,s40,,acc,
30,r2,,r2,
40,,s30,,50
50,s40/r1,,r1,
"""


def texts(element):
    return [text.text for text in element.iter("text")]


def test_the_automaton_has_the_students_state_names_and_marks_its_conflicts():
    part = Part(build("E -> E + E | x"), "slr-table")
    states = part.mark(RENUMBERED).report.states
    svg = ElementTree.fromstring(automaton_svg(part.problem.grammar, "slr", states))
    boxes = [group for group in svg.iter("g") if "lr-state" in group.get("class", "")]
    assert sorted(texts(box)[0] for box in boxes) == [f"State {n}0" for n in range(1, 6)]
    (conflict,) = (texts(box) for box in boxes if "conflict" in box.get("class"))
    assert (conflict[0], conflict[-1]) == ("State 50", "! shift/reduce on +")
    assert set(conflict[1:-1]) == {"E → E + E •", "E → E • + E"}


def test_symbols_stay_text_in_a_tree():
    leaves = ["<script>", '"]; x [label="', "\\N", "\\input", "&amp;", "a\\"]
    svg = forest_svg([Tree("S", (*map(Tree, leaves), Tree("A", ())))])
    assert sorted(texts(ElementTree.fromstring(svg))) == sorted(["S", *leaves, "A", "ε"])


def test_what_is_too_large_is_not_drawn():
    assert automaton_svg(build("S -> " + "a " * MAX_STATES), "lr0", {}) is None
    assert forest_svg([Tree("S", (Tree("a"),) * MAX_TREE_NODES)]) is None
