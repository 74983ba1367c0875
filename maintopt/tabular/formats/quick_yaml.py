"""Reads the plain rows of a long YAML file, which the full parser takes about a millisecond for each.

Each run of such rows is swapped for a stand-in, and the full parser reads what is left. So it still decides
what the file means: a run counts only if its stand-in turns out to be an item of a list.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any

from maintopt import progress
from maintopt.tabular.formats.tree import Map, Seq

NULLS = frozenset({"", "~", "null", "Null", "NULL"})
STAND_IN = "maintopt-rows-"

_NEVER = r"\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufeff\ufffe\uffff"
_LETTER = rf"[^ :#,?\[\]{{}}{_NEVER}]"
_PLAIN = rf"(?:[\w.(+$]|-(?=[0-9])){_LETTER}*+(?: ++{_LETTER}++)*+"
_SCALAR = rf"""(?:{_PLAIN}|'(?:[^'{_NEVER}]|'')*+'|"[^"\\{_NEVER}]*+")"""
_KEY = r"""(?:[A-Za-z_]\w{0,80}|"\w{1,80}")"""
_INNER = rf"\{{ *+{_KEY}: ++{_SCALAR}(?: *+, *+{_KEY}: ++{_SCALAR})*+ *+\}}"
_VALUE = rf"(?:{_SCALAR}|\[ *+(?:{_SCALAR}(?: *+, *+{_SCALAR})*+)? *+\]|{_INNER})"
_PAIR = rf"{_KEY}: ++{_VALUE}"
_END = rf"(?: ++(?:#[^{_NEVER}]*+)?)?\n"
# Compiled on first use, since short files never come here.
_ITEM = (
    rf"(?m)^( *+)- (?:(\{{ *+{_PAIR}(?: *+,(?:\n\1 )? *+{_PAIR})*+ *+\}})"
    rf"|({_PAIR}(?: *+\n\1  {_PAIR})*+)|({_SCALAR})){_END}"
    r"\n*+(?!\1 |[ ]*+[#\t]|[ ]++\n)"  # the item must not go on below
)
_PAIRS = rf"(\n?) *+({_KEY}): ++({_VALUE})"


@dataclass
class Run:
    items: list[Any]
    lines: list[int]
    values: int = 0


def swap_runs(text: str, stage: str) -> tuple[str, list[Run]]:
    """The text with stand-ins, on the same lines, and the runs that they stand for."""
    runs: list[Run] = []
    pieces: list[str] = []
    line, done, indent = 1, 0, None
    for count, found in enumerate(re.finditer(_ITEM, text)):
        if count % 10_000 == 0:
            progress.advance(stage, found.start() / len(text))
        between = text[done : found.start()]
        start = line + between.count("\n")
        item = _scalar(found[4]) if found[4] else _mapping(found[2] or found[3], start)
        if item is _REPEATED_KEY:
            break
        if between or found[1] != indent:
            pieces.append(f"{between}{found[1]}- {STAND_IN}{len(runs)}")
            runs.append(Run([], []))
        runs[-1].items.append(item)
        runs[-1].lines.append(start)
        runs[-1].values += 2 * len(item) + 1 if isinstance(item, Map) else 1
        height = found[0].count("\n")
        pieces.append("\n" * height)
        line, done, indent = start + height, found.end(), found[1]
    return "".join(pieces) + text[done:], runs


_REPEATED_KEY = object()  # the full parser reads on from there, and reports it


def _mapping(text: str, line: int) -> Any:
    entries = Map()
    for new_line, key, value in re.findall(_PAIRS, text):
        line += len(new_line)
        key = key.strip('"')
        item = (
            _list(value, line)
            if value[0] == "["
            else _mapping(value, line)
            if value[0] == "{"
            else _scalar(value)
        )
        if key in entries or key in NULLS or item is _REPEATED_KEY:
            return _REPEATED_KEY
        entries[key], entries.marks[key] = item, line
    return entries


def _list(text: str, line: int) -> Seq:
    items = Seq()
    items += map(_scalar, re.findall(_SCALAR, text))
    items.marks = dict.fromkeys(range(len(items)), line)
    return items


def _scalar(text: str) -> str | None:
    if text[0] == "'":
        return text[1:-1].replace("''", "'")
    return text[1:-1] if text[0] == '"' else None if text in NULLS else text
