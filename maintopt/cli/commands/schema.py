"""`maintopt schema`."""

from pathlib import Path
from typing import Annotated

import typer

from maintopt.cli import console
from maintopt.cli.common import say
from maintopt.cli.options import text_option
from maintopt.errors import InputError, Place, suggest


def command(
    kind: Annotated[
        str | None,
        typer.Argument(
            metavar="[KIND]",
            help="case, model, system, schedule or history. Without it, one schema that takes them all.",
            show_default=False,
        ),
    ] = None,
    out: Annotated[Path | None, text_option("DIR", "Write KIND.schema.json into this folder.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the schema even with --out.")] = False,
) -> None:
    """Print the JSON Schema of the YAML files, for editors."""
    from maintopt.case.file_kinds import FILE_KINDS
    from maintopt.case.json_schema import file_schema
    from maintopt.report.data import json_text
    from maintopt.report.saving import save

    if kind is not None and kind.casefold() not in FILE_KINDS:
        raise InputError(f'"{kind}" is no kind of file. {suggest(kind, FILE_KINDS)}', Place(key="KIND"))
    names = list(FILE_KINDS) if kind is None else [kind.casefold()]
    if out is not None:
        files = {f"{name}.schema.json": json_text(file_schema(FILE_KINDS[name])).encode() for name in names}
        say(f"Written to {out}: {', '.join(path.name for path in save(out, files))}", error=as_json)
    if out is None or as_json:
        console.write(json_text(file_schema(*(FILE_KINDS[name] for name in names))))
