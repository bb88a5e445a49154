"""Keeps what users typed from acting on a terminal."""

import re

# Control characters but for the tab and the line feed, direction overrides, and the surrogates
# that stand for undecodable bytes in a file name.
_ACTIVE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """The text with each control character spelled out, as `\\u001b`. JSON keeps its meaning."""
    return _ACTIVE.sub(lambda match: f"\\u{ord(match[0]):04x}", text.replace("\r\n", "\n"))
