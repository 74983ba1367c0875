"""Tells the kinds of workbook apart, by content, since exports are often misnamed.

A format may hold a unit, a failed formula must not pass for an empty cell, and a stray cell must cost no
memory. xlrd gives all that for xls. For the rest no library does: calamine drops formats and errors and fills
a sheet's bounds, and openpyxl, where it streams, drops merged cells and takes a formula with no result
for an empty cell.
"""

from __future__ import annotations

import codecs
import io
import re
from collections.abc import Callable
from contextlib import suppress
from itertools import chain
from pathlib import Path
from xml.parsers.expat import ExpatError

from maintopt import progress
from maintopt.errors import InputError, Place, Problems
from maintopt.tabular import size_limits
from maintopt.tabular.formats import ods, xml_2003
from maintopt.tabular.formats.decoding import decode, opening
from maintopt.tabular.formats.packages import Package, elements
from maintopt.tabular.formats.tabs import Tab, damage_named, too_large
from maintopt.tabular.formats.web_pages import html_tabs, mhtml_tabs
from maintopt.tabular.formats.xls import xls_tabs
from maintopt.tabular.formats.xlsb import xlsb_tabs
from maintopt.tabular.formats.xlsx import xlsx_tabs

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MARKUP = re.compile(
    r"<(?:[?!]|(?:html|head|meta|title|link|style|script|body|div|span|p|h[1-6]|b|br|font|center|form|table|"
    r"(?:\w+:)?workbook|office:document)[\s>/])",
    re.I,
)
_MIME = re.compile(r"(?:[\w-]+:.*\n(?:[ \t].*\n)*)*?(?:MIME-Version: *1|Content-Type: *multipart/)", re.I)
_ROOT = re.compile(r"<(?:[\w-]+:)?([\w-]+)[\s>/]")
_CHARSET = re.compile(r"""<(?:meta|\?xml)[^>]*?(?:charset|encoding) *= *["']?([\w-]+)""", re.I)


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND)) or bool(_MARKUP.match(top := opening(data)) or _MIME.match(top))


def holds_workbook(path: Path) -> bool:
    """False also of a file that cannot be read, which whoever reads it reports."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as stream:
                return is_workbook(stream.read(8000))
    return False


def read_workbook(
    data: bytes,
    file: str,
    problems: Problems | None = None,
    encoding: str | None = None,
    advice: Callable[[str, str], str] | None = None,
) -> list[Tab]:
    """The arguments after `file` are as for `decode`, and serve the workbooks that are text."""
    found = problems or Problems()

    def text(body: bytes, declared: str | None = None) -> str:
        own = _CHARSET.search(opening(body))
        named = encoding or _code_page(declared or (own[1] if own else ""))
        return decode(body, Place(file), found, named, advice)

    progress.advance(f"Reading {file}")
    with damage_named(Place(file)):
        if data.startswith(_COMPOUND):
            tabs = xls_tabs(data, file)
        elif data.startswith(_ZIP):
            tabs = _packed(Package(data, file))
        elif _MIME.match(opening(data)):
            whole = data.removeprefix(codecs.BOM_UTF8) if b"\0" not in data[:20] else text(data).encode()
            tabs = mhtml_tabs(whole.lstrip(), file, text, found)
        else:
            tabs = _marked_up(text(data).lstrip(), file, found)
        if not tabs:
            raise ValueError("no sheets")
    if len(tabs) > size_limits.SHEETS:
        raise too_large(f"has more than {size_limits.SHEETS} sheets", file)
    return tabs


def _code_page(label: str) -> str | None:
    """UTF is known from the bytes, and is often declared falsely. Browsers too take Latin-1 for cp1252."""
    with suppress(LookupError):
        name = codecs.lookup(label).name
        b"a".decode(name, "ignore")
        return None if name.startswith(("utf", "ascii")) else "cp1252" if name == "iso8859-1" else name
    return None


def _packed(package: Package) -> list[Tab]:
    if "content.xml" in package:
        if b"encryption-data" in package.read("META-INF/manifest.xml"):
            raise PermissionError
        parts = (package.elements(part, *ods.TAGS) for part in ("styles.xml", "content.xml"))
        return ods.ods_tabs(chain.from_iterable(parts), package.file)
    if "encrypted-package" in package:
        raise PermissionError
    main = dict(package.links("").values()).get("officeDocument", "xl/workbook.xml")
    return (xlsb_tabs if main.endswith(".bin") else xlsx_tabs)(package, main)


def _marked_up(text: str, file: str, problems: Problems) -> list[Tab]:
    found = _ROOT.search(re.sub(r"(?s)<!--.*?-->", "", text[:20_000]))
    root = found[1] if found else ""
    if root not in ("Workbook", "document"):
        if text.startswith("<?xml") and not re.search(r"(?i)<(?:html|t[dh])[\s>]", text):
            raise InputError(
                "This is XML, but no spreadsheet. Export the list as xlsx, CSV or XML Spreadsheet 2003.",
                Place(file),
            )
        return html_tabs(text, file, problems)
    # Exports leave & and control characters as they are, which spreadsheets forgive.
    text = re.sub(r"^<\?xml\s[^>]*>|[\x01-\x08\x0b\x0c\x0e-\x1f]", "", text)
    text = re.sub(
        r"(?s)(<!\[CDATA\[.*?(?:\]\]>|\Z))|&(?!#|(?:amp|lt|gt|quot|apos);)", lambda m: m[1] or "&amp;", text
    )
    stream = io.BytesIO(text.encode(errors="replace"))
    try:
        if root == "document":
            return ods.ods_tabs(elements(stream, file, *ods.TAGS), file)
        return xml_2003.xml_2003_tabs(elements(stream, file, *xml_2003.TAGS), file)
    except (SyntaxError, ExpatError) as error:
        raise InputError(
            "This XML spreadsheet is broken or cut short here. Export it again.",
            Place(file, line=error.lineno),
        ) from None
