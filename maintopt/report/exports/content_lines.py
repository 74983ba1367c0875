"""The content lines of an iCalendar file (RFC 5545, section 3.1).

A library's objects took twenty times as long over a large plant's events.
"""

from __future__ import annotations

import re
from datetime import date, datetime
from functools import lru_cache

_LONGEST = 75  # octets
# After the space that opens a folded line. No fold parts a character's bytes, or an escape.
_PIECE = re.compile(rb"[^\n]{1,74}(?![\x80-\xbf])(?<!\\)|[^\n]{1,74}(?![\x80-\xbf])")


def text_line(name: str, text: str) -> bytes:
    text = text.replace("\\", "\\\\").replace(";", "\\;").replace(",", "\\,")
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\n", "\\n")
    line = f"{name}:{text}".encode(errors="replace")
    return (line if len(line) <= _LONGEST else b"\r\n ".join(_PIECE.findall(line))) + b"\r\n"


@lru_cache(maxsize=2048, typed=True)
def date_line(name: str, moment: date) -> bytes:
    """A time is the plant's own, with no zone, unless it is in UTC."""
    digits = moment.isoformat()[:19].replace("-", "").replace(":", "")
    if not isinstance(moment, datetime):
        return f"{name};VALUE=DATE:{digits}\r\n".encode()
    return f"{name}:{digits}{'Z' if moment.tzinfo else ''}\r\n".encode()
