"""Finds the rules in a textbook's text: labels, arrows, separators, comments and tuples."""

import re
from collections import Counter
from dataclasses import dataclass

from grader.engine.errors import InputError
from grader.engine.grammar import EPSILON
from grader.notation import spellings
from grader.notation.grammars.draft import DIRECTIVES, WORD, Draft, refusal, unquoted
from grader.notation.grammars.words import KEYWORDS
from grader.notation.lexicon import excerpt
from grader.notation.markup import any_of, plain_lines

# An opening quote does not follow a name, where it would be a prime.
QUOTED = re.compile(r"""(?<![\w'>])'(?:[^'\s]{1,100}|[^'\s][^']{1,98}[^'\s])'|"[^"\n]{1,100}\"""")

_NAME = r"(?:<[^\W_][\w '-]{0,98}>'{0,9}|\$?[^\W\d]\w{0,99}(?:-\w{1,99}){0,9}'{0,9}|'_+'|\"_+\")"
_LABEL = r"(?:[(\[]?[PpRr]?_?(?P<label>[0-9]{1,4})(?: ?[.):\]]{1,2}|(?=\s))|#\.|(?P<ring>[⓪①-⑳]))"
_TITLE = r"(?:(?:G(?:\[\w'?\]|\(\w'?\)|\d?'?)|P|[Gg]rammar) ?:\s*)"
_REMARK = re.compile(r"/\*.{0,300}?\*/|(?:^|(?<=\s))//(?! ?[A-Z]'? *(?:\||$)).*|^\s*[#%].*")
_LOST_ARROW = re.compile(rf"\s*(?:{_LABEL}\s*)?(?P<left>[A-Z]'?)(?: ?[?\ufffd®à□] ?|\s+)(?=\S)")
_TUPLE = re.compile(r"[<(] ?(?:\{[^{}]*\}|\w+'?)(?: ?, ?(?:\{[^{}]*\}|\w+'?)){3} ?[>)]")

_LATEX_ARROW = re.compile(r"\\(?:to|[A-Za-z]*arrow)\b")
_MOST_LITERALS = 5_000
_DECLARATION = re.compile(
    r"(?:(?P<start>Start(?: symbol)?|[Ss]tart symbol)|(?P<nonterminals>[Nn]on-?terminals)"
    r"|[Tt]erminals) ?[:=] (?P<symbols>(?(start)\S+|[^|]+))"
)
_RULING = re.compile(r"\|(?: ?:?-{2,}:? ?\|)+")
_LONG_WORD = re.compile(r"\b[A-Z]?[a-z]{3,}\b")

_Lines = list[tuple[int, str]]


@dataclass
class Clause:
    """A left side with all that follows its arrow. A continuation has its rule's left side."""

    line: int
    left: str
    text: str
    label: int | None = None
    separator: str = ""  # What parted it from a next rule on the same line.
    continues: bool = False


def masked(text: str) -> str:
    """The text with what stands in quotes blanked, so that it is not taken for notation."""
    return QUOTED.sub(lambda m: m[0][0] + "_" * (len(m[0]) - 2) + m[0][0], text)


def find_clauses(text: str, draft: Draft, warnings: list[str]) -> tuple[list[Clause], str]:
    """The rules and their arrow. Declarations go into the draft."""
    lines = []
    text = re.sub(r"(?ms)^[ \t]{0,40}/\*.{0,5000}?\*/", lambda m: "\n" * m[0].count("\n"), text)
    # Outside LaTeX, what stands in quotes is literal.
    literals = [] if _LATEX_ARROW.search(masked(text)) else QUOTED.findall(text)[:_MOST_LITERALS]
    written = plain_lines(text, ("λ", *literals))
    # Where a colon is the arrow, `Start : S` is a rule.
    has_arrows = any(spellings.ARROW in line for _, line in written)
    for number, line in written:
        directive, *symbols = WORD.findall(line)
        if directive in DIRECTIVES:
            draft.declare(directive, [unquoted(symbol) for symbol in symbols], number)
        elif has_arrows and (heading := _DECLARATION.fullmatch(line.strip())):
            if not heading["nonterminals"]:
                symbols = re.findall(r"[^\s,{}]+", heading["symbols"])
                draft.declare("%start" if heading["start"] else "%token", symbols, number)
        elif line := _without_remarks(line).strip():
            lines.append((number, line))
    lines = _without_tuple(_without_comments(_untabled(lines), warnings), draft, warnings)
    arrow = _arrow(lines)
    clauses: list[Clause] = []
    head = re.compile(rf"{_TITLE}?(?:{_LABEL}\s*)?(?P<left>{_NAME})\s*{arrow}")
    lines = _joined(lines, arrow)
    for number, line in lines:
        if opening := head.match(masked(line)):
            clauses += _on_one_line(number, line, opening, arrow, warnings)
        elif clauses and (more := re.match(rf"(?:{_LABEL}\s*)?(?:\||{arrow})", line)):
            left = clauses[-1].left
            clauses[-1].text = clauses[-1].text.removesuffix("|")
            clauses.append(Clause(number, left, line[more.end() :], _label(more), continues=True))
        elif clauses and line == ";":
            clauses[-1].separator = line
        elif clauses and clauses[-1].text.endswith("|") and not re.search(arrow, line):
            clauses[-1].text += line
        elif clauses or len(lines) == 1 or re.search(arrow, line) or _LOST_ARROW.match(line):
            raise _not_a_rule(number, line, arrow)
        else:
            warnings.append(f"Line {number} ({excerpt(line)}) was taken for a title.")
    if lines and not clauses:
        raise _not_a_rule(*lines[0], arrow)
    _check_arrows(clauses, arrow)
    _drop_terminators(clauses, arrow, warnings)
    return clauses, arrow


