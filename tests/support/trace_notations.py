"""Writes the rows of `trace_students` in a random mix of the notations that courses use."""

import csv
import html
import io
import json
from unicodedata import east_asian_width

import openpyxl

HEADINGS = (
    ("Step", "Stack", "States", "Symbols", "Input", "Action", "Relation"),
    ("No.", "STACK", "STACK", "SYMBOLS", "INPUT", "ACTION", "Precedence"),
    ("Passo", "Pilha", "Estados", "Símbolos", "Entrada", "Ação", "Relação"),
    ("Paso", "Pila", "Estados", "Símbolos", "Entrada", "Acción", "Relación"),
    ("步骤", "分析栈", "状态栈", "符号栈", "输入串", "动作", "优先关系"),
)
VERBS = {
    "shift": (
        "shift {to}",
        "Shift {to}",
        "s{to}",
        "S{to}",
        "shift",
        "shift {next}",
        "Deslocar {to}",
        "移进",
    ),
    "reduce": (
        *("reduce by {rule}", "Reduce {rule}", "r{number}", "R{number}", "reduce {number}"),
        *("r({rule})", "Reduzir {rule}", "r{number} ({rule})", "reduce {right} => {left}"),
        *("用{rule}归约", "{rule}", "r{number}: {rule}"),
    ),
    "expand": (
        "{rule}",
        "output {rule}",
        "Apply {rule}",
        "{number}",
        "({number}) {rule}",
        "M[{left}, {next}] = {rule}",
    ),
    "match": (
        "match {next}",
        "Match",
        "match({next})",
        "Emparejar({next})",
        "匹配{next}",
        "pop {next}",
    ),
    "skip": ("error, skip {next}", "skip {next}", "Error: discard {next}"),
    "pop": ("error, pop {top}", "pop {top}", "error, M[{top}, {next}] = synch", "synch, pop"),
    "accept": ("accept", "acc", "Accept", "ACC", "Aceitar", "Aceptar", "接受", "accepted"),
    "error": ("error", "ERR", "Error!", "reject", "syntax error"),
}
SIGNS = ({"<": "⋖", "=": "≐", ">": "⋗"}, {}, {"<": "<·", ">": "·>"}, {"<": "<.", ">": ".>"})


def tsv(table):
    return "\n".join("\t".join(row) for row in table)


def comma_separated(table, delimiter=","):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter).writerows(table)
    return out.getvalue()


def markdown(table, wrap="{}"):
    cells = [[cell and wrap.format(cell) for cell in row] for row in table[1:]]
    rows = [table[0], ["---"] * len(table[0]), *cells]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def aligned(table):
    def width(cell):
        return sum(1 + (east_asian_width(character) == "W") for character in cell)

    def padded(cell, room):
        return cell + " " * (room - width(cell))

    rooms = [max(map(width, column)) for column in zip(*table, strict=True)]
    return "\n".join("   ".join(map(padded, row, rooms)).rstrip() for row in table)


def _tex(cell):
    cell = cell.replace("$", "\\$").replace("#", "\\#")
    return cell.replace("->", " \\to ").replace("→", " \\to ").replace("ε", "\\epsilon ")


def latex(table):
    rows = (" & ".join(cell and f"${_tex(cell).strip()}$" for cell in row) for row in table[1:])
    body = "".join(f"{row} \\\\ \\hline\n" for row in (" & ".join(map(_tex, table[0])), *rows))
    return f"\\begin{{tabular}}{{{'l' * len(table[0])}}}\n{body}\\end{{tabular}}"


def math_markdown(table):
    return markdown([table[0], *([_tex(c).strip() for c in row] for row in table[1:])], "${}$")


def web_page(table):
    rows = ("".join(f"<td>{html.escape(cell)}</td>" for cell in row) for row in table)
    return f"<table>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>"


def workbook(table):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for row in table:
        book.active.append(row)
        for cell in book.active[book.active.max_row]:
            cell.data_type = "s"
    book.save(out)
    return out.getvalue()


HEADED = (
    *(tsv, comma_separated, markdown, aligned, latex, math_markdown, web_page),
    lambda table: comma_separated(table, ";"),
    lambda table: markdown(table, "`{}`"),
    lambda table: json.dumps({"form": {"": table}}),
)
UNHEADED = (lambda table: tsv(table[1:]), lambda table: aligned(table[1:]))


class Style:
    """One student's habits."""

    def __init__(self, kind, naive, random):
        self.kind, self.top_down = kind, kind.startswith("ll1")
        self.verbs = {verb: random.choice(forms) for verb, forms in VERBS.items()}
        if kind == "ll1-recovery" and self.verbs["match"].startswith("pop"):
            self.verbs["match"] = "match"
        if kind != "lr-trace" and self.verbs["shift"] in ("s{to}", "S{to}"):
            self.verbs["shift"] = "S"
        has_digits = any(terminal.isdigit() for terminal in naive.terminals)
        if has_digits:
            self.verbs |= {"expand": "{rule}", "reduce": "reduce by {rule}"}
        self.gap = " " if has_digits else random.choice(["", " "])
        self.arrow, self.marker = random.choice(["->", " -> ", "→", " → "]), random.choice("$$#")
        self.headings, self.signs = random.choice(HEADINGS), random.choice(SIGNS)
        self.step = random.choice(["", "", "{}", "({})", "{}."])
        self.top_first, self.late = random.random() < 0.5, self.top_down and random.random() < 0.3
        self.stack = "symbols"
        if kind == "lr-trace":
            self.stack = random.choice(["interleaved", "interleaved", "states", "both"])
        self.input_first = random.random() < 0.15
        self.container = random.choice(HEADED + UNHEADED * (not self.input_first))

    def action(self, row):
        number, left, right = row.rule or (0, "", ())
        right = self.gap.join(right) or "ε"
        lookahead, top = (*row.input, self.marker)[0], (self.marker, *row.symbols)[-1]
        return (
            self.verbs[row.verb]
            .format(
                to=row.target,
                next=lookahead,
                top=top,
                number=number,
                rule=f"{left}{self.arrow}{right}",
                left=left,
                right=right,
            )
            .strip()
        )

    def columns(self, rows):
        step, stack, states, symbols, rest, action, relation = self.headings
        join, end = self.gap.join, -1 if self.top_down and self.top_first else 1
        of_symbols = [join((self.marker, *row.symbols)[::end]) for row in rows]
        of_states = [" ".join(row.states) for row in rows]
        pairs = (zip(("", *row.symbols), row.states, strict=False) for row in rows)
        interleaved = [join(word for pair in own for word in pair).strip() for own in pairs]
        stacks = {
            "symbols": [(stack, *of_symbols)],
            "states": [(stack, *of_states)],
            "interleaved": [(stack, *interleaved)],
            "both": [(states, *of_states), (symbols, *of_symbols)],
        }[self.stack]
        inputs = [(rest, *(join((*row.input, self.marker)) for row in rows))]
        actions = [self.action(row) for row in rows]
        if self.step:
            yield step, *(self.step.format(n) for n in range(1, len(rows) + 1))
        yield from inputs if self.input_first else stacks
        if self.kind == "precedence-trace":
            yield relation, *(self.signs.get(row.relation, row.relation) for row in rows)
        yield from stacks if self.input_first else inputs
        is_late = self.late and rows[-1].verb == "accept"
        yield action, *(["", *actions[:-1]] if is_late else actions)

    def table(self, rows):
        return [list(row) for row in zip(*self.columns(rows), strict=True)]

    def write(self, rows):
        return self.container(self.table(rows))
