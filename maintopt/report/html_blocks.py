"""The HTML of text, figures, tables and charts.

A template would take several times as long over the details of each asset of a large fleet.
"""

from __future__ import annotations

import base64
import gzip
import json
import re
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import groupby

from markupsafe import Markup
from pydantic_core import PydanticSerializationError, to_json

from maintopt import phrases, progress
from maintopt.report import charts, formats
from maintopt.report.page import Chart, Column, Fact, Facts, Table, Text

_PLAIN_ROWS = 400  # up to here a table is plain HTML, which can be read with scripts off
_FIRST_ROWS = 25
_PACKED_FROM = 100_000  # characters
_SPECIAL = re.compile("[&<>\"']")
_ALL_ROWS = '<noscript><p class="note">Allow scripts to see all the rows.</p></noscript>\n'

Simple = Text | Facts | Table | Chart


def drawn(
    items: Sequence[Sequence[Simple]], under: str = "", patterns: dict[Hashable, str] | None = None
) -> list[str]:
    """Each item's blocks. A title that repeats the heading `under` which they stand is left out.

    `patterns` keeps the looks of charts from one call to the next.
    """
    every = [block for item in items for block in item if isinstance(block, Chart)]
    specs = charts.as_json(every, {} if patterns is None else patterns)

    def parts(item: Sequence[Simple]) -> Iterator[str]:
        for kind, run in groupby(item, type):
            yield '<div class="charts">' if kind is Chart else ""  # they stand side by side
            for block in run:
                if isinstance(block, Chart):
                    yield _chart(block, next(specs))
                elif isinstance(block, Table):
                    yield _table(block.for_readers(), under)
                else:
                    yield facts(block, "facts") if isinstance(block, Facts) else _text(block)
            yield "</div>\n" if kind is Chart else ""

    return ["".join(parts(item)) for item in items]


def payload(content: object) -> str:
    """Data for the scripts, in an element that no browser runs."""
    try:
        return _script(to_json(content, inf_nan_mode="null").decode())
    except PydanticSerializationError:  # half a character, in a name from a damaged file
        return _script(json.dumps(content, separators=(",", ":"), allow_nan=False))


def _script(text: str) -> str:
    if len(text) < _PACKED_FROM:
        return '<script type="application/json">' + text.replace("<", "\\u003c") + "</script>"
    packed = base64.b64encode(gzip.compress(text.encode(), 4, mtime=0)).decode()
    return f'<script type="application/gzip">{packed}</script>'


def _escape(text: str) -> str:
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return text.replace('"', "&#34;").replace("'", "&#39;")


def _escaped(texts: list[str]) -> Iterable[str]:
    return map(_escape, texts) if _SPECIAL.search("".join(texts)) else texts


_label = lru_cache(maxsize=256)(_escape)  # for text that each asset repeats


def title(text: str, under: str = "") -> str:
    return f"<h3>{_label(text)}</h3>" if text and text != under else ""


def note(text: str) -> str:
    return f'<p class="note">{_label(text)}</p>' if text else ""


def _text(block: Text) -> str:
    if block.tone == "code":
        return f'<pre tabindex="0">{_escape(block.text)}</pre>\n'
    return f'<p class="{block.tone}">{_escape(block.text)}</p>\n'


def facts(block: Facts, look: str) -> str:
    return f'{title(block.title)}\n<dl class="{look}">\n{"".join(map(_fact, block.facts))}</dl>\n'


def _fact(fact: Fact) -> str:
    value = formats.cell(fact.value, fact.kind)
    look = ' class="wordy"' if len(value) > 14 else ""
    unit = f" <span>{_label(fact.unit)}</span>" if fact.unit and not formats.is_missing(fact.value) else ""
    small = f" <small>{_escape(fact.note)}</small>" if fact.note else ""
    return f"<div><dt>{_label(fact.label)}</dt><dd><b{look}>{_escape(value)}</b>{unit}{small}</dd></div>\n"


def _chart(block: Chart, spec: str) -> str:
    about = _label(f"Chart: {block.y.title} against {block.x.title}")
    return (
        f'<figure class="chart"><figcaption>{_label(block.title)}</figcaption>\n'
        f'<div class="canvas" role="img" aria-label="{about}"></div>\n'
        f"{_script(spec)}{note(block.note)}</figure>\n"
    )


def _table(block: Table, under: str) -> str:
    count, name = len(block.columns), _label(block.title)
    look = "table widest" if count > 13 else "table wide" if count > 8 else "table"
    if block.folded:
        rows = phrases.count(len(block.rows), "row")
        tag, head = "details", f"<summary>{name} <small>{rows}</small></summary>"
    else:
        tag, head = "div", title(block.title, under)
    cells, more = _cells(block)
    return (
        f'<{tag} class="{look}">{head}\n'
        f'<div class="scroll" tabindex="0" role="region" aria-label="{name}">{cells}</div>\n'
        f"{more}{note(block.note)}</{tag}>\n"
    )


def grid(block: Table) -> Markup:
    """A short table, with nothing round it."""
    return Markup(_cells(block)[0])


def _cells(block: Table) -> tuple[str, str]:
    """The table element and, if it has only the first rows, the data of all."""
    is_plain, texts = len(block.rows) <= _PLAIN_ROWS, []
    for column, values in zip(block.columns, block.by_column(), strict=True):
        if not is_plain:
            progress.advance("Writing the report's tables")
        texts.append(formats.column_texts(column, values))
    looks = tuple(
        "number" if column.kind in formats.NUMERIC else _text_look(cells)
        for column, cells in zip(block.columns, texts, strict=True)
    )
    header, line = _frame(tuple(block.columns), looks)
    shown = [_escaped(cells if is_plain else cells[:_FIRST_ROWS]) for cells in texts]
    rows = "".join(map(line.format, *shown))
    return f"<table>\n{header}<tbody>\n{rows}</tbody></table>", "" if is_plain else payload(texts) + _ALL_ROWS


@lru_cache(maxsize=64)
def _frame(columns: tuple[Column, ...], looks: tuple[str, ...]) -> tuple[str, str]:
    """The header, and the pattern of a row."""
    header = ""
    for column, look in zip(columns, looks, strict=True):
        name, unit = _escape(column.title), _escape(formats.unit(column))
        small = f" <small>{unit}</small>" if unit else ""
        header += f'<th scope="col" class="{look}" data-title="{name}">{name}{small}</th>'
    line = "".join(f'<td class="{look}">{{}}</td>' for look in looks)
    return f"<thead><tr>{header}</tr></thead>\n", f"<tr>{line}</tr>\n"


def _text_look(cells: list[str]) -> str:
    longest = max(map(len, cells), default=0)
    return "short" if longest <= 20 else "text" if longest <= 50 else "long"
