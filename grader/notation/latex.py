"""Plain text as LaTeX that pdflatex prints and never obeys."""

import re
import unicodedata

PREAMBLE = (
    r"\documentclass{article}",
    r"\usepackage[T1]{fontenc}",
    r"\usepackage{alltt,amssymb,array,geometry,longtable}",
)

_TEXT = {
    **{character: f"\\{character}" for character in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\textquotedbl{}",
    "`": r"\textasciigrave{}",
    "…": r"\ldots{}",
}
_GREEK = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi - pi rho varsigma "
    "sigma tau upsilon varphi chi psi omega"
)
_MATH = {
    **{chr(ord("α") + n): name for n, name in enumerate(_GREEK.split()) if name != "-"},
    "->": "to",
    "→": "to",
    "←": "leftarrow",
    "⇒": "Rightarrow",
    "•": "bullet",
    "·": "cdot",
    "⋖": "lessdot",
    "≐": "doteq",
    "⋗": "gtrdot",
    "∪": "cup",
    "∩": "cap",
    "∈": "in",
    "∉": "notin",
    "⊆": "subseteq",
    "∅": "emptyset",
    "≠": "neq",
    "≤": "leq",
    "≥": "geq",
    "∧": "wedge",
    "∨": "vee",
    "¬": "neg",
    "×": "times",
    "−": "-",
    "↑": "uparrow",
    "⊥": "bot",
    "✓": "checkmark",
}
_COMMANDS = _TEXT | {
    sign: rf"\(\{name}\)" if name.isalpha() else rf"\({name}\)" for sign, name in _MATH.items()
}
# Doubled, these three would be set as a dash or a quotation mark.
_SPECIAL = re.compile(r"""->|([-,'])(?=\1)|[#$%&_{}\\^~<>|"`]|[^ -~]""")
_ACCENTS = frozenset("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327")
_CODE_POINT = re.compile(r"\\mbox\{U\+((?:10|[0-9A-F])?[0-9A-F]{4})\}")


def _in_the_font(character: str) -> bool:
    base, *marks = list(unicodedata.normalize("NFD", character))
    accented = base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS
    return character in "ßæÆøØłŁ¿¡§–—‘’“”" or (accented and character < "\u0180")


def _command(found: re.Match[str]) -> str:
    text = found[0]
    if text in _COMMANDS:
        return _COMMANDS[text]
    if found[1]:
        return rf"\mbox{{{text}}}"
    if text.isspace():
        return " "
    return text if _in_the_font(text) else rf"\mbox{{U+{ord(text):04X}}}"


def latex_text(text: str) -> str:
    """One line of text, for use under `PREAMBLE`. What no font has is shown as its code point."""
    return _SPECIAL.sub(_command, text)


def restore_code_points(latex: str) -> str:
    """Puts back the characters that `latex_text` could only show as code points."""

    def character(found: re.Match[str]) -> str:
        restored = chr(int(found[1], 16))
        return restored if restored.isprintable() else found[0]

    return _CODE_POINT.sub(character, latex)
