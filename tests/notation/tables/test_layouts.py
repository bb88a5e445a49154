"""Right answers in layouts like those of course pages, which the docs do not show one by one."""

import pytest

import grader

GRAMMAR = "E -> ( E )\nE -> id"
REST = """
I3: E -> id.
I4: E -> (E.)
I5: E -> (E).
"""
START = "I0: E' -> .E, E -> .(E), E -> .id\n"
SECOND = "I1: E' -> E.\n"
THIRD = "I2: E -> (.E), E -> .(E), E -> .id"

ITEMS = {
    "reached by, at the end": f"{START}I1: E' -> E. (goto(I0, E))\n{THIRD} (goto(I0, ()){REST}",
    "reached by, in the heading": f"{START}I1 (goto(I0, E)): E' -> E.\n{THIRD}{REST}",
    "reached by, in words": f"{START}I1 (from I0 on E):\nE' -> E.\n{THIRD}{REST}",
    "reached by, with no word": f"{START}I1 = (I0, E):\nE' -> E.\n{THIRD}{REST}",
    "a remark in the heading": f"{START}State 1 (accepting state):\nE' -> E.\n{THIRD}{REST}",
    "closure in the chain": (
        "I0=CLOSURE(E'->•E)={E'->•E, E->•(E), E->•id}\n"
        "GOTO(I0, E)=CLOSURE(E'->E•)={E'->E•}=I1\n"
        f"GOTO(I0, ()=CLOSURE(E->(•E))={{E->(•E), E->•(E), E->•id}}=I2{REST}"
    ),
    "a set over several lines": (
        "I0 = CLOSURE([E' → •E])\n   = { [E' → •E],\n       [E  → •(E)],\n       [E  → •id] }\n\n"
        "GOTO(I0, E)  = I1  = { [E' → E•] }\n"
        f"GOTO(I0, ()  = I2  = {{ [E → (•E)], [E → •(E)],\n      [E → •id] }}{REST}"
    ),
    "markdown headings and fences": (
        "### Item sets\n\n**I0:**\n\n```\nE' -> .E    E -> .(E)\nE -> .id\n```\n\n"
        "**I1** = goto(I0, E):\n\n```\nE' -> E.\n```\n\n#### I2 = goto(I0, `(`)\n"
        f"- `E -> (.E)`\n- `E -> .(E)`\n- `E -> .id`{REST}"
    ),
    "comments": f"{START}[1]   // from 0 on E\nE' -> E.  // done\n{THIRD}  # nested{REST}",
    "numbered items": f"I0:\n1. E' -> .E\n2. E -> .(E)\n3. E -> .id\n{SECOND}{THIRD}{REST}",
    "kernel and closure": (
        f"I0:\nKernel: E' -> .E\nClosure:\n+ E -> .(E)\n+ E -> .id\n-----\n{SECOND}{THIRD}{REST}"
    ),
    "a bar opens the line": f"I0:\nE' -> .E\nE -> .(E)\n   | .id\n{SECOND}{THIRD}{REST}",
    "a state met again": f"{START}{SECOND}{THIRD}\ngoto(I2, id) = I3 (already seen){REST}",
    "an empty goto": f"{START}{SECOND}goto(I1, id) = ∅\n{THIRD}{REST}",
    "letters": "A: E' -> .E; E -> .(E); E -> .id\nB:\nE' -> E.\n" + THIRD + REST,
    "align": r"""\begin{align*}
        I_0 &: E' \to \cdot E \\ & E \to \cdot (E) \\ & E \to \cdot \mathbf{id} \\
        I_1 &= \{ E' \to E \cdot \} \\
        I_{2} &: E \to (\cdot E),\ E \to \cdot (E),\ E \to \cdot id \\
        I_3 &: E \to id \cdot \\ I_4 &: E \to (E \cdot ) \\ I_5 &: E \to (E) \cdot
        \end{align*}""",
    "array": r"""$$\begin{array}{lll}
        I_0: & E' & \to \cdot E \\ & E & \to \cdot (E) \\ & E & \to \cdot id \\
        I_1: & E' & \to E \cdot \\
        I_2: & E & \to (\cdot E) \\ & E & \to \cdot (E) \\ & E & \to \cdot id \\
        I_3: & E & \to id \cdot \\ I_4: & E & \to (E \cdot ) \\ I_5: & E & \to (E) \cdot
        \end{array}$$""",
    "an item a row": (
        "state,item\n0,E' -> .E\n0,E -> .(E)\n,E -> .id\n1,E' -> E.\n2,E -> (.E)\n2,E -> .(E)\n"
        "2,E -> .id\n3,E -> id.\n4,E -> (E.)\n5,E -> (E)."
    ),
    "a state a column": (
        "| I0 | I1 | I2 | I3 | I4 | I5 |\n|---|---|---|---|---|---|\n"
        "| E'->.E | E'->E. | E->(.E) | E->id. | E->(E.) | E->(E). |\n"
        "| E->.(E) | | E->.(E) | | | |\n| E->.id | | E->.id | | | |"
    ),
    "goto, kernel, state, closure": (
        "Goto\tKernel\tState\tClosure\n\t{E' -> .E}\t0\t{E' -> .E; E -> .(E); E -> .id}\n"
        "goto(0, E)\t{E' -> E.}\t1\t{E' -> E.}\n"
        "goto(0, ()\t{E -> (.E)}\t2\t{E -> (.E); E -> .(E); E -> .id}\n"
        "goto(0, id)\t{E -> id.}\t3\t{E -> id.}\ngoto(2, E)\t{E -> (E.)}\t4\t{E -> (E.)}\n"
        "goto(2, id)\t{E -> id.}\t3\t\ngoto(4, ))\t{E -> (E).}\t5\t{E -> (E).}"
    ),
    "bison": (
        "State 0\n    0 $accept: . E\n    1 E: . '(' E ')'\n    2  | . id\n\n"
        "    id  shift, and go to state 3\n    E  go to state 1\n\n"
        f"State 1\n    0 $accept: E .\n    $default  accept\n{THIRD}{REST}"
    ),
    "json": """{"I0": ["E' -> .E", "E -> .(E)", "E -> .id"], "I1": ["E' -> E."],
        "I2": ["E -> (.E)", "E -> .(E)", "E -> .id"], "I3": ["E -> id."], "I4": ["E -> (E.)"],
        "I5": ["E -> (E)."]}""",
}

