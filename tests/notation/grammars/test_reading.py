"""Grammars as instructors write them."""

from random import Random

import pytest

from grader.notation.grammars import read_grammar
from tests.support.grammars import EXPRESSION, build, random_grammars, rules_of

LABELS = ("%d.", "%d)", "(%d)", "%d :", "P%d)", "R%d:")


def rules(reading):
    return [(rule.left, list(rule.right)) for rule in reading.grammar.rules]


@pytest.mark.parametrize(
    "text",
    [
        *(f"S {arrow} aS | b" for arrow in ("->", "→", "::=", ":", "-->", "–>", "=", "=>", "⟶")),
        *(rf"S {arrow} aS \mid b" for arrow in (r"\to", r"\rightarrow", r"\Rightarrow")),
        *(f"{label % 1} S -> aS\n{label % 2} S -> b" for label in LABELS),
        "#. S -> aS\n#. S -> b",
        "S->aS|b",
        "S -> a\u200b S\nS -> b",
        "Terminals: a, b\nNonterminals: S\nS -> aS | b\nStart symbol: S",
        "S -> a S\n   | b",
        "S -> a S |\n     b",
        "S → aS\n  → b",
        "S -> aS; S -> b",
        "S -> aS\t1\nS -> b\t2",
        "S -> aS (1)\nS -> b (2)",
        "2. S -> b\n1. S -> aS",
        "(0) S' -> S\n(1) S -> aS\n(2) S -> b",
        r"S^{'} \to S \\ S \to aS \mid b",
        "S : 'a' S | \"b\" ;",
        "```text\nS -> aS | b\n```",
        "* `S -> aS`\n* `S -> b`",
        "> **S** → a **S** | b",
        r"$S \to aS$<br>$S \to b$",
        "\\begin{align*}\nS &\\to aS \\\\ % recursive\n &\\mid b\n\\end{align*}",
        "% the grammar\nS -> aS // recursive\nS -> b /* base */",
        "<{a, b}, {S}, S, {S -> aS, S -> b}>",
        "G[S]: S→aS｜b",
        "S -> aS | b\r\n".encode("utf-16"),
        "%token a b\n%%\nS: a S { f('}'); }\n | b ;\n%%\nint main() {}",
    ],
)
def test_each_form_reads_without_a_warning(text):
    reading = read_grammar(text)
    assert (rules(reading), reading.warnings) == (rules_of("S -> a S | b"), ())


@pytest.mark.parametrize(
    "empty",
    [*"ε ϵ ɛ € λ epsilon EPSILON eps empty %empty (e) (E) e E ~ @ $ ''".split(), "/* empty */", ""],  # noqa: SIM905
)
def test_spellings_of_the_empty_string(empty):
    assert rules(read_grammar(f"S -> aS | {empty}")) == rules_of("S -> a S | ε")


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("E → E+T|T; T → T*F|F; F → (E)|id", EXPRESSION),
        ("S → AaAb | BbBa; A → €; B → €", "S -> A a A b | B b B a; A -> ε; B -> ε"),
        ("X->orYZ|ε\nY->id=Z\nZ->num", "X -> or Y Z | ε; Y -> id = Z; Z -> num"),
        ("E -> TE’\nE' -> +TE’ | ε\nT -> id", "E -> T E'; E' -> + T E' | ε; T -> id"),
        ("S -> 0S1 | 01", "S -> 0 S 1 | 0 1"),
        ("S -> Aa | bda\nA -> d", "S -> A a | b d a; A -> d"),
        ("S -> iEtSeS | a\nE -> b", "S -> i E t S e S | a; E -> b"),
        ("S -> aS | ε.", "S -> a S | ε"),
        ("S -> " + "Sa|" * 40 + "b", "S -> " + "S a|" * 40 + "b"),
        ("S -> aSd | e", "S -> a S d | e"),
        ("S->a|^|(T)\nT->T,S|S", "S -> a | ^ | ( T ); T -> T , S | S"),
        ("N -> D.D | #D\nD -> 0 | 1", "N -> D . D | # D; D -> 0 | 1"),
        ("E -> E/T | T; T -> a", "E -> E / T | T; T -> a"),
        ("E -> E % term | term\nterm -> a", "E -> E % term | term; term -> a"),
        ("expr -> expr PLUS NUM | NUM", "expr -> expr PLUS NUM | NUM"),
        ("Stmt -> Id = Expr\nExpr -> Id", "Stmt -> Id = Expr; Expr -> Id"),
        ("stmt-list -> acción stmt-list | ε", "stmt-list -> acción stmt-list | ε"),
        ("<a list> ::= x <a list> | <1>\n<1> ::= y", "<a-list> -> x <a-list> | <1>; <1> -> y"),
        ('S -> <script> S\nS -> "\nS -> \\input', 'S -> <script> S | " | \\input'),
        ("S -> '\\' S | '\\to' | '→'", "S -> \\ S | \\to | →"),
    ],
)
def test_symbols_are_told_apart(text, meant):
    assert rules(read_grammar(text)) == rules_of(meant)


