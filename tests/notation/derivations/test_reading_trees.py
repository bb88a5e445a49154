"""However a tree is written, it is the same tree."""

import json

import pytest

from grader import InputError
from grader.engine.trees import Tree
from grader.notation.derivations.ambiguity import read_ambiguity
from grader.notation.derivations.trees import read_tree
from tests.support.grammars import build


def node(symbol, *children):
    return Tree(symbol, tuple(Tree(c) if isinstance(c, str) else c for c in children))


SUM = build("E -> E + T | T; T -> ( E ) | id")
ID = node("T", "id")
PLUS = node("E", node("E", ID), "+", ID)
NESTED = node("E", node("T", "(", node("E", ID), ")"))


@pytest.mark.parametrize(
    "text",
    [
        "E(E(T(id)) + T(id))",
        "E(E(T(id)),+,T(id))",
        "E ( E ( T ( id ) ) + T ( id ) )",
        "E(E(T('id')), \"+\", T(id)).",
        "(E (E (T id)) + (T id))",
        "(E (E (T (id))) (+) (T (id)))",
        "[E [E [T id]] + [T id]]",
        "E[E[T[id]] + T[id]]",
        "E{E{T{id}} + T{id}}",
        r"\Tree [.E [.E [.T id ] ] + [.T id ] ]",
        "\\begin{forest}\n[E [E [T [id]]] [{+}] [T [id]]]\n\\end{forest}",
        "(E\n  (E (T id))\n  +\n  (T id))",
        "E(\n  E(T(id))\n  +\n  T(id)\n)",
        "Parse tree: E(E(T(id)) + T(id))",
        "E'(E(E(T(id)) + T(id)))",
        "E\n  E\n    T\n      id\n  +\n  T\n    id",
        "E\n\tE\n\t\tT\n\t\t\tid\n\t+\n\tT\n\t\tid",
        "E\n  E\n    T(id)\n  +\n  T(id)",
        "E\n  E\n    T -> id\n  +\n  T -> id",
        "E -> E + T\n  E -> T\n    T -> id\n  T -> id",
        "- E\n  - E\n    - T\n      - id\n  - +\n  - T\n    - id",
        "+ E\n  + E\n    + T\n      + id\n  + +\n  + T\n    + id",
        "E\n- E\n  - T\n    - id\n- +\n- T\n  - id",
        "E\n-E\n--T\n---id\n-+\n-T\n--id",
        "E\n├── E\n│   └── T\n│       └── id\n├── +\n└── T\n    └── id",
        "E\n|-- E\n|   `-- T\n|       `-- id\n|-- +\n`-- T\n    `-- id",
        "E\n+-- E\n|   +-- T\n|       +-- id\n|\n+-- +\n+-- T\n    +-- id",
        "E,,,\n,E,,\n,,T,\n,,,id\n,+,,\n,T,,\n,,id,",
        "    E\n  / | \\\n E  +  T\n |     |\n T     id\n |\n id",
        json.dumps(["E", ["E", ["T", "id"]], "+", ["T", "id"]]),
        json.dumps(PLUS.to_dict()),
    ],
)
def test_it_is_read_without_a_doubt(text):
    warnings = []
    assert (read_tree(text, SUM, warnings), warnings) == (PLUS, [])


@pytest.mark.parametrize(
    "text",
    [
        "E(T(( E(T(id)) )))",
        "E(T('(' E(T(id)) ')'))",
        "(E (T ( (E (T id)) )))",
        "[E [T ( [E [T id]] )]]",
        "E\n T\n  (\n  E\n   T\n    id\n  )",
        "E\n T\n  ( E )\n    T\n     id",
        "   E\n   |\n   T\n / | \\\n(  E  )\n   |\n   T\n   |\n   id",
    ],
)
def test_brackets_may_be_terminals(text):
    assert read_tree(text, SUM, []) == NESTED


