"""`maintopt model`."""

from pathlib import Path
from typing import Annotated

import typer

from maintopt.cli import console
from maintopt.cli.common import JsonFlag, OutDir, deliver, warn
from maintopt.cli.options import text_option
from maintopt.errors import InputError, Place


def command(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A state graph, or a folder that holds model.yaml.")
    ],
    at: Annotated[
        list[str] | None, text_option("T1,T2", 'Also give the state at these times, such as "100,30d,1y".')
    ] = None,
    start: Annotated[str | None, text_option("STATE", "Begin in this state, whatever the file says.")] = None,
    optimise: Annotated[
        str | None, text_option("GOAL", "Choose optimal times and variants for availability or for cost.")
    ] = None,
    sweep: Annotated[
        list[str] | None,
        text_option("NAME=A,B", "Solve at each figure of a parameter, or over A..B. Once or twice."),
    ] = None,
    full: Annotated[
        bool, typer.Option("--full", help="Solve components as one chain, which gives reliability too.")
    ] = False,
    export: Annotated[
        str | None, text_option("FORMAT", "Only print the graph, as mermaid or dot text.")
    ] = None,
    as_json: JsonFlag = False,
    out: OutDir = None,
) -> None:
    """Solve a state graph: its long run, its best strategy, and its course over time."""
    if export is not None:
        if at or optimise or sweep or full or as_json or out:
            raise InputError(
                "This prints the graph and solves nothing. Leave out the other options.",
                Place(key="--export"),
            )
        return _export(file, export.strip().casefold(), start)
    from maintopt.report.views.model.page import page
    from maintopt.study.model.run import solve_model

    result = solve_model(
        file,
        at=",".join(at) if at else (),
        start=start,
        optimise=optimise and optimise.strip().casefold(),
        sweep=_sweeps(sweep or []),
        full=full,
    )
    deliver(result, page, as_json, out)


def _sweeps(written: list[str]) -> dict[str, str]:
    found: dict[str, str] = {}
    for text in written:
        name, _, figures = (part.strip() for part in text.rpartition("="))
        if not name:
            raise InputError(
                f'"{text}" names no figures. Write NAME=2,4,8 or NAME=2..16.', Place(key="--sweep")
            )
        if name in found:
            raise InputError(
                f'"{name}" is swept twice. Give all its figures in one list.', Place(key="--sweep")
            )
        found[name] = figures
    return found


def _export(file: Path, form: str, start: str | None) -> None:
    from maintopt.study.model.diagram import DIAGRAMS
    from maintopt.study.model.run import load_model

    if form not in DIAGRAMS:
        raise InputError(f'"{form}" is no format. Write mermaid or dot.', Place(key="--export"))
    model = load_model(file, start)
    console.write(DIAGRAMS[form](model))
    warn(model.warnings)