def test_punctuation_of_the_notation_is_a_terminal_in_quotes():
    assert read_grammar("R -> R '|' R | ';' | '->' | 'a b'").grammar.terminals == (
        *("|", ";", "->", "a b"),
    )


@pytest.mark.parametrize(
    ("text", "meant", "told"),
    [
        ("S->aS/b", "S -> a S | b", "/ was read as the bar"),
        ("S -> aS | e", "S -> a S | ε", "e was read as ε"),
        ("S -> a S\nS -> e", "S -> a S | e", "e was read as a terminal"),
        ("S -> aS % recursive\nS -> b", "S -> a S | b", "taken for a comment"),
        ("Exercise 3\nS -> aS | b", "S -> a S | b", "taken for a title"),
        ("|No|Rule|\n|--|--|\n| 1 | S -> aS |\n| 2 | S -> b |", "S -> a S | b", "title"),
        ("1. S' -> S\n2. S -> b", "S -> b", "labelled 1 is rule 0"),
        ("0. X -> S\n1. S -> b", "S -> b", "augmented rule"),
        ("START -> S\nS -> a|b", "START -> S; S -> a | b", "number it 0"),
        ("S -> a B | b", "S -> a B | b", "no rules: B"),
        ("S -> aB | b", "S -> aB | b", "no rules: aB"),
        ("S -> a | ... | z", "S -> a | ... | z", "three dots"),
        ("S -> aS | b.", "S -> a S | b .", "last . was read as a terminal"),
        ("S -> A.\nA -> B.\nB -> b.", "S -> A; A -> B; B -> b", "read as punctuation"),
        ('S ::= "a" ("b")*', "S -> a ( b ) *", "EBNF"),
        ("%%\nS: a {f();} b;", "@1 -> ε; S -> a @1 b", "middle of a rule"),
    ],
)
def test_a_choice_of_reading_is_told(text, meant, told):
    reading = read_grammar(text)
    assert rules(reading) == rules_of(meant)
    assert told in " ".join(reading.warnings)


@pytest.mark.parametrize("zero", ["S' -> S $", "S' -> S#", "$accept -> S $end", "Z -> S $"])
def test_a_written_end_marker_sets_the_convention(zero):
    grammar = read_grammar(f"{zero}\nS -> aS | b").grammar
    assert (grammar.start, grammar.conventions.augmentation) == ("S", "end-marker")


YACC = r"""%{
#include <stdio.h>  /* %% */
%}
%union { int n; struct { char *s; } t; }
%define api.pure full
%code requires { #define BRACE '{' }
%token <n> NUM 258 "number" LE "<="
%type <n> expr
%left '+' LE
%right UMINUS
%start lines
%%
expr[sum] : expr[a] '+' expr { $$ = $a + $3; /* } */ }
     | expr "<=" expr   // by its alias
     | '-' expr %prec UMINUS { puts("}"); }
     | "number"
lines: %empty | lines expr '\n' | error '\'' ;
%%
int main(void) { return yyparse(); }
"""


def test_a_bison_file_with_code_aliases_and_precedence():
    reading = read_grammar(YACC)
    assert (reading.form, reading.warnings, reading.grammar.start) == ("yacc", (), "lines")
    assert rules(reading) == rules_of(
        r"expr -> expr + expr | expr LE expr | - expr | NUM; lines -> ε | lines expr \n | error '"
    )
    assert reading.grammar.precedence == (("left", ("+", "LE")), ("right", ("UMINUS",)))
    assert reading.grammar.rules[2].prec == "UMINUS"


def test_random_grammars_in_random_textbook_notations():
    random = Random("textbook")
    for grammar in random_grammars(300, "textbook"):
        pick = random.choice
        arrow, bar = pick(["->", " -> ", " → ", " ::= ", " --> "]), pick(["|", " | ", "\n  | "])
        empty, gap = pick(["ε", "λ", "epsilon", "€"]), pick(["", " "])
        rights = [rule.right for rule in grammar.rules]
        # Letters alone, such as ab, could as well be one terminal.
        if not any(len(right) > 1 and set(right) & set(grammar.nonterminals) for right in rights):
            gap = " "
        lines = [
            left + arrow + bar.join(gap.join(r.right) or empty for r in grammar.alternatives[left])
            for left in grammar.nonterminals
        ]
        text = pick(["\n", "\r\n", "\n\n", *["; "] * ("\n" not in bar)]).join(lines)
        assert read_grammar(text).grammar == grammar, text


def test_known_terminals_guide_the_split():
    assert read_grammar("S -> ifx | x", ("if", "x")).grammar == build("S -> if x | x")
