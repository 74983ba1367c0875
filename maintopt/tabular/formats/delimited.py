"""CSV and TSV text as rows of cells."""

from __future__ import annotations

import csv
import io
import re
from itertools import islice

from maintopt import progress
from maintopt.errors import InputError, Place
from maintopt.tabular import size_limits
from maintopt.tabular.formats.grids import Known, Sheet, check_size, filled, find_header

_SEPARATORS = "\t;,|"  # of two that fit as well, the first is taken
_END = "\0"  # a last line that only an unclosed quote can swallow; `decode` leaves no NUL in the text


def read_delimited(text: str, file: str, known: Known | None) -> Sheet:
    if re.match(r"\s*<(?:!doctype|html|table|\?xml)", text[:200], re.IGNORECASE):
        raise InputError(
            "This is a web page or XML, whatever its name. Open it in a spreadsheet and save it as xlsx.",
            Place(file),
        )
    if declared := re.match(r'"?sep=([^"\n])"?[,;\t ]*(?=\n)', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() + 1 :]  # a spreadsheet does not count this line
    else:
        separator = max(_SEPARATORS, key=lambda mark: _fit(text[:100_000], mark, known))
    if '="' in text:  # how exports keep a spreadsheet from turning 007 into 7
        text = re.sub(
            r'(?m)(?<![^\n\t;,|])(?:="([0-9][\w-]*)"|"=""([0-9][\w-]*)""")(?=$|[\t;,|])', r"\1\2", text
        )
    rows = _rows(text, separator, file)
    # Programs that write commas between cells write decimal points.
    point = separator == "," or separator not in text
    return Sheet("", rows, "" if point else "?", file, separator)


def _fit(text: str, separator: str, known: Known | None) -> tuple[int, bool, float, int]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows = [row for row in islice(reader, 200) if filled(row)]
    header, names = find_header(
        [[cell.strip() for cell in row[: size_limits.COLUMNS]] for row in rows], known
    )
    if header < 0:
        return 0, False, 0.0, 0
    width = len(rows[header])
    even = sum(len(row) == width for row in rows[header:]) / len(rows[header:])
    # A header of one cell is a title, unless the name is known.
    return names, width > 1 and (header == 0 or names > 0 or even > 0.9), even, width


def _rows(text: str, separator: str, file: str) -> list[list[str]]:
    rows: list[list[str]] = []
    # A spreadsheet saves its formatted rows too, up to a million of them, as separators alone.
    end = text.find("\n", len(text.rstrip(f"\n {separator}")))
    text = text if end < 0 else text[:end]
    if '"' not in text:  # a line is then a row
        check_size(text.count("\n") + 1, text.partition("\n")[0].count(separator) + 1, Place(file))
    stream, widest = io.StringIO(f"{text}\n{_END}"), 0
    reader = csv.reader(stream, delimiter=separator, skipinitialspace=True)
    line = 0
    try:
        for row in reader:
            if len(row) > widest or len(rows) % 20_000 == 0:
                widest = max(widest, len(row))
                check_size(len(rows), widest, Place(file))
                progress.advance(f"Reading {file}", stream.tell() / (len(text) + 2))
            if reader.line_num > line + 1:
                _check_quotes(row, separator, widest, Place(file, row=len(rows) + 1))
            line = reader.line_num
            rows.append([cell.strip() for cell in row])
    except csv.Error:
        raise InputError(
            f"A cell holds over {size_limits.CELL_CHARACTERS:,} characters. Close the quote that opens in "
            "this row, or shorten the cell.",
            Place(file, row=len(rows) + 1),
        ) from None
    check_size(len(rows) - 1, widest, Place(file))
    return rows[:-1]


def _check_quotes(row: list[str], separator: str, width: int, place: Place) -> None:
    """Refuses a cell of several lines that holds what look like whole rows."""
    for cell in row:
        lines = cell.split("\n")[1:]
        swallowed = (
            width > 2 and len(lines) > 1 and all(line.count(separator) == width - 1 for line in lines[:-1])
        )
        if cell.endswith(_END) or swallowed:
            raise InputError(
                'A quote (") opens a cell in this row and is not closed in it, so later rows would be lost. '
                "Close it or remove it.",
                place,
            )
