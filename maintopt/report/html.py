"""A page as HTML: one offline file, or a fragment for the local web page.

A fragment holds no inline script, style or handler. Its host loads `style()`, `chart_library()` and
`script()`, and calls `maintopt.enhance(element)` on a fragment that it adds later.
"""

from __future__ import annotations

import base64
import gzip
import hashlib
import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache
from html import escape
from importlib.resources import files
from itertools import groupby
from typing import Any

import jinja2
from markupsafe import Markup

from maintopt import phrases, progress
from maintopt.errors import Problem, folded
from maintopt.report import charts, formats, timeline
from maintopt.report.page import (
    Approval,
    Block,
    Brief,
    Chart,
    Column,
    Facts,
    Gantt,
    Heading,
    Later,
    Page,
    Picker,
    Table,
    Text,
)

_SCRIPTS = ("data.js", "tables.js", "gantt.js", "charts.js", "report.js")
_PLAIN_ROWS = 400  # up to here a table is plain HTML, which can be read with scripts off
_FIRST_ROWS = 25
_PICKER_BATCH = 50
_PACKED_FROM = 100_000  # characters
_MOST_WARNINGS = 1000
_LINE = 115  # characters
_DENSITIES = ((25, "airy"), (32, "dense"), (37, "denser"))  # the most lines of each


def document(page: Page, warnings: Sequence[Problem] = (), *, origin: str = "") -> str:
    """report.html. Its own security policy lets it run nothing but these scripts, and load nothing."""
    page = page.in_full()
    has_charts = any(isinstance(block, Chart | Picker) for block in page.blocks)
    scripts = [chart_library(), script()] if has_charts else [script()]
    hashes = (base64.b64encode(hashlib.sha256(text.encode()).digest()).decode() for text in scripts)
    return template("document.html").render(
        title=page.title,
        allowed=Markup(" ".join(f"'sha256-{digest}'" for digest in hashes)),
        style=Markup(style()),
        body=Markup(fragment(page, warnings, origin=origin, to_sign=True)),
        scripts=map(Markup, scripts),
    )


def fragment(page: Page, warnings: Sequence[Problem] = (), *, origin: str = "", to_sign: bool = False) -> str:
    page = page.in_full()
    kinds = folded(warnings)
    opening, *sections = _sections(page.blocks)
    cards = next((block for block in opening.blocks if isinstance(block, Facts)), None)
    return template("page.html").render(
        page=page,
        approval=page.approval if to_sign else None,
        cards=cards,
        opening=[block for block in opening.blocks if block is not cards],
        sections=[section for section in sections if section.blocks],
        warnings=kinds[:_MOST_WARNINGS],
        warning_count=len(warnings),
        origin=origin,
    )


def template(name: str) -> jinja2.Template:
    return _templates().get_template(name)


def style() -> str:
    return _static("report.css")


def script() -> str:
    return '(() => {\n"use strict";\n' + "\n".join(map(_static, _SCRIPTS)) + "})();\n"


@cache
def chart_library() -> str:
    """Plotly. It would add inline styles unless it finds these ids taken; report.css has what it needs."""
    from plotly.offline import get_plotlyjs

    library = get_plotlyjs().replace("\r\n", "\n")
    taken = ["plotly.js-style-global", *re.findall(r'getElementById\("([0-9a-f]{64})"\)', library)]
    placeholder = 'Object.assign(document.createElement("template"), {id, className: "no-inline-styles"})'
    return f"for (const id of {json.dumps(taken)}) document.head.append({placeholder});\n{library}"


def _static(name: str) -> str:
    return (files(__package__) / "static" / name).read_text(encoding="utf-8")


@dataclass
class _Section:
    title: str
    blocks: list[Block] = field(default_factory=list)


def _sections(blocks: Sequence[Block]) -> list[_Section]:
    sections = [_Section("")]
    for block in blocks:
        match block:
            case Heading():
                sections.append(_Section(block.text))
            case Table() if block.only not in ("", "report") or not block.rows:
                pass
            case Text(only="terminal"):
                pass
            case Gantt(bars=[]) | Picker(names=[]) | Chart(series=[]) | Facts(facts=[]) | Later():
                pass
            case Brief() | Approval() | Chart(in_report=False):
                pass
            case _:
                sections[-1].blocks.append(block)
    return sections


