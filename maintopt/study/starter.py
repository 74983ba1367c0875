"""The example case that a new user begins with."""

from __future__ import annotations

from pathlib import Path

from maintopt.case.register.file import load_case

EXAMPLE = Path(__file__).parent / "example"


def starter_files(*, excel: bool = False) -> dict[str, bytes]:
    if excel:
        from maintopt.tabular.write.saving import workbook_bytes

        return {"case.xlsx": workbook_bytes(load_case(EXAMPLE).file)}
    return {path.name: path.read_bytes() for path in sorted(EXAMPLE.iterdir())}
