"""What the sets are called, and how a yes or a no is spelled."""

import re

FIRST, FOLLOW, NULLABLE = "FIRST", "FOLLOW", "Nullable"
LEADING, TRAILING, SELECT = "LEADING", "TRAILING", "SELECT"

RELATIONS = "∈⊆⊇⊂⊃"  # They state a step of the working, not a whole set.

_SPELLINGS = {
    FIRST: "first firsts fi prim primero primeros primeiro primeiros premier premiers erste",
    FOLLOW: "follow follows fo sig siguiente siguientes seguinte seguintes seguidor seguidores "
    "sequência sequencia suivant suivants folge",
    NULLABLE: "nullable nullables anulable anulável anulavel annulable",
    LEADING: "leading lead firstvt firstop",
    TRAILING: "trailing trail lastvt lastop",
    SELECT: "select pred predict director",
}
_COLUMNS = {word: column for column, words in _SPELLINGS.items() for word in words.split()}
# These are grammar symbols too often to be names anywhere but before a bracket.
_INITIALS = {"P": FIRST, "S": FOLLOW}
_FILLER = r"(?:the|sets?|of|for|table|symbols?|conjuntos?|de|ensembles?|mengen?|集合?)"

_WORD = "|".join(sorted(_COLUMNS, key=len, reverse=True))
_SUFFIX = r"(?:_?[1₁]|[ -]?(?:sets?|menge|集合?))?"
# The argument may hold brackets of its own, as FIRST((E)) and FIRST(() do.
_ARGUMENT = r"\((?P<round>(?:[^(){}=]|\([^(){}=]*\))+|[()=]|[^(){}]+)\)|\[(?P<square>[^\[\]=]+)\]"
REFERENCE = re.compile(
    rf"(?<![A-Za-z0-9_])(?P<name>(?i:{_WORD})|[PS](?=\())(?i:{_SUFFIX})"
    rf"(?:\s*(?:{_ARGUMENT})|\s+(?i:of|de)\s+(?P<bare>[^\s=:]+)"
    r"|[_ ](?P<short>[A-Z]\d?'*)(?=\s*[=:]))"
)
_TITLE = re.compile(rf"(?<![A-Za-z])({_WORD}){_SUFFIX}(?![A-Za-z])(?:\s*\([^()]{{0,20}}\))?", re.I)
_LONGEST_TITLE = 300
_TITLE_NOISE = re.compile(rf"(?<![A-Za-z]){_FILLER}(?![A-Za-z])|^\W*\w[.)]|[\W_]", re.I)

_TRUTHS = {
    **dict.fromkeys("yes y true t 1 ✓ ✔ √ ✅ sí si sim ja oui 是".split(), True),  # noqa: SIM905
    **dict.fromkeys("no n false f 0 ✗ ✘ × ❌ não nao nein non 否".split(), False),  # noqa: SIM905
}


def column_named(name: str) -> str:
    return _INITIALS.get(name) or _COLUMNS.get(name.casefold(), FIRST)


def argument_of(reference: re.Match[str]) -> str:
    return "".join(filter(None, reference.group("round", "square", "bare", "short"))).strip()


def columns_titled(text: str) -> list[str]:
    """The columns that a heading such as `FIRST sets:` names; none if it says anything else."""
    columns = columns_mentioned(text) if len(text) <= _LONGEST_TITLE else []
    if not columns:
        return []
    rest = _TITLE.sub(" ", text)
    return [] if _TITLE_NOISE.sub("", rest) or re.search(f"[{{{RELATIONS}]", rest) else columns


def columns_mentioned(text: str) -> list[str]:
    return [column_named(name) for name in _TITLE.findall(text)]


def truth_of(text: str) -> bool | None:
    return _TRUTHS.get(text.strip(" .!\ufe0f").casefold())


def yes_or_no(truth: bool) -> str:
    return "yes" if truth else "no"
