"""A page as HTML: one offline file, or a fragment for the local web page.

A fragment holds no inline script, style or handler. Its host loads `style()`, `chart_library()` and
`script()`, and calls `maintopt.enhance(element)` on a fragment that it adds later.
"""

from __future__ import annotations

import base64
import hashlib
import json
import re
from collections.abc import Hashable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from itertools import groupby

import jinja2
from markupsafe import Markup

from maintopt import phrases, progress
from maintopt.errors import Problem, folded
from maintopt.report import charts, html_blocks, timeline
from maintopt.report.page import (
    Approval,
    Block,
    Brief,
    Chart,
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
_PICKER_BATCH = 50
_MOST_WARNINGS = 1000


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


def _runs(blocks: Sequence[Block], under: str) -> Iterator[tuple[str, Gantt | Picker | Markup]]:
    """Each block that a template draws, after the name of its kind, and the HTML of those in between."""
    for is_simple, run in groupby(blocks, lambda block: isinstance(block, html_blocks.Simple)):
        if is_simple:
            simple = [block for block in run if isinstance(block, html_blocks.Simple)]
            yield "html", Markup(html_blocks.drawn([simple], under)[0])
        else:
            yield from (
                (type(each).__name__.lower(), each) for each in run if isinstance(each, Gantt | Picker)
            )


def _picker(block: Picker) -> dict[str, Markup]:
    """Every item's HTML, in batches that the browser unpacks only when one of them is picked."""
    count = len(block.names)
    first, batches, patterns = "", [], dict[Hashable, str]()
    with ThreadPoolExecutor(1) as packer:  # zlib leaves the interpreter free, so it runs on a second core
        for start in range(0, count, _PICKER_BATCH):
            progress.advance(f"Drawing each {block.label.lower()}", start / count)
            details = list(map(block.details, range(count)[start : start + _PICKER_BATCH]))
            items = html_blocks.drawn(details, patterns=patterns)
            first = first or items[0]
            batches.append(packer.submit(html_blocks.payload, items))
    index = html_blocks.payload([list(block.names), _PICKER_BATCH])
    return {"first": Markup(first), "data": Markup(index + "".join(each.result() for each in batches))}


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
        "phrases": phrases,
        "runs": _runs,
        "grid": html_blocks.grid,
        "cards_of": lambda block: Markup(html_blocks.facts(block, "cards")),
        "heading": lambda block, under: Markup(html_blocks.title(block.title, under)),
        "note": lambda block: Markup(html_blocks.note(block.note)),
        "lay_out_picker": _picker,
        "gantt_data": lambda block: Markup(html_blocks.payload(charts.gantt(block))),
        "legend": timeline.legend,
    }
    return environment
