"""What stands between items: the headings of states, and the ways to write a transition."""

import re
from typing import NamedTuple

from grader.notation.lexicon import Lexicon, excerpt
from grader.notation.markup import any_of
from grader.notation.spellings import STATE_WORDS
from grader.notation.state_names import state_name

GOTO = r"(?i:goto|go to|go|ir[ _-]?a|desvio|transici[oó]n|sprung|succ|successor|move|δ)"
CLOSURE = r"(?i:closure|clausura|cerradura|cierre|fecho|fechamento|hülle|fermeture|闭包)"
_SHIFT = r"(?i:shift,? and go to|shift to|shift|go ?to|to)"
_NAME = r"(?:(?i:state) )?[^\s=:]{1,60}"

_APPLIED = re.compile(
    rf"(?<!\w){GOTO} ?[(\[] ?(?:(\S{{1,60}}?|(?i:state) \w+) ?[,;] ?)?(\S{{1,100}}?) ?[)\]]"
    r"(?=\s*(?:$|[=:{,;]|->)|\s)"
)
_FILLER = re.compile(
    rf"{CLOSURE} ?[(\[]?|(?<!\w)(?i:{any_of(STATE_WORDS)}) ?[=:]|\((?i:start|initial)[a-z ]*\)"
    r"|(?<![\w)])(?:[({\[]+|[)}\]]+)(?!\w)|∅|->|^[,;.]|[,;]\s*$"
)
_REACHED = re.compile(
    r"(?://|[(=])? ?(?i:from) (?:(?i:state) )?(\w+) (?i:on|with|via|by) (\S+?)\)?(?=:?\s*$)"
    r"|(?:(?<=\d )|= ?)\((\w*\d), ?(\S+?)\)(?=[\s:={]*$)"
)
_IN_BRACKETS = re.compile(rf"[(\[] ?({GOTO} ?\(\S+ ?\S+?\)) ?[)\]]")
_REMARK = re.compile(r"\s(?:\([^\W\d]{3}[^()]*\)|(?://|#|--?) ?[^\W\d]{3}[^:]*)")
_NO_STATE = re.compile(r"= ?(?:∅|\{ ?\})\s*$")
_EDGE = re.compile(rf"({_NAME}?) ?-+[ (]?(\S+?)[ )]?-*-> ?({_NAME})")
_OWN_MOVES = (
    re.compile(rf"(?:(?i:on) )?(\S+?),? ?(?::|->|=>|=)(?: ?{_SHIFT})? ?({_NAME})"),
    re.compile(rf"(?:(?i:on) )?(\S+?),?\s+{_SHIFT} ({_NAME})"),
    re.compile(rf"-+ ?(\S+?) ?-*-> ?({_NAME})"),
    re.compile(rf"(\S+)\s+({_NAME})"),
)
_LIST_BREAK = re.compile(r"(?<=[\w')])[,;]\s*(?=\S)")


class Move(NamedTuple):
    source: str | None  # None for the state in which it is written.
    symbol: str
    target: str


class Heading(NamedTuple):
    """A chain such as `I2 = goto(I0, a) =`, any part of which may be absent."""

    names: list[str]
    entered_by: list[tuple[str, str]]  # The state and symbol of each goto.
    opens: bool  # Whether its form alone says that the state's items follow.
    goes_on: bool  # Whether it begins with =, and so speaks of the items before it.


def _move(text: str, lexicon: Lexicon, loose: bool) -> Move | None:
    found = []
    for pattern in _OWN_MOVES[: None if loose else -1]:
        if (match := pattern.fullmatch(text)) and (symbol := lexicon.find(match[1])):
            target = state_name(match[2])
            if target is not None and (loose or not lexicon.find(match[2]) or match[2].isdigit()):
                found.append(Move(None, symbol, target))
    if found:
        # In `<= goto 3` the sign belongs to the symbol.
        return max(found, key=lambda move: len(move.symbol))
    if (match := _EDGE.fullmatch(text)) and (symbol := lexicon.find(match[2])):
        source, target = state_name(match[1]), state_name(match[3])
        if source is not None and target is not None:
            return Move(source, symbol, target)
    applied = _APPLIED.match(text)
    if applied and (target := state_name(text[applied.end() :].lstrip(" =:->"))):
        source = applied[1] and state_name(applied[1])
        if source or not applied[1]:
            return Move(source, lexicon.symbol(applied[2]), target)
    return None


def moves_in(text: str, lexicon: Lexicon, loose: bool = False) -> list[Move] | None:
    """The transitions, if the text is one or a list of them. `loose` where nothing else may be."""
    text = " ".join(text.split())
    moves = []
    start = 0
    for cut in [*_LIST_BREAK.finditer(text), None]:
        end = cut.start() if cut else len(text)
        if end - start > 300:
            return None
        if move := _move(text[start:end].rstrip(".,;"), lexicon, loose):
            moves.append(move)
            start = cut.end() if cut else end
    return moves if moves and start == len(text) else None


def heading_in(text: str, lexicon: Lexicon) -> Heading | None:
    """The heading that the text is. Punctuation alone is one with nothing in it."""
    text = _REACHED.sub(
        lambda found: f" = goto({found[1] or found[3]}, {found[2] or found[4]}) ", text
    )
    text = _IN_BRACKETS.sub(r" = \1 ", text)
    if (remark := _REMARK.search(text)) and not _FILLER.fullmatch(remark[0].strip()):
        heading = heading_in(text[: remark.start()] + text[remark.end() :], lexicon)
        if heading and any(name[0].isdigit() for name in heading.names):
            lexicon.warn(f"The remark {excerpt(remark[0])} was not read.")
            return heading
        return None
    if _NO_STATE.search(text) and _APPLIED.search(text):
        return Heading([], [], False, False)
    entered_by = []
    for applied in _APPLIED.finditer(text):
        if (source := state_name(applied[1] or "")) is None:
            return None
        entered_by.append((source, lexicon.symbol(applied[2])))
    rest = _FILLER.sub(" ", _APPLIED.sub("=", text).strip())
    terms = [term.strip(" \t,;|") for term in re.split("[=:]", rest)]
    names = [
        state_name(term.removesuffix(")") if "(" not in term else term) for term in terms if term
    ]
    if None in names:
        return None
    opens = bool(terms[0]) or text.rstrip().endswith(("=", ":", "{", "("))
    goes_on = text.lstrip(" \t)}]").startswith("=")
    return Heading([name for name in names if name], entered_by, opens, goes_on)