@pytest.mark.parametrize(
    ("rules", "text", "tree"),
    [
        ("S -> a S | ε", "S(a S(ε))", node("S", "a", node("S"))),
        ("S -> a S | ε", "S(a S())", node("S", "a", node("S"))),
        ("S -> a S | ε", "S(a S(e))", node("S", "a", node("S"))),
        ("S -> a S | ε", "S\n a\n S\n  epsilon", node("S", "a", node("S"))),
        ("S -> a S | ε", "S(a S)", node("S", "a", "S")),
        ("S -> A; A -> a", "S\n|\nA\n|\na", node("S", node("A", "a"))),
        ("S -> a S | e", "S(a S(e))", node("S", "a", node("S", "e"))),
        ("L -> L , a | a", "L(L(a) , a)", node("L", node("L", "a"), ",", "a")),
        ("L -> L , a | a", "L(L(a), ',', a)", node("L", node("L", "a"), ",", "a")),
        ("L -> L , a | a", "L(L(a),,,a)", node("L", node("L", "a"), ",", "a")),
        ("S -> [ S ] | a", "[S [ [S a] ]]", node("S", "[", node("S", "a"), "]")),
        ("S -> . S | a", "[S . [S a]]", node("S", ".", node("S", "a"))),
        ("S -> - S | a", "- S\n  - -\n  - S\n    - a", node("S", "-", node("S", "a"))),
        ("S -> > S | a", "S\n  >\n  S\n    a", node("S", ">", node("S", "a"))),
        ("S -> S / a | a", "  S\n/ | \\\nS / a\n|\na", node("S", node("S", "a"), "/", "a")),
    ],
)
def test_empty_strings_and_awkward_terminals(rules, text, tree):
    assert read_tree(text, build(rules), []) == tree


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("E(E(T(id)) + T(id)", r"1 more \( than \)"),
        ("E[T[id]]]", r"1 more \] than \["),
        ("E[T[id]] E[T[id]]", "not one tree"),
        ("E\n  T\n    x", "Line 3: x"),
        ("E\n    E\n  +", "Line 3: \\+ lines up with no node"),
        ("E\n T\nE", "Line 3: A tree has one root"),
        ("E => T => id", "does not begin a tree"),
        ("E[" * 1400 + "]" * 1400, "limit|more than"),
        ("E[" * 900 + "]" * 900, "300 inner nodes"),
        ("\n".join(" " * depth + "E" for depth in range(600)), "levels deep"),
        (" E\n/ \\\n" * 900 + "E", "levels deep"),
        ('["E", ' * 900 + '"id"' + "]" * 900, "deep"),
    ],
    ids=lambda value: value[:20],
)
def test_a_refusal_names_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read_tree(text, SUM, [])


TWO_WAYS = build("S -> S S | a")
LEFT, RIGHT = "S(S(S(a) S(a)) S(a))", "S(S(a) S(S(a) S(a)))"
ONE = "S => SS => SSS => aSS => aaS => aaa"
OTHER = "S => SS => aS => aSS => aaS => aaa"


@pytest.mark.parametrize(
    "text",
    [
        f"aaa\n{LEFT}\n{RIGHT}",
        f'Consider the string "aaa".\nTree 1: {LEFT}\nTree 2: {RIGHT}\nSo it is ambiguous.',
        f"w = a a a\n1. {LEFT}\n2. {RIGHT}",
        f"Sentence:\naaa\n\n(a) {ONE}\n(b) {OTHER}",
        f"The string aaa has two leftmost derivations:\n{ONE}\n{OTHER}",
        f"The grammar is ambiguous, because aaa has two parse trees:\n{ONE}\nand\n{OTHER}",
        f"String: aaa\nLMD 1: {ONE}\nLMD 2: {OTHER}",
        f"**Sentence:** aaa\n### First derivation\n{ONE}\n### Second tree\n{RIGHT}",
        f"aaa\n{LEFT} and {RIGHT}",
        f"aaa\n{LEFT}; {RIGHT}",
        "aaa\n" + ONE.replace(" =>", "\n=>") + "\n" + OTHER.replace(" =>", "\n=>"),
        "aaa\nS\nSS\nSSS\naSS\naaS\naaa\n\nS\nSS\naS\naSS\naaS\naaa",
        "aaa\nS\n S\n  S\n   a\n  S\n   a\n S\n  a\nS\n S\n  a\n S\n  S\n   a\n  S\n   a",
        json.dumps({"sentence": "aaa", "derivations": [ONE, OTHER]}),
        json.dumps({"form": {"sentence": "aaa", "first": LEFT, "second": OTHER}}),
    ],
)
def test_a_proof_of_ambiguity_is_a_sentence_and_two_witnesses(text):
    answer = read_ambiguity(text, TWO_WAYS, [])
    assert answer.sentence == answer.first.end == answer.second.end == ("a", "a", "a")
    assert answer.first != answer.second


def test_two_derivations_may_stand_side_by_side():
    pairs = zip(ONE.split(" => "), OTHER.split(" => "), strict=True)
    table = "| LMD 1 | LMD 2 |\n|---|---|\n" + "".join(f"| {a} | {b} |\n" for a, b in pairs)
    assert read_ambiguity(table, TWO_WAYS, []) == read_ambiguity(f"{ONE}\n{OTHER}", TWO_WAYS, [])
