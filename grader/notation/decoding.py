"""From the bytes of a file to text with `\\n` line ends."""

import codecs
import re

from grader.engine import limits
from grader.engine.errors import InputError, LimitError
from grader.notation.answers import Source

# The UTF-32 marks begin like the UTF-16 ones, so they come first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_NOT_TEXT = {
    b"%PDF": "a PDF",
    b"\x89PNG": "an image",
    b"\xff\xd8\xff": "an image",
    b"GIF8": "an image",
    b"PK\x03\x04": "an archive, a workbook or a word processor's document",
    b"\xd0\xcf\x11\xe0": "an old Office document",
    b"{\\rtf": "a rich-text document",
}
# Each code page, with the letters of its languages. On a tie the first wins.
_CODE_PAGES = (
    ("cp1252", "Western European", "áàâãäçéèêíîïñóôõöúüßÁÀÇÉÍÑÓÚÄÖÜºª"),
    ("gb18030", "Chinese", "状态动作移进入归规约接受符号栈输串步骤项目集文法分析表匹配产生式"),
    ("cp932", "Japanese", "状態動作還元受理シフト"),
    ("cp949", "Korean", "상태동작"),
    ("cp950", "Traditional Chinese", "狀態動作移進歸約接受"),
    ("cp1253", "Greek", ""),
    ("cp1251", "Cyrillic", ""),
)
_NOTATION = "→⇒ελ€•·–—‘’“”′∪│─┼（），；：｜｛｝＄＃\xa0\u3000"
# Letters that spell a word in one script. In Zoë, the ë would be a λ in the Greek code page.
_WORDS = re.compile(r"[а-яё]{3,}|[α-ωάέήίόύώ]{3,}|(?<=[a-z])[ß-öø-ÿ]+|[ß-öø-ÿ]{1,9}(?=[a-z])")
_LINE_END = re.compile("\r\n?|[\x0b\x0c\x85\u2028\u2029]")
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f\x7f\ud800-\udfff]")


def decode(source: Source, warnings: list[str]) -> str:
    """The text of a source. A guessed code page is a warning, and a binary file an error."""
    if len(source) > limits.MAX_FILE_BYTES:
        raise LimitError(f"The text is larger than the limit of {limits.MAX_FILE_BYTES:,} bytes.")
    text = source if isinstance(source, str) else _from_bytes(source, warnings)
    # DOS editors end a file with Ctrl-Z.
    text = _LINE_END.sub("\n", text.lstrip("\ufeff").rstrip("\x1a"))
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(
            f"Line {line} holds the control character U+{ord(control[0]):04X}, so this is not "
            "plain text. Save it as UTF-8 text.",
            line=line,
        )
    return text


def _from_bytes(data: bytes, warnings: list[str]) -> str:
    for mark, what in _NOT_TEXT.items():
        if data.startswith(mark):
            raise InputError(f"The file is {what}, not text. Paste its text instead.")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and data.count(0) * 4 > len(data):
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding is None:
            return _from_code_page(data, warnings)
        raise InputError(
            f"The file is damaged at byte {error.start:,}. Save it again as UTF-8 text."
        ) from None


def _from_code_page(data: bytes, warnings: list[str]) -> str:
    """The reading whose characters beyond ASCII look most like notation or like words."""
    readings = []
    for encoding, name, letters in _CODE_PAGES:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        beyond = len(text) - len(text.encode("ascii", "ignore"))
        rest = _WORDS.sub("", text.lower())
        likely = len(text.lower()) - len(rest)
        likely += sum(map(rest.count, set((_NOTATION + letters).lower())))
        readings.append((likely / max(beyond, 1), name, text))
    if not readings:
        raise InputError("The file is not text in any known encoding. Save it as UTF-8 text.")
    _, name, text = max(readings, key=lambda reading: reading[0])
    warning = f"The file is not UTF-8. It was read in the {name} Windows code page."
    if warning not in warnings:
        warnings.append(warning)
    return text
