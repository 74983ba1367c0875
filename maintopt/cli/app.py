"""The list of commands, and what becomes of a run that does not end well."""

from __future__ import annotations

import json
import os
import traceback
from collections.abc import Sequence
from dataclasses import asdict
from importlib import import_module
from typing import Annotated

import typer

from maintopt import progress
from maintopt.advice import worded_by
from maintopt.cli import console
from maintopt.cli.common import say
from maintopt.cli.front import Terminal
from maintopt.errors import InputError, Problem, folded

# Each is the function `command` in the module of its name.
COMMANDS = {
    "Begin": ("serve", "import", "init", "check"),
    "Decide what to do, and how often": ("plan", "evaluate", "interval"),
    "Test a plan before you commit to it": ("compare", "frontier", "sensitivity", "simulate"),
    "Put a plan to work": ("schedule", "export", "spares", "forecast"),
    "Study failures, an asset or a system": ("fit", "model", "system"),
    "Files": ("convert", "schema"),
}
_MODULES = {"import": "import_files"}  # Python has that word for itself

FAULT, BAD_INPUT, INTERRUPTED = 1, 2, 130


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        say(f"maintopt {version('maintopt')}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", help="Print the version.", callback=_show_version, is_eager=True)
    ] = False,
) -> None:
    """Maintenance intervals, strategies, budgets and schedules from an asset register.

    To begin: maintopt init my-plant, then maintopt plan my-plant --out results
    """


def build(first_argument: str = "") -> typer.Typer:
    """The program. Where a command is named, only that one is loaded."""
    app = typer.Typer(
        add_completion=False,
        context_settings={"help_option_names": ["--help", "-h"]},
        epilog="Exit status: 0 done, 2 bad input, 3 no feasible answer, 1 a fault in maintopt.",
    )
    app.callback()(_root)
    panels = {name: panel for panel, names in COMMANDS.items() for name in names}
    for name in [first_argument] if first_argument in panels else panels:
        app.command(name, rich_help_panel=panels[name])(
            import_module(f"maintopt.cli.commands.{_MODULES.get(name, name)}").command
        )
    return app


def run(arguments: list[str]) -> int:
    as_json = "--json" in arguments
    arguments = arguments or ["--help"]
    try:
        with progress.watching(console.progress_line.show), worded_by(Terminal()):
            program = typer.main.get_command(build(arguments[0]))
            status = program.main(arguments, "maintopt", standalone_mode=False) or 0
    except (KeyboardInterrupt, typer.Abort):
        status = INTERRUPTED
    except InputError as error:
        count = len(error.problems)
        return _fail(BAD_INPUT, f"{count:,} problems to mend:" if count > 1 else "", error.problems, as_json)
    except MemoryError:
        advice = "There is not enough memory for this. Close other programs, or split the input."
        return _fail(FAULT, "", [Problem(advice)], as_json)
    except Exception as error:
        return _fail_unforeseen(error, as_json)
    finally:
        console.progress_line.clear()
    if status == INTERRUPTED:
        return _fail(status, "", [Problem("Stopped. No file is left half written.")], as_json)
    return status


def _fail_unforeseen(error: Exception, as_json: bool) -> int:
    # Typer's usage errors come from click or from its own copy of it, depending on its version.
    if hasattr(error, "format_message"):
        context = getattr(error, "ctx", None)
        hint = f"See: {context.command_path if context else 'maintopt'} --help"
        return _fail(BAD_INPUT, "", [Problem(f"{error.format_message()}\n{hint}")], as_json)
    if os.environ.get("MAINTOPT_TRACEBACK"):
        say("".join(traceback.format_exception(error)), error=True)
    message = (
        f"This is a fault in maintopt, not in your input ({type(error).__name__}: {error}).\n"
        "Please report it. Set MAINTOPT_TRACEBACK=1 and run again to get the details."
    )
    return _fail(FAULT, "", [Problem(message)], as_json)


def _fail(status: int, heading: str, problems: Sequence[Problem], as_json: bool) -> int:
    lines = [f"{'- ' if heading else ''}{problem}" for problem in folded(problems)]
    say("\n".join([heading, *lines]).lstrip("\n"), error=True)
    if as_json:
        kind = {FAULT: "fault", BAD_INPUT: "bad_input", INTERRUPTED: "interrupted"}[status]
        listed = [
            {"message": problem.message} | {key: part or None for key, part in asdict(problem.place).items()}
            for problem in problems
        ]
        console.write(json.dumps({"error": kind, "problems": listed}, indent=2) + "\n")
    return status
