"""CSV and TSV text as rows of cells."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from itertools import islice

from maintopt import progress
from maintopt.errors import InputError, Place, Problems
from maintopt.tabular import size_limits
from maintopt.tabular.formats.grids import Known, Sheet, check_size, filled, find_header
from maintopt.tabular.formats.printed_lists import framed_rows, is_framed

# An apostrophe before such a cell keeps a spreadsheet from running it. It is no part of the text.
FORMULA = re.compile(r"'*(?:\s*[=+\-@＝＋－＠]|[\t\r])")
_SEPARATORS = "\t;,|"  # of two that fit as well, the first is taken
_END = "\0"  # a last line that only an unclosed quote can swallow; `decode` leaves no NUL in the text


def read_delimited(text: str, file: str, known: Known | None) -> Sheet:
    if is_framed(text):
        return Sheet("", framed_rows(text, file, known), "?", file, "|")
    if declared := re.match(r'"?sep=([^"\n])"?[,;\t ]*(?=\n)', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() + 1 :]  # a spreadsheet does not count this line
    else:
        separator = max(_SEPARATORS, key=lambda mark: _fit(text[:100_000], mark, known))
    if '="' in text:  # how exports keep a spreadsheet from turning 007 into 7
        text = re.sub(
            r'(?m)(?<![^\n\t;,|])(?:="([0-9][\w-]*)"|"=""([0-9][\w-]*)""")(?=$|[\t;,|])', r"\1\2", text
        )
    problems = Problems()
    rows = _rows(text, separator, file, problems)
    if "'" in text:
        rows = [
            [cell[1:] if cell[:1] == "'" and FORMULA.match(cell) else cell for cell in row] for row in rows
        ]
    # Programs that write commas between cells write decimal points.
    point = separator == "," or separator not in text
    return Sheet("", rows, "" if point else "?", file, separator, warnings=tuple(problems.warnings))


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


def _rows(text: str, separator: str, file: str, problems: Problems) -> list[list[str]]:
    rows: list[list[str]] = []
    # A spreadsheet saves its formatted rows too, up to a million of them, as separators alone.
    end = text.find("\n", len(text.rstrip(f"\n {separator}")))
    text = text if end < 0 else text[:end]
    if '"' not in text:  # a line is then a row
        check_size(text.count("\n") + 1, text.partition("\n")[0].count(separator) + 1, Place(file))
    stream, widest = io.StringIO(f"{text}\n{_END}"), 0
    reader = csv.reader(stream, delimiter=separator, skipinitialspace=True)
    while True:
        start, line = stream.tell(), reader.line_num
        try:
            row = next(reader)
        except StopIteration:
            break
        except csv.Error:
            row = None
        # A quote that opens a cell takes all up to the next quote: later lines, or the cells beside it.
        if row is None or reader.line_num > line + 1 or (separator == "\t" and 1 < len(row) < widest):
            place, end = Place(file, row=len(rows) + 1), stream.tell()
            stream.seek(start)
            own = _alone(stream.readline(), separator)
            if own != row and _is_stray(own, row, text, stream.tell(), end, separator, rows):
                row = own
                problems.warn(
                    'A quote (") opens a cell in this row and is not closed in it. It is read as text.', place
                )
            elif row is None:
                raise InputError(
                    f"A cell holds over {size_limits.CELL_CHARACTERS:,} characters. Close the quote that "
                    "opens in this row, or shorten the cell.",
                    place,
                )
            else:
                stream.seek(end)
                _check_quotes(row, separator, widest, place)
        if len(row) > widest or len(rows) % 20_000 == 0:
            widest = max(widest, len(row))
            check_size(len(rows), widest, Place(file))
            progress.advance(f"Reading {file}", start / (len(text) + 2))
        rows.append([cell.strip() for cell in row])
    check_size(len(rows) - 1, widest, Place(file))
    return rows[:-1]


def _alone(line: str, separator: str) -> list[str]:
    """A line's cells, where quotes count only if they enclose a whole cell."""
    line, mark = line.removesuffix("\n")[: 2 * size_limits.CELL_CHARACTERS], re.escape(separator)
    if separator == "\t" or '"' not in line:
        cells = line.split(separator)
    else:
        cells = re.findall(rf'{mark}( *"(?:[^"]|"")*+" *(?={mark}|$)|[^{mark}]*)', separator + line)
    whole = (re.fullmatch(r' *"((?:[^"]|"")*+)" *', cell) for cell in cells)
    return [found[1].replace('""', '"') if found else cell for found, cell in zip(whole, cells, strict=True)]


def _is_stray(
    own: list[str],
    row: list[str] | None,
    text: str,
    below: int,
    end: int,
    separator: str,
    above: list[list[str]],
) -> bool:
    """Whether a line is a whole row as it stands, and so is what its quote would swallow.

    `own` are its cells, and `row` those with the quote honoured, up to `end`. The next line is at `below`.
    """
    widths = Counter(len(other) for other in above[-20:] if filled(other) > 1)
    if not widths or len(own) != max(widths, key=lambda width: (widths[width], width)):
        return False
    if max(map(len, own)) > size_limits.CELL_CHARACTERS:
        return False
    if end == below:  # within its line
        return row is not None and any(cell.count('"') == 1 for cell in own)
    swallowed = [line for line in text[below : min(end, below + 20_000)].split("\n") if line.strip()][:20]
    alike = [line for line in swallowed if _are_alike(own, _alone(line, separator))]
    # Only programs that part cells by tabs are known never to quote.
    if row and row[-1].endswith(_END):
        return separator == "\t" and (bool(alike) or not swallowed)
    return bool(alike)


def _are_alike(one: list[str], other: list[str]) -> bool:
    """Figures stand under figures and words under words, which the lines of a long text would not do."""
    if len(one) != len(other):
        return False
    pairs = [
        (bool(re.search("[0-9]", first)), bool(re.search("[0-9]", second)))
        for first, second in zip(one, other, strict=True)
        if first.strip() and second.strip() and '"' not in first + second
    ]
    same = sum(first == second for first, second in pairs)
    return (True, True) in pairs and 4 * same >= 3 * len(pairs)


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
