"""What every command shares: its output options, and the way its result reaches the user."""

from __future__ import annotations

import os
import re
import textwrap
from collections.abc import Callable, Iterable, Sequence
from functools import wraps
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer
from typer.models import OptionInfo

from maintopt.cli import console
from maintopt.errors import Problem, folded, some_of

if TYPE_CHECKING:
    from maintopt.report.page import Page
    from maintopt.study.result import Result

AnyResult = TypeVar("AnyResult", bound="Result")

NO_ANSWER = 3
_WARNING_LINES, _WRITTEN_LINES = 8, 2  # of the one screen
_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-Z])")
ONE_SCREEN = True  # for `study`


def _usable_folder(folder: Path | None) -> Path | None:
    if folder is not None:
        from maintopt.report.saving import check_folder

        check_folder(folder)
    return folder


JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON object, with times in hours.")]
OutDir = Annotated[
    Path | None,
    typer.Option(
        "--out",
        metavar="DIR",
        help="Write report.html, a workbook, CSV and JSON files into this folder.",
        callback=_usable_folder,
        show_default=False,
    ),
]


FullFlag = Annotated[bool, typer.Option("--full", help="Print every table and the method, not one screen.")]


def study(
    brief: bool = False, /, **flags: OptionInfo
) -> Callable[[Callable[..., Result]], Callable[..., None]]:
    """Makes a command of a function that gives a result: it adds --json and --out, and delivers the result.

    `flags` are further text options, which reach the function as its `**` arguments.
    A `brief` command prints one screen, unless it is given --full.
    """
    added: dict[str, tuple[object, object]] = {
        name: (Annotated[str | None, option], None) for name, option in flags.items()
    }
    added |= {"full": (FullFlag, False)} if brief else {}
    added |= {"as_json": (JsonFlag, False), "out": (OutDir, None)}

    def as_command(run: Callable[..., Result]) -> Callable[..., None]:
        @wraps(run)
        def command(as_json: bool, out: Path | None, full: bool = True, **arguments: object) -> None:
            from maintopt.report.views import page_of

            deliver(run(**arguments), page_of, as_json, out, full=full)

        taken = [each for each in signature(run).parameters.values() if each.kind is not each.VAR_KEYWORD]
        for name, (kind, default) in added.items():
            taken.append(Parameter(name, Parameter.KEYWORD_ONLY, default=default, annotation=kind))
        command.__signature__ = Signature(taken)  # type: ignore[attr-defined]  # Typer reads the flags here
        return command

    return as_command


def deliver(
    result: AnyResult,
    page: Callable[[AnyResult], Page],
    as_json: bool,
    out: Path | None,
    *,
    full: bool = True,
) -> None:
    """Print the result and write its files. Leaves with status 3 where it holds no feasible answer."""
    from maintopt.report import data, terminal

    laid_out = page(result) if out is not None or not as_json else None
    width, colour, ending = console.width(), console.has_colour(), ""
    # The text comes before the files, so that a full disk does not cost the user the answer.
    if laid_out and laid_out.decision and not (full or as_json):
        warnings = _in_few_lines(result.warnings)
        taken = sum(map(_lines, warnings)) + _WRITTEN_LINES * (out is not None)
        text, ending = terminal.one_screen(laid_out, width=width, colour=colour, taken=taken)
        console.write(text)
        if warnings:
            say("\n".join(warnings), error=True)
    else:
        if laid_out and not as_json:
            console.write(terminal.render(laid_out, width=width, colour=colour))
        warn(result.warnings)
    try:
        if laid_out and out is not None:
            _save(result, laid_out, out, as_json, brief=bool(ending))
    finally:
        if ending:
            console.write(f"\n{ending}")
    if as_json:
        for piece in data.json_pieces(result.to_dict()):
            console.write(piece)
    if not result.answered:
        raise typer.Exit(NO_ANSWER)


def _save(result: Result, page: Page, out: Path, as_json: bool, *, brief: bool) -> None:
    from maintopt.report import outputs, saving

    again = os.path.exists(out / f"{page.name}.json")  # noqa: PTH110  (it never raises)
    written = saving.save(out, outputs.files(result, page), inputs=result.inputs)
    names = [path.name for path in written]
    say(f"\nWritten to {out}: {some_of(names, 3) if brief else ', '.join(names)}", error=as_json)
    # An old schedule.ics beside a new plan could be handed on as part of it. It is not ours to delete.
    if again and (stale := saving.left_over(out, (*written, *result.inputs))):
        say(f"Also there, but not from this run: {some_of(stale, 12)}", error=as_json)


def _lines(text: str) -> int:
    return 1 + len(text) // 100


def _in_few_lines(warnings: Sequence[Problem]) -> list[str]:
    """Each kind whole if they all fit. Or else a line for each of the first kinds, and their count."""
    kinds = folded(warnings)
    whole = [f"Warning: {kind}" for kind in kinds]
    if len(whole) == 1 or sum(map(_lines, whole)) <= _WARNING_LINES:
        return whole
    told = []
    for kind in kinds[: _WARNING_LINES - 1]:
        file = f"{Path(kind.place.file).name}: " if kind.place.file else ""
        opening = _SENTENCE_END.split(kind.message, maxsplit=1)[0]
        told.append(textwrap.shorten(f"Warning: {file}{opening}", 99, placeholder=" ..."))
    others = f", {len(kinds) - len(told):,} of them not shown" * (len(told) < len(kinds))
    return [*told, f"Warning: there are {len(kinds):,} warnings{others}. Add --full to read each in full."]


def say(text: str, *, error: bool = False) -> None:
    """Print a line of plain text, which may hold users' names."""
    from maintopt.report.terminal import harmless

    console.write(harmless(text) + "\n", error=error)


def warn(warnings: Iterable[Problem]) -> None:
    lines = [f"Warning: {warning}" for warning in folded(warnings)]
    if lines:
        say("\n".join(lines), error=True)