ROWS = ["0,s2,,s3,,1", "1,,,,acc,", "2,s2,,s3,,4", "3,,r2,,r2,", "4,,s5,,,", "5,,r1,,r1,"]
CSV = "\n".join(["State,(,),id,$,E", *ROWS])
MARKDOWN = "\n".join(
    f"| {line.replace(',', ' | ')} |" for line in ["State,(,),id,$,E", "--,--,--,--,--,--", *ROWS]
)
GROUPED = """\
      |      ACTION       | GOTO
State | (    )    id   $  | E
------+-------------------+-----
0     | s2        s3      | 1
1     |                acc|
2     | s2        s3      | 4
3     |      r2        r2 |
4     |      s5
5     |      r1        r1 |"""
STATED = """ACTION[0, (] = ACTION[2, (] = s2
ACTION[0, id] = ACTION[2, id] = s3
ACTION[1, $] = acc
ACTION[3, )] = ACTION[3, $] = reduce E -> id
ACTION[4, )] = s5
ACTION[5, )] = ACTION[5, $] = r1
GOTO[0, E] = 1
GOTO[2, E] = 4"""
TABLES = {
    "bars between the groups": GROUPED,
    "box bars between the groups": GROUPED.replace("|", "│").replace("-", "─").replace("+", "┼"),
    "bars around the groups": "\n".join(f"|{line:33}|" for line in GROUPED.splitlines()).replace(
        "s5" + " " * 12, "s5" + " " * 11 + "|"
    ),
    "a bar after the states": "\n".join(
        line[:26] + " " + line[27:] for line in GROUPED.split("\n")
    ),
    "cells named in chains": STATED,
    "a header in lower case": CSV.lower(),
    "a header in capitals": CSV.upper(),
    "spaces after the commas": CSV.replace(",", ", "),
    "in a fence": f"```csv\n{CSV}\n```",
    "a legend below": f"{MARKDOWN}\n\n(`s2` = shift and push 2, `r2` = reduce by production 2.)",
    "rules above": f"## Table\n\nGrammar:\n  (0) E' -> E\n  (1) E -> ( E )\n  (2) E -> id\n\n{CSV}",
    "rules in a table": f"|#|Production|\n|---|---|\n|1|E -> (E)|\n|2|E -> id|\n\n{MARKDOWN}",
    "items and sets above": f"{START}{SECOND}\nFOLLOW(E) = {{ ), $ }}\n\n{MARKDOWN}",
    "states from 1": "S,(,),id,$,E\n1,s3,,s4,,2\n2,,,,acc,\n3,s3,,s4,,5\n4,,r2,,r2,\n5,,s6,,,\n"
    "6,,r1,,r1,",
    "states called S0": CSV.replace("\n", "\nS"),
    "a list of objects": """[{"state": 0, "(": "s2", "id": "s3", "E": 1}, {"state": 1, "$": "acc"},
        {"state": 2, "(": "s2", "id": "s3", "E": 4}, {"state": 3, ")": "r2", "$": "r2"},
        {"state": 4, ")": "s5"}, {"state": 5, "action": {")": "r1", "$": "r1"}}]""",
    "states across the top": ",0,1,2,3,4,5\n(,s2,,s2,,,\n),,,,r2,s5,r1\nid,s3,,s3,,,\n"
    "$,,acc,,r2,,r1\nE,1,,4,,,",
}


