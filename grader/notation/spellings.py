"""How people spell the notation's own signs. A symbol of the grammar wins over all of these."""

from grader.engine.grammar import EPSILON
from grader.engine.items import DOT


def _pairs(text: str) -> dict[str, str]:
    """A table written as `key value key value`."""
    words = text.split()
    return dict(zip(words[::2], words[1::2], strict=True))


ARROW = "->"

# What `markup.plain` turns into `->`.
ARROWS = (
    *("--->", "-->", "::=", "→", "⟶", "➔", "➝", "➞", "➜", "➡", "⭢", "↦", "⇾", "🡪", "🡒"),
    *("\uf0ae", "\uf0e0"),  # The Symbol and Wingdings fonts, as copied out of a document.
)
# Arrows only where nothing better stands between the two sides of a production.
WEAK_ARROWS = ("=>", ":=", ":", "=")

# Signs for the empty string, which may touch other symbols.
EPSILON_SIGNS = (EPSILON, "ϵ", "ɛ", "Ɛ", "є", "Є", "ℇ", "€", "λ", "\uf065")
# Whole words for it, in lower case.
EPSILON_WORDS = (
    *("epsilon", "eps", "empty", "%empty", "/*empty*/", "<empty>", "<epsilon>", "(empty)"),
    *("lambda", "varepsilon", "épsilon", "vacío", "vacio", "vazio", "(e)", "(ε)", "''", '""'),
    *("∈", "∊", "空"),
)
# These could be a slip too, so reading one as ε is a warning.
EPSILON_GUESSES = ("e", "E", "~", "@", "^", "&", "Λ", "null", "nil")

END_MARKERS = ("$", "#", "⊥", "⊣", "§§", "$$", "EOF", "eof", "<EOF>", "<eof>", "$end")

# Marks for the dot of an item, the likeliest first. `markup.plain` turns the round ones into `•`.
DOTS = (DOT, ".", "(*)", "_", "|", "°", "*", "^", "@")

# Characters that look like others.
CHARACTERS = {
    **dict.fromkeys("·∙⋅●◦・‧⦁▪\uf0b7", DOT),
    **dict.fromkeys("’‘′ʹʼ´", "'"),
    **dict.fromkeys("“”„", '"'),
    **dict.fromkeys("–—−‐‑‒", "-"),
    **dict.fromkeys("∣¦ǀ", "|"),
    **dict.fromkeys("⟨〈", "<"),
    **dict.fromkeys("⟩〉", ">"),
    **dict.fromkeys("⇒⟹\uf0de", "=>"),
    **dict.fromkeys("\xa0\u2002\u2003\u2004\u2005\u2007\u2009\u200a\u202f\u3000", " "),
    **dict.fromkeys("\xad\u200b\u200c\u200d\u200e\u200f\u2060\ufe0f\ufeff", ""),
    **dict.fromkeys("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069", ""),
    **dict.fromkeys(EPSILON_SIGNS, EPSILON),
    **_pairs("″ '' ∗ * 、 , 。 . 【 [ 】 ] ﬁ fi ﬂ fl"),
    # Full-width ASCII.
    **{chr(code + 0xFEE0): chr(code) for code in range(0x21, 0x7F)},
}

_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "varsigma sigma tau upsilon phi chi psi omega"
)

