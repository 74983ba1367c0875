"""Writes small files as users would, and reads them."""

import shutil
import subprocess
import zipfile

import pytest

from maintopt.case.register.schema import Asset, CaseFile
from maintopt.errors import InputError
from maintopt.tabular.read.loading import load_file, load_rows


def table(folder, text, model=Asset, *, saved_as="utf-8", **source):
    path = folder / "table.csv"
    path.write_bytes(text.encode(saved_as))
    return load_rows(path, model, **source)


def case(folder, text, **options):
    path = folder / "case.yaml"
    path.write_text(f"format: 1\n{text}", encoding="utf-8")
    return load_file(path, CaseFile, **options)


def column(loaded, name):
    return [getattr(row, name) for row in loaded.value]


def warnings(loaded):
    return "\n".join(map(str, loaded.warnings))


def refusal(read, *arguments, **options):
    with pytest.raises(InputError) as caught:
        read(*arguments, **options)
    return str(caught.value)


def workbook(path, **sheets):
    """A cell may be a pair of its value and its number format."""
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for number, row in enumerate(rows, 1):
            for position, cell in enumerate(row, 1):
                value, look = cell if isinstance(cell, tuple) else (cell, None)
                written = sheet.cell(number, position, value)
                written.number_format = look or written.number_format
    book.save(path)
    return path


def sharing_text(path, rows, length):
    """A workbook that stores one long text once, and shows it in every row."""
    import xlsxwriter

    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet("assets").write_column(0, 0, ["id", *["shared"] * rows])
    return rewritten(path, "xl/sharedStrings.xml", lambda xml: xml.replace(b">shared", b">" + b"x" * length))


def rewritten(path, part, change):
    """The workbook with one of its parts changed."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts[part] = change(parts.get(part, b""))
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


def saved_by_libreoffice(paths, suffix, folder):
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    profile = f"-env:UserInstallation={(folder.parent / 'libreoffice').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", suffix, "--outdir", folder, *paths]
    subprocess.run(command, check=True, capture_output=True, timeout=180)
    return [folder / f"{path.stem}.{suffix}" for path in paths]
