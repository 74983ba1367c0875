"""`maintopt fit`."""

from pathlib import Path
from typing import Annotated

import typer

from maintopt.cli.common import study
from maintopt.cli.options import text_option
from maintopt.errors import InputError, Place
from maintopt.study.result import Result

_READING = "Where a table is ambiguous"


@study()
def command(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE", help="A table of lives, a YAML file that maps a log, or a case with a history."
        ),
    ],
    law: Annotated[
        str | None,
        text_option(
            "NAME",
            "weibull, weibull3, exponential, lognormal, gamma or normal; else all but normal are ranked.",
        ),
    ] = None,
    shape: Annotated[str | None, text_option("X", "Fix the shape, and fit only the scale.")] = None,
    recurrent: Annotated[
        bool | None,
        typer.Option(
            "--recurrent/--lives",
            help="Each time is the asset's age at a failure, with repairs in between; or a life from new.",
            show_default=False,
        ),
    ] = None,
    at: Annotated[
        str | None, text_option("A1,A2", "The ages for remaining life, in the file's unit.")
    ] = None,
    ahead: Annotated[str | None, text_option("T", "Give the chance of running this much longer.")] = None,
    sheet: Annotated[str | None, text_option("NAME", "The workbook's sheet.", _READING)] = None,
    decimal: Annotated[str | None, text_option("MARK", "The decimal mark: . or ,", _READING)] = None,
    encoding: Annotated[str | None, text_option("NAME", "Such as cp1252.", _READING)] = None,
) -> Result:
    """Fit failure distributions to lives or work orders, or a state graph to a state log."""
    from maintopt.study.fit.run import fit_history

    return fit_history(
        file,
        law=None if law is None else law.strip().casefold(),
        shape=None if shape is None else _number(shape, "--shape"),
        recurrent=recurrent,
        at=[_number(age, "--at") for age in at.split(",")] if at else (),
        ahead=None if ahead is None else _number(ahead, "--ahead"),
        reading={"sheet": sheet, "decimal": decimal, "encoding": encoding},
    )


def _number(text: str, flag: str) -> float:
    from maintopt.units import parse_number

    try:
        return parse_number(text, ".")
    except ValueError as error:
        raise InputError(str(error), Place(key=flag)) from None