def _check_arrows(clauses: list[Clause], arrow: str) -> None:
    """In `S -> CC; C  aC | d`, a capital that has no rule begins one whose arrow was lost."""
    lefts = {clause.left for clause in clauses}
    for clause in clauses:
        for part in masked(clause.text).split(";")[1:]:
            if (lost := _LOST_ARROW.match(part)) and lost["left"] not in lefts:
                raise _not_a_rule(clause.line, part.strip(), arrow)


def _without_remarks(line: str) -> str:
    if line.startswith(("#.", "%empty")):
        return line
    for remark in reversed(list(_REMARK.finditer(masked(line)))):
        empty = remark[0].lower().replace(" ", "") in spellings.EPSILON_WORDS
        line = line[: remark.start()] + (" ε " if empty else " ") + line[remark.end() :]
    return line


def _without_comments(lines: _Lines, warnings: list[str]) -> _Lines:
    """`%` and `#` may be terminals, so they open a comment only before a word that is no symbol."""
    counts = Counter(word for _, line in lines for word in set(_LONG_WORD.findall(line)))
    kept = []
    for number, line in lines:
        comment = re.search(r"\s[%#] .*", masked(line))
        words = _LONG_WORD.findall(comment[0]) if comment else []
        if comment and any(counts[word] == 1 and word not in KEYWORDS for word in words):
            warnings.append(f"Line {number}: {excerpt(comment[0])} was taken for a comment.")
            line = line[: comment.start()].rstrip()
        kept.append((number, line))
    return kept


def _untabled(lines: _Lines) -> _Lines:
    """The rows of a Markdown table of rules, such as `| 1 | S -> a |`, as lines."""
    if not any(_RULING.fullmatch(line) for _, line in lines):
        return lines
    rows = ((n, line.strip("| ")) for n, line in lines if not _RULING.fullmatch(line))
    return [(n, re.sub(r"^(\W?\w+\W?) *\| *", r"\1 ", row)) for n, row in rows if row]


def _without_tuple(lines: _Lines, draft: Draft, warnings: list[str]) -> _Lines:
    """The rules inside `({S}, {a}, {S -> a}, S)` or `P = {S -> a}`. The rest names symbols."""
    text = "\n".join(line for _, line in lines)
    first, last = text.find(spellings.ARROW), text.rfind(spellings.ARROW)
    opening, closing = text.rfind("{", 0, max(first, 0)), text.find("}", last)
    if opening < 0 or closing < 0 or "}" in text[opening:first]:
        return lines
    around = text[:opening] + "{}" + text[closing + 1 :]
    rules = text[opening + 1 : closing]
    lefts = set(re.findall(rf"({_NAME})\s*->", rules))
    if whole := _TUPLE.search(around[:5000]):
        names = re.findall(r"\w+'?", re.sub(r"\{[^{}]*\}", "", whole[0]))
        draft.start = next((name for name in reversed(names) if name in lefts), None)
    for members in re.findall(r"\{([^{}]+)\}", around):
        draft.tokens += [name for name in re.findall(r"[^\s,]+", members) if name not in lefts]
    if not whole and not re.fullmatch(r"(?:\w+ ?[=:] ?)?\{\}\.?", around):
        warnings.append(f"The text around the rules ({excerpt(around)}) gave terminals only.")
    numbers = [number for number, _ in lines[text.count("\n", 0, opening) :]]
    inner = zip(numbers, rules.split("\n"), strict=False)
    return [(number, line.strip()) for number, line in inner if line.strip()]


