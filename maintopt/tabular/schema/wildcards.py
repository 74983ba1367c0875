"""Patterns as spreadsheets write them: * is any text, ? any one character, and ~* or ~? the sign itself."""

from __future__ import annotations

import re
from functools import lru_cache


def is_pattern(text: str) -> bool:
    return "*" in text or "?" in text


def fits(pattern: str, text: str) -> bool:
    """Whether the whole of `text` fits, letter case included."""
    return _compiled(pattern).fullmatch(text) is not None


@lru_cache(maxsize=1024)
def _compiled(pattern: str) -> re.Pattern[str]:
    pieces = [""]
    for sign in re.findall(r"~[*?~]|.", pattern, re.DOTALL):
        if sign == "*":
            pieces.append("")
        else:
            pieces[-1] += "." if sign == "?" else re.escape(sign[-1])
    first, *rest = pieces
    # Each piece takes its first place and keeps it, so that many stars cannot make the search slow.
    middle = "".join(f"(?>.*?{piece})" for piece in rest[:-1])
    return re.compile(f"{first}{middle}.*{rest[-1]}" if rest else first, re.DOTALL)
