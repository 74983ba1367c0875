"""`maintopt import`."""

import gc
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from maintopt.cli import console, options
from maintopt.cli.common import deliver, say
from maintopt.cli.front import quoted
from maintopt.errors import InputError, Place

if TYPE_CHECKING:
    from maintopt.importing.draft import Draft


def command(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE...",
            help="An equipment list, a PM list and a work-order export, or some of them, in any order.",
            show_default=False,
        ),
    ],
    out: Annotated[
        Path,
        typer.Option(
            "--out",
            metavar="DIR",
            help="Where to write case.yaml. The mapping and edits of an earlier import there are kept.",
            show_default=False,
        ),
    ],
    yes: Annotated[bool, typer.Option("--yes", help="Take every guess, and ask nothing.")] = False,
    downtime_cost: Annotated[
        str | None,
        options.text_option("X", "What an hour down costs. Without it: the least downtime at today's spend."),
    ] = None,
) -> None:
    """Make a case of your own equipment list, PM list and work-order export."""
    from maintopt.report.saving import check_folder

    check_folder(out)
    if not yes and not (console.is_terminal(sys.stdin) and console.is_terminal(sys.stdout)):
        raise InputError(
            "There is no terminal in which to ask about the guesses. Add --yes to take them all."
        )
    from maintopt.cli.import_dialogue import show

    draft = _write_case(files, out, yes, downtime_cost)
    gc.collect()  # the caches of the guesses refer to each other, and hold every cell
    try:
        _show_overview(out, draft.has_pms)
    finally:  # a wrong guess may be why the case cannot be read
        show(draft, notes_only=not yes)
        case = out / "case.yaml"
        say(f"\nWritten to {case}, with every guess and its reason. Your own files are unchanged.")
    folder = quoted("./" * str(out).startswith("-") + out.as_posix())
    if draft.has_pms:
        say(f"Next, for the PM review and the calendar:\n  maintopt plan {folder} --out results")
    else:
        say(f"For a PM review, add your PM list:\n  maintopt import PM-LIST --out {folder}")


def _show_overview(out: Path, has_pms: bool) -> None:
    """With a PM list it is short, since the plan's report has it in full, and the back-test."""
    from maintopt.case.register.file import load_case
    from maintopt.report import terminal
    from maintopt.report.views.overview.page import brief, page
    from maintopt.study.overview.run import overview

    if not has_pms:
        deliver(overview(out), page, False, out / "overview")
    elif (case := load_case(out)).file.history:  # a fault in the case is met now
        shown = brief(overview(case, tested=False))
        console.write(terminal.render(shown, width=console.width(), colour=console.has_colour()))


def _write_case(files: list[Path], out: Path, yes: bool, downtime_cost: str | None) -> "Draft":
    """The files' cells are let go on return, before the case reads them again."""
    from maintopt.cli.import_dialogue import Dialogue, show
    from maintopt.importing.draft import Corrections
    from maintopt.importing.guessing.aims import DOWNTIME_COST
    from maintopt.importing.interview import amount
    from maintopt.importing.session import Import
    from maintopt.report.saving import save

    corrections = Corrections()
    if downtime_cost is not None:
        try:
            amount(downtime_cost)
        except ValueError as error:
            raise InputError(str(error), Place.of_flag("downtime_cost")) from None
        corrections.answers[DOWNTIME_COST] = downtime_cost
    session = Import(files, out)
    if not yes:
        Dialogue(session, corrections).hold()
    elif (first := session.tables(corrections)).missing:
        show(first)
        remedy = "Run it in a terminal without --yes, and pick the right one."
        raise InputError(f"{' '.join(first.missing)} {remedy}")
    draft, made = session.finished(corrections)
    save(out, made, inputs=session.inputs)
    return draft
