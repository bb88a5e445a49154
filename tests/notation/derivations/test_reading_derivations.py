"""However a derivation is written, it is the same forms."""

import json

import pytest

from grader import InputError
from grader.notation.derivations.forms import read_derivation
from tests.support.grammars import ASSIGNMENT, build

SUM = build("E -> E + T | T; T -> ( E ) | id")
FORMS = ["E + T", "T + T", "id + T", "id + id"]


def read(source, grammar=SUM):
    warnings = []
    forms = read_derivation(source, grammar, warnings)
    return [" ".join(form) for form in forms], warnings


@pytest.mark.parametrize(
    "text",
    [
        "E => E + T => T + T => id + T => id + id",
        "E⇒E+T⇒T+T⇒id+T⇒id+id",
        "E -> E+T -> T+T -> id+T -> id+id",
        "E → E+T\n  → T+T\n  → id+T\n  → id+id",
        "E ==> E+T ==> T+T ==> id+T ==> id+id",
        "E = E+T = T+T = id+T = id+id",
        "E\nE + T\nT + T\nid + T\nid + id",
        "E + T\nT + T\nid + T\nid + id",
        "E' => E => E+T => T+T => id+T => id+id",
        "E => E+T =>\nT+T => id+T =>\nid+id.",
        "E => E+T\nE+T => T+T\nT+T => id+T\nid+T => id+id",
        "E => E+T\nE => T+T\nE => id+T\nE => id+id",
        "E -> E+T\nE -> T+T\nE -> id+T\nE -> id+id",
        "1. E\n2. E+T\n3. T+T\n4. id+T\n5. id+id",
        "Step 1: E => E+T\nStep 2: => T+T\nStep 3: => id+T\nStep 4: => id+id",
        "(1) E => E+T\n(2) => T+T\n(3) => id+T\n(4) => id+id",
        "- E\n- E+T\n- T+T\n- id+T\n- id+id",
        "+ E\n+ E+T\n+ T+T\n+ id+T\n+ id+id",
        "Leftmost derivation:\nE => E+T => T+T => id+T => id+id",
        "Leftmost derivation of id + id\nE => E+T => T+T => id+T => id+id",
        "LMD: E => E+T => T+T => id+T => id+id",
        "E =>lm E+T =>lm T+T =>lm id+T =>lm id+id",
        "E ⇒ₗₘ E+T ⇒ₗₘ T+T ⇒ₗₘ id+T ⇒ₗₘ id+id",
        "E =>_lm E+T =>_lm T+T =>_lm id+T =>_lm id+id",
        "E =>1 E+T =>2 T+T =>4 id+T =>4 id+id",
        "E =(1)=> E+T =(2)=> T+T =(4)=> id+T =(4)=> id+id",
        "E => E+T (1)\n => T+T (2)\n => id+T (4)\n => id+id (4)",
        "E => E+T  (E -> E+T)\n => T+T  (E -> T)\n => id+T  (T -> id)\n => id+id  (T -> id)",
        "E => E+T  [by rule 1]\n => T+T  [by rule 2]\n => id+T  [rule 4]\n => id+id  using T→id",
        "E -> E+T  (E -> E+T)\n -> T+T  (E -> T)\n -> id+T  (T -> id)\n -> id+id  (T -> id)",
        "E => E+T\tE -> E+T\n => T+T\tE -> T\n => id+T\tT -> id\n => id+id\tT -> id",
        "E => E+T // rule 1\n => T+T // rule 2\n => id+T // rule 4\n => id+id // rule 4",
        "**E** => **E** + T => **T** + T => id + **T** => id + id",
        "```\nE => E+T => T+T => id+T => id+id\n```",
        "> E => E+T => T+T\n> => id+T => id+id",
        "E =&gt; E+T<br>=&gt; T+T<br>=&gt; id+T<br>=&gt; id+id",
        "E ⇒<sub>lm</sub> <u>E</u>+T ⇒<sub>lm</sub> <u>T</u>+T ⇒ id+<u>T</u> ⇒ id+id",
        r"$E \Rightarrow E+T \Rightarrow T+T \Rightarrow \mathbf{id}+T \Rightarrow id+id$",
        r"$E \Rightarrow_{lm} \underline{E}+T \xRightarrow{2} T+T"
        r" \underset{lm}{\Rightarrow} id+T \overset{4}{\Rightarrow} id+id$",
        "\\begin{align*}\nE &\\Rightarrow E+T \\\\\n&\\Rightarrow T+T \\\\\n"
        "&\\Rightarrow id+T \\\\\n&\\Rightarrow id+id\n\\end{align*}",
        "| Step | Sentential form | Rule |\n|---|---|---|\n| 0 | E | |\n| 1 | E+T | E -> E+T |\n"
        "| 2 | T+T | 2 |\n| 3 | id+T | T -> id |\n| 4 | id+id | 4 |",
        "Rule,Form\n,E\n1,E+T\n2,T+T\n4,id+T\n4,id+id",
        "E $ => E+T $ => T+T $ => id+T $ => id+id $",
        json.dumps(["E", *FORMS]),
        json.dumps({"form": {"": "E => E+T => T+T => id+T => id+id"}}),
        "E\r\n=> E+T\r\n=> T+T\r\n=> id+T\r\n=> id+id\r\n".encode("utf-16"),
    ],
)
def test_it_is_read_without_a_doubt(text):
    assert read(text) == (FORMS, [])


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("id+id <= id+T <= T+T <= E+T <= E", "backwards"),
        ("E => E+T => T+T => Id+T => Id+Id", "Id was read as id"),
        ("E => E+T (2)\n=> T+T (2)\n=> id+T (4)\n=> id+id (4)", "Only the forms are marked"),
    ],
)
def test_an_assumption_is_told(text, warning):
    forms, warnings = read(text)
    assert forms == FORMS and warning in " ".join(warnings)


