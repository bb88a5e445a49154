"""The words that head tables, in lower case."""

import re

from grader.notation.markup import any_of
from grader.notation.spellings import STATE_WORDS

# Above the symbols.
GROUPS = (
    *("action", "actions", "aktion", "aktionen", "acción", "accion", "acciones", "ação", "acao"),
    *("ações", "azione", "动作", "動作", "goto", "gotos", "go to", "go-to", "sprung", "ir a"),
    *("ir_a", "ir-a", "transición", "transicion", "transição", "desvio", "转移", "转换"),
    *("terminal", "terminals", "terminales", "terminais", "input symbol", "input symbols"),
    *("lookahead", "终结符", "输入符号"),
)
# Above the row labels.
CORNERS = (
    *STATE_WORDS,
    *("states", "estados", "zustände", "états", "nonterminal", "nonterminals", "non-terminal"),
    *("non-terminals", "non terminal", "no terminal", "não terminal", "nichtterminal", "非终结符"),
)
CORNER_LETTERS = ("S", "I", "Q")
# Above a column of working, which is not part of the answer.
REMARKS = (
    *("item", "items", "item set", "kernel", "note", "notes", "comment", "comments", "remark"),
    *("remarks", "first", "follow", "nullable", "rule", "rules", "production", "productions"),
)
# What some Markdown dialects write in a cell that is merged with the one on its left.
MERGED = "<"

GROUP = re.compile(rf"(?<![a-z])(?:{any_of(GROUPS)})(?![a-z])", re.IGNORECASE)
GROUP_PREFIX = re.compile(
    rf"(?:{any_of(GROUPS)})(?:\s*[(\[](.+)[)\]]|\s*[:_./-]\s*(.+)|\s+(.+))", re.IGNORECASE
)