def _runs(blocks: Sequence[Block]) -> Iterator[tuple[str, Block | list[Block]]]:
    """Each block with the name of its kind. Charts in a row come as one list, to stand side by side."""
    for kind, run in groupby(blocks, type):
        if kind is Chart:
            yield "charts", list(run)
        else:
            for block in run:
                yield kind.__name__.lower(), block.for_readers() if isinstance(block, Table) else block


def _payload(content: object) -> Markup:
    """Data for the scripts, in an element that no browser runs."""
    text = json.dumps(content, separators=(",", ":"), allow_nan=False)
    if len(text) < _PACKED_FROM:
        return Markup('<script type="application/json">' + text.replace("<", "\\u003c") + "</script>")
    packed = base64.b64encode(gzip.compress(text.encode(), 5, mtime=0)).decode()
    return Markup(f'<script type="application/gzip">{packed}</script>')


def _table(block: Table) -> dict[str, object]:
    texts = []
    for place, column in enumerate(block.columns):
        if len(block.rows) > _PLAIN_ROWS:
            progress.advance("Writing the report's tables")
        texts.append(formats.column_texts(column, (row[place] for row in block.rows)))
    rows = list(zip(*texts, strict=True))
    is_plain = len(rows) <= _PLAIN_ROWS
    looks = [
        "number" if column.kind in formats.NUMERIC else _text_look(cells)
        for column, cells in zip(block.columns, texts, strict=True)
    ]
    shown = rows if is_plain else rows[:_FIRST_ROWS]
    # A template would take several times as long over the million cells of a large fleet's details.
    line = "<tr>" + "".join(f'<td class="{look}">{{}}</td>' for look in looks) + "</tr>"
    return {
        "header": _header(tuple(block.columns), tuple(looks)),
        "rows": Markup("\n".join(line.format(*map(escape, row)) for row in shown)),
        "more": "" if is_plain else _payload(texts),
    }


@lru_cache(maxsize=64)
def _header(columns: tuple[Column, ...], looks: tuple[str, ...]) -> Markup:
    return Markup(_macros().header(columns, looks))


def _macros() -> Any:
    return template("blocks.html").module


def _text_look(cells: list[str]) -> str:
    longest = max(map(len, cells), default=0)
    return "short" if longest <= 20 else "text" if longest <= 50 else "long"


def _density(block: Approval) -> str:
    """The size of type at which it prints on one sheet, from about how many lines it takes."""
    texts = [*block.headline, *block.caveats, *block.worse, *block.sureness, block.changes.note]
    lines = sum(1 + len(text) // _LINE for text in texts) + len(block.headline) + len(block.figures.rows)
    for row in block.changes.rows:
        lines += 1 + sum(len(cell) for cell in row if isinstance(cell, str)) // (_LINE * 2 // 3)
    return next((look for most, look in _DENSITIES if lines <= most), "densest")


def _picker(block: Picker) -> dict[str, object]:
    """Every item's HTML, in batches that the browser unpacks only when one of them is picked."""
    draw = _macros().blocks
    count = len(block.names)
    first, batches = "", []
    for start in range(0, count, _PICKER_BATCH):
        progress.advance(f"Drawing each {block.label.lower()}", start / count)
        items = [draw(block.details(place)) for place in range(start, min(start + _PICKER_BATCH, count))]
        first = first or items[0]
        batches.append(_payload(items))
    return {"first": first, "index": _payload([list(block.names), _PICKER_BATCH]), "batches": batches}


@cache
def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("maintopt.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.globals |= {
        "formats": formats,
        "phrases": phrases,
        "runs": _runs,
        "lay_out_table": _table,
        "density": _density,
        "lay_out_picker": _picker,
        "chart_data": lambda block: _payload(charts.chart(block)),
        "gantt_data": lambda block: _payload(charts.gantt(block)),
        "legend": timeline.legend,
    }
    return environment