@pytest.mark.parametrize(
    ("rules", "text", "forms"),
    [
        ("S -> a S b | ε", "S => aSb => aεb => ab", ["a S b", "a b"]),
        ("S -> a S b | ε", "S => aSb => aεb = ab", ["a S b", "a b"]),
        ("S -> a S b | ε", "S => λ", [""]),
        ("S -> 0 S 1 | 2", "1. S\n2. 0 S 1\n3. 0 2 1", ["0 S 1", "0 2 1"]),
        ("S -> 0 S 1 | 2", "S =>0S1 =>021", ["0 S 1", "0 2 1"]),
        ("S -> 0 S 1 | 2", "S => 0 S 1 (1)\n=> 0 2 1 (2)", ["0 S 1", "0 2 1"]),
        ("S -> ( S ) | 1", "S => (S) => (1)", ["( S )", "( 1 )"]),
        ("S -> e S | .", "S => e S => e .", ["e S", "e ."]),
        ("S -> > S | a", "> S\n> a", ["> S", "> a"]),
        ("S -> S , a | #", "S => S , a => # , a", ["S , a", "# , a"]),
        ("S -> S , a | #", "Derivation:\nS , a\n# , a", ["S , a", "# , a"]),
        (ASSIGNMENT, "S\nL = R\n* R = R\n* L = R", ["L = R", "* R = R", "* L = R"]),
        (ASSIGNMENT, "S=>L=R=>id=R", ["L = R", "id = R"]),
    ],
)
def test_a_sign_that_is_a_terminal_is_that_terminal(rules, text, forms):
    assert read(text, build(rules))[0] == forms


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("E => E+T\n=> T+X", "Line 2: X"),
        ("E -> E+T\nE -> T\nT -> id\nT -> id", "the grammar's rules"),
        ("E" + " => E+T => T+T" * 200, "300 steps"),
        ("1\n2\n4", "no sentential form"),
        ("Step,Rule\n1,2", "no column of forms"),
        ("Leftmost: E => T => id\nRightmost: E => T => id", "Line 2: A second derivation"),
        ('{"steps": 3}', "key forms"),
    ],
)
def test_a_refusal_names_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)
