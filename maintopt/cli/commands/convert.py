"""`maintopt convert`."""

from pathlib import Path
from typing import Annotated

import typer

from maintopt.cli import console
from maintopt.cli.common import JsonFlag, say, warn
from maintopt.errors import InputError, Place


def command(
    source: Annotated[
        Path, typer.Argument(metavar="FILE", help="A case or any other YAML file, its folder, or a workbook.")
    ],
    target: Annotated[Path, typer.Argument(metavar="NEW", help="The file to write: NAME.xlsx or NAME.yaml.")],
    force: Annotated[bool, typer.Option("--force", help="Replace NEW if it exists.")] = False,
    as_json: JsonFlag = False,
) -> None:
    """Turn a YAML file into a workbook, or a workbook into YAML."""
    from maintopt import phrases
    from maintopt.case.converting import convert
    from maintopt.report.data import json_text
    from maintopt.report.saving import save

    copy = convert(source, target)
    if target.is_file() and not force:
        raise InputError("This file exists. Choose another name, or add --force.", Place(str(target)))
    save(target.parent, {target.name: copy.content}, inputs=copy.inputs)
    warn(copy.warnings)
    if as_json:
        warnings = [str(warning) for warning in copy.warnings]
        console.write(json_text({"file": str(target), "rows": copy.rows, "warnings": warnings}))
    else:
        tables = ", ".join(f"{table} ({phrases.count(rows, 'row')})" for table, rows in copy.rows.items())
        say(f"Written to {target}: {tables or 'the settings'}. Give it to any command in place of {source}.")
