"""Patterns as spreadsheets write them: * is any text, ? any one character, and ~* or ~? the sign itself."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import lru_cache


def is_pattern(text: str) -> bool:
    return "*" in text or "?" in text


def literal(text: str) -> str:
    """What fits this text alone."""
    return re.sub(r"[*?~]", r"~\g<0>", text) if is_pattern(text) else text


def first_fitting(patterns: Sequence[str]) -> Callable[[str], int | None]:
    """Gives the number of the first pattern that a text fits. Thousands of texts may meet hundreds."""
    # A pattern cannot fit without its longest plain piece, which is far quicker to look for.
    pieces = [max(re.split(r"~.|[*?]", pattern), key=len) for pattern in patterns]
    tests = list(enumerate(zip(pieces, map(_compiled, patterns), strict=True)))
    return lambda text: next(
        (at for at, (piece, test) in tests if piece in text and test.fullmatch(text)), None
    )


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