# LaTeX commands that stand for text.
LATEX_SIGNS = {
    **{name: chr(ord("α") + index) for index, name in enumerate(_GREEK.split())},
    **{name.title(): chr(ord("Α") + index) for index, name in enumerate(_GREEK.split())},
    **dict.fromkeys(("to", "rightarrow", "longrightarrow", "mapsto", "textrightarrow"), "→"),
    **dict.fromkeys(("rarr", "Coloneqq"), "→"),
    **dict.fromkeys(("Rightarrow", "Longrightarrow", "implies"), "⇒"),
    **dict.fromkeys(("cdot", "bullet", "textbullet", "centerdot", "cdotp", "circ"), DOT),
    **dict.fromkeys(("mid", "vert", "textbar", "lvert", "rvert"), "|"),
    **dict.fromkeys(("emptyset", "varnothing"), "∅"),
    **dict.fromkeys(("bot", "perp"), "⊥"),
    **dict.fromkeys(("dots", "ldots", "cdots"), "…"),
    **dict.fromkeys(("lt", "textless", "langle"), "<"),
    **dict.fromkeys(("gt", "textgreater", "rangle"), ">"),
    **dict.fromkeys(("quad", "qquad"), "  "),
    **dict.fromkeys(("space", "enspace", "thinspace", "hfill"), " "),
    **dict.fromkeys(("newline", "par", "cr", "linebreak"), "\n"),
    **_pairs("varepsilon ε textepsilon ε varphi φ prime ' ast *"),
    **_pairs("cup ∪ cap ∩ in ∈ setminus ∖ subseteq ⊆ dashv ⊣"),
    **_pairs("lessdot ⋖ gtrdot ⋗ doteq ≐ times × div ÷ star *"),
    **_pairs("land ∧ wedge ∧ lor ∨ vee ∨ neg ¬ lnot ¬"),
    **_pairs("le ≤ leq ≤ ge ≥ geq ≥ ne ≠ neq ≠ uparrow ↑"),
    **_pairs("lbrack [ rbrack ] colon : vdash ⊢ checkmark ✓ S §"),
    **_pairs("textquotesingle ' textquotedbl \" textendash - textemdash -"),
}
# LaTeX commands for characters that would otherwise be markup.
LATEX_LITERALS = {
    **dict.fromkeys(("textbackslash", "backslash"), "\\"),
    **dict.fromkeys(("textasciitilde", "sim"), "~"),
    **_pairs("textasciicircum ^ textasciigrave ` textunderscore _ textdollar $"),
    **_pairs("lbrace { rbrace } textbraceleft { textbraceright }"),
}
# LaTeX commands that only style their argument.
LATEX_STYLES = (
    *("text", "textbf", "textit", "texttt", "textrm", "textsf", "textsc", "textnormal", "emph"),
    *("mathbf", "mathit", "mathtt", "mathrm", "mathsf", "mathcal", "mathbb", "boldsymbol", "bm"),
    *("mathbin", "mathrel", "mathord", "operatorname", "ensuremath", "underline", "mbox"),
    *("boxed", "fbox", "makecell", "shortstack", "section", "subsection", "paragraph"),
)
# LaTeX commands that say nothing about the content.
LATEX_LAYOUT = (
    *("left", "right", "big", "Big", "bigg", "Bigg", "bigl", "bigr", "Bigl", "Bigr", "item"),
    *("bf", "it", "tt", "rm", "sf", "bfseries", "itshape", "ttfamily", "displaystyle", "small"),
    *("footnotesize", "scriptsize", "large", "Large", "centering", "noindent", "nonumber"),
    *("notag", "hline", "smallskip", "medskip", "bigskip", "allowbreak", "relax", "maketitle"),
)
# The same, with arguments that say nothing either.
LATEX_SETTINGS = (
    *("color", "textcolor", "cellcolor", "rowcolor", "hspace", "vspace", "phantom", "label"),
    *("documentclass", "usepackage"),
)

HTML_STYLES = (
    *("b", "i", "u", "em", "strong", "code", "tt", "kbd", "var", "span", "font", "mark", "sup"),
    *("center", "small", "html", "body"),
)
HTML_BLOCKS = ("p", "div", "pre", "ul", "ol", "li", "blockquote", "h1", "h2", "h3", "h4", "h5")

# What may stand before the name of a state, in lower case.
STATE_WORDS = (
    *("state", "estado", "zustand", "état", "etat", "stato", "状态", "item set", "itemset"),
    *("set", "st"),
)
STATE_LETTERS = "iqsez"
