"""A grammar in plain form reads back as itself, and Bison takes its yacc file for the same one."""

import re
import subprocess
from dataclasses import replace
from random import Random

import pytest

import grader
from grader.engine.grammar import Conventions, Grammar
from grader.engine.symbols import defects
from grader.engine.tables import lr_table
from grader.notation import spellings
from grader.notation.grammars import read_grammar, shown
from tests.support.grammars import AWKWARD_SYMBOLS, build, with_awkward_symbols
from tests.support.programs import require


def test_plain_form_reads_back_as_the_same_grammar():
    random = Random("plain")
    for _ in range(800):
        grammar = with_awkward_symbols(random)
        if random.random() < 0.1:
            grammar = grammar.with_conventions(Conventions("end-marker"))
        reading = read_grammar(str(grammar))
        assert (reading.form, reading.grammar) == ("plain", grammar), str(grammar)


def test_every_spelling_of_the_notation_can_be_a_symbol():
    signs = (*spellings.EPSILON_SIGNS[1:], *spellings.EPSILON_WORDS, *spellings.ARROWS)
    for symbol in filter(str.isprintable, signs):
        for rules in ([("S", [symbol]), ("S", ["a", symbol])], [(symbol, ["a"])]):
            grammar = Grammar.from_rules(rules)
            assert read_grammar(str(grammar)).grammar == grammar, symbol


def test_ordinary_symbols_are_not_quoted():
    text = (
        "%left + <=\nE' -> E' + id\nE' -> ( <expr> ) <= 0 , #\n<expr> -> stmt-list\nstmt-list -> ε"
    )
    assert str(read_grammar(text).grammar) == text


def test_the_reading_is_shown_with_its_numbers_and_terminals():
    assert shown(read_grammar("%left +\nE → E+E | id '|'").grammar) == [
        "%left +",
        "0. E' -> E",
        "1. E -> E + E",
        "2. E -> id '|'",
        "Terminals: + id '|'",
    ]


def test_a_yacc_file_as_people_read_it():
    text = "%right <=\nE -> if E' <= id\nE' -> + E' | ε\nE -> '\\' %prec <="
    assert grader.export_yacc(text) == (
        '%token IF "if"\n%token LESS_THAN_EQUALS "<="\n%token id\n%right LESS_THAN_EQUALS\n'
        "%start E\n\n%%\n\nE\n    : IF E_prime LESS_THAN_EQUALS id\n    ;\n\n"
        "E_prime\n    : '+' E_prime\n    | /* empty */\n    ;\n\n"
        "E\n    : '\\\\' %prec LESS_THAN_EQUALS\n    ;\n"
    )


def bison_report(grammar, folder):
    (folder / "g.y").write_text(grader.export_yacc(grammar), encoding="utf-8")
    command = [require("bison", install="bison"), "-Dlr.keep-unreachable-state", "-v", "g.y"]
    done = subprocess.run(command, cwd=folder, capture_output=True, env={"LC_ALL": "C"})
    assert done.returncode == 0, f"{grammar}\n{done.stderr}"
    return (folder / "g.output").read_text(encoding="utf-8", errors="replace")


def test_bison_accepts_any_grammar_and_finds_the_same_states(tmp_path):
    random, compared = Random("yacc"), 0
    for _ in range(30):
        grammar = with_awkward_symbols(random)
        report = bison_report(grammar, tmp_path)
        if not defects(grammar):
            shifting = replace(grammar.conventions, augmentation="shift-end-marker")
            table = lr_table(grammar.with_conventions(shifting), "lalr")
            assert len(re.findall(r"^State \d+$", report, re.M)) == len(table.rows), str(grammar)
            compared += 1
    assert compared >= 5


@pytest.mark.parametrize("role", ["terminal", "nonterminal"])
def test_bison_keeps_every_awkward_symbol_apart(role, tmp_path):
    rules = [("Top", [symbol]) for symbol in AWKWARD_SYMBOLS]
    if role == "nonterminal":
        rules += [(symbol, [f"t{n}"]) for n, symbol in enumerate(AWKWARD_SYMBOLS)]
    report = bison_report(Grammar.from_rules(rules), tmp_path)
    # One state for each rule's end, and three for rule 0.
    assert len(re.findall(r"^State \d+$", report, re.M)) == len(rules) + 3
    assert "conflict" not in report


def test_bison_accepts_a_grammar_without_sentences(tmp_path):
    assert "NEVER" in bison_report(build("S -> a S"), tmp_path)


def test_the_yacc_file_reads_back_with_the_same_shape():
    def shape(grammar):
        numbers = {}
        rules = [(rule.left, *rule.right, rule.prec) for rule in grammar.rules]
        levels = [(level.associativity, *level.symbols) for level in grammar.precedence]
        lines = [[numbers.setdefault(s, len(numbers)) for s in line] for line in rules]
        return lines, numbers[grammar.start], [(line[0], len(line)) for line in levels]

    random = Random("back")
    for _ in range(200):
        grammar = with_awkward_symbols(random)
        text = grader.export_yacc(grammar)
        if "NEVER" not in text:
            assert shape(read_grammar(text).grammar) == shape(grammar), text