def _arrow(lines: _Lines) -> str:
    """A pattern for the grammar's arrow: `->` if it is there, or else the first weaker one."""
    if not any(spellings.ARROW in masked(line) for _, line in lines):
        weak = rf"(?:{_LABEL}\s*)?(?:{_NAME})?\s*(?P<arrow>{any_of(spellings.WEAK_ARROWS)}) *\S"
        for _, line in lines:
            if found := re.match(weak, masked(line)):
                return found["arrow"]
    return spellings.ARROW


def _joined(lines: _Lines, arrow: str) -> _Lines:
    """Joins a left side that stands alone, as in yacc, to the arrow on the next line."""
    joined: _Lines = []
    for number, line in lines:
        if joined and line.startswith(arrow) and re.fullmatch(_NAME, joined[-1][1]):
            joined[-1] = (joined[-1][0], f"{joined[-1][1]} {line}")
        else:
            joined.append((number, line))
    return joined


def _label(match: re.Match[str]) -> int | None:
    if match["ring"]:
        return "⓪①②③④⑤⑥⑦⑧⑨⑩⑪⑫⑬⑭⑮⑯⑰⑱⑲⑳".index(match["ring"])
    return int(match["label"]) if match["label"] else None


def _on_one_line(
    number: int, line: str, opening: re.Match[str], arrow: str, warnings: list[str]
) -> list[Clause]:
    # = and : are common terminals, so only a semicolon begins another rule with them.
    gap = r"[;,]\s*|(?<!\s)\s+" if arrow == spellings.ARROW else r";\s*"
    label = rf"(?:{_LABEL}\s*)?" if _label(opening) is not None else "(?P<label>)(?P<ring>)"
    following = re.compile(rf"(?P<gap>{gap}){label}(?P<left>{_NAME})\s*{arrow}")
    clauses, mask = [], masked(line)
    while True:
        after = following.search(mask, opening.end())
        end = after.start() if after else len(line)
        left = line[opening.start("left") : opening.end("left")]
        clause = Clause(number, left, line[opening.end() : end].strip(), _label(opening))
        clauses.append(clause)
        clause.separator = (after["gap"].strip() or " ") if after else ""
        unfinished = clause.separator == " " and clause.text[-1:] in ("", "|")
        if unfinished or spellings.ARROW in mask[opening.end() : end]:
            raise refusal(
                number,
                f"The rule for {left} has a second arrow. Write one rule a line, and an arrow "
                "that is a terminal in quotes, as '->'.",
            )
        if after is None:
            return clauses
        if after["gap"] == " " and _label(after) is None:
            warnings.append(f"Line {number} has several arrows and was read as several rules.")
        opening = after


def _drop_terminators(clauses: list[Clause], arrow: str, warnings: list[str]) -> None:
    """Removes a `;`, `,` or `.` that ends every rule, and so is no terminal."""
    following = [*(clause.continues for clause in clauses[1:]), False]
    ends = [clause for clause, more in zip(clauses, following, strict=False) if not more]
    for mark in ";,.":
        closed = [end.separator == mark or end.text.endswith(mark) for end in ends]
        open_ends = [end for end in ends if end.separator != mark and end.text.endswith(mark)]
        sure = any(end.separator == mark for end in ends) or (arrow, mark) == (":", ";")
        sure |= any(end.text.endswith(EPSILON + mark) for end in ends)
        if not open_ends or not all(closed[:-1]):
            continue
        # With two rules, S -> id = E; E -> id is as likely to have the terminal.
        if sure or len(ends) > 2 or (len(ends) == 2 and (closed[-1] or mark == ",")):
            for end in open_ends:
                end.text = end.text[:-1].rstrip()
            if not sure:
                warnings.append(
                    f"The {mark} at the end of each rule was read as punctuation. "
                    f"As a terminal, write it '{mark}'."
                )
            return
        if len(ends) == 1 and mark != ",":
            warnings.append(f"The last {mark} was read as a terminal. If it is none, omit it.")


def _not_a_rule(number: int, line: str, arrow: str) -> InputError:
    if arrow in line:
        left = excerpt(line.partition(arrow)[0])
        cause = f"{left} is not one nonterminal" if left else "Nothing stands before the arrow"
        return refusal(number, f"{cause}. A rule has one nonterminal on its left, as in S -> a S.")
    if lost := _LOST_ARROW.match(line):
        mended = excerpt(f"{lost['left']} -> {line[lost.end() :].partition(';')[0]}")
        return refusal(
            number,
            f"{excerpt(line)} has no arrow. Arrows are often lost in copying from a PDF. "
            f"Type each one in, as in {mended}",
        )
    return refusal(
        number,
        f"{excerpt(line)} has no arrow. Write a rule as S -> a S, or begin the line with | to "
        "continue the rule above.",
    )
