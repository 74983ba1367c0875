"""`maintopt init`."""

from pathlib import Path
from typing import Annotated

import typer

from maintopt.cli.common import say
from maintopt.cli.front import EXPANDED, quoted
from maintopt.errors import InputError, Place


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write it.", show_default=False)],
    excel: Annotated[bool, typer.Option("--excel", help="Write one workbook, not YAML and CSV.")] = False,
) -> None:
    """Write a working example case, to edit into your own."""
    from maintopt.case.register.file import CASE_NAMES
    from maintopt.report.saving import check_folder, save
    from maintopt.study.starter import starter_files

    files, case = starter_files(excel=excel or folder.suffix.lower() == ".xlsx"), folder
    if folder.suffix.lower() == ".xlsx":
        folder, files = case.parent, {case.name: files["case.xlsx"]}
    others = CASE_NAMES if case == folder else ()
    check_folder(folder)
    if taken := [name for name in dict.fromkeys([*files, *others]) if (folder / name).exists()]:
        raise InputError(f"It already holds {' and '.join(taken)}. Name a new folder.", Place(str(folder)))
    written = save(folder, files)
    say(
        f"An example case is in {folder}: {', '.join(path.name for path in written)}. "
        "Its figures are invented."
    )
    path, where = "./" * str(case).startswith("-") + case.as_posix(), ""
    if EXPANDED.search(folder.as_posix()):  # no quoting suits every shell
        path, where = "." if case == folder else f"./{case.name}", ". Go into that folder, and run"
    say(f"See its plan, then put in your own assets{where}:\n  maintopt plan {quoted(path)} --out results")