@pytest.mark.parametrize("layout", ITEMS)
def test_item_sets(layout):
    report = grader.grade(GRAMMAR, "lr0-items", ITEMS[layout])
    assert report.correct, report.findings[:2]


@pytest.mark.parametrize("layout", TABLES)
def test_tables(layout):
    report = grader.grade(GRAMMAR, "slr-table", TABLES[layout])
    assert report.correct, report.findings[:2]


@pytest.mark.parametrize("layout", [name for name in ITEMS if name.startswith("reached by")])
def test_how_a_state_is_reached_is_marked(layout):
    wrong = ITEMS[layout].replace("I0, E", "I2, E").replace("I0 on", "I2 on")
    (finding,) = grader.grade(GRAMMAR, "lr0-items", wrong).findings
    assert (finding.row, finding.column, finding.given) == ("2", "goto(E)", ("1",))


def test_a_heading_that_is_not_understood_is_refused_and_merges_no_states():
    with pytest.raises(grader.InputError, match="Line 2: I1 is what E gives is neither"):
        grader.grade(GRAMMAR, "lr0-items", f"{START}I1 is what E gives\nE' -> E.\n{THIRD}{REST}")


def test_a_bar_inside_a_group_joins_a_conflict():
    answer = GROUPED.replace("r1        r1", "r1|s2     r1")
    (finding,) = grader.grade(GRAMMAR, "slr-table", answer).findings
    assert (finding.row, finding.column, set(finding.given)) == ("5", ")", {"r1", "s2"})


def test_groups_whose_bars_do_not_line_up_are_not_guessed_at():
    with pytest.raises(grader.InputError, match="Line"):
        grader.grade(GRAMMAR, "slr-table", GROUPED.replace("3     |      r2  ", "3 | r2"))


@pytest.mark.parametrize("corner", ["Non-terminal", "Non terminal", "Nonterminal ", "Symbol      "])
def test_a_row_of_sets_without_braces_is_no_header(corner):
    answer = f"{corner}  FIRST  FOLLOW\nE             ( id   ) $"
    assert grader.grade(GRAMMAR, "first-follow", answer).correct


@pytest.mark.parametrize(
    ("kind", "steps"),
    [
        ("ll1-trace", [("S", "a c"), ("a A", "a c"), ("A", "c"), ("c", "c"), ("", "")]),
        ("shift-reduce", [("", "a c"), ("a", "c"), ("a c", ""), ("a A", ""), ("S", "")]),
    ],
)
def test_a_trace_without_headings_is_no_table_in_groups(kind, steps):
    answer = "\n".join(f"| {stack:3} | {rest:>3} $ |" for stack, rest in steps)
    assert grader.grade("S -> a A | b\nA -> c | d", kind, answer, input="a c").correct


@pytest.mark.parametrize(
    ("kind", "answer"),
    [
        ("first", "| FIRST S | a b |\n| FIRST A | c d |"),
        ("ll1-table", "| S | a A | b |\n| A | c   | d |"),
    ],
)
def test_rows_without_headings_are_refused_and_not_taken_for_groups(kind, answer):
    with pytest.raises(grader.InputError, match="Line 1"):
        grader.grade("S -> a A | b\nA -> c | d", kind, answer)
