"""The one reader of tables: a file's header and rows, whatever kind of file held them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from maintopt.errors import InputError, Place, Problem, Problems, some_of, suggest
from maintopt.tabular.formats.decoding import decode
from maintopt.tabular.formats.delimited import read_delimited
from maintopt.tabular.formats.files import read_bytes
from maintopt.tabular.formats.frames import Frame
from maintopt.tabular.formats.grids import Known, Sheet, filled, find_header
from maintopt.tabular.formats.printed_lists import without_page_headings
from maintopt.tabular.formats.tabs import Tab
from maintopt.tabular.formats.workbooks import is_workbook, read_workbook
from maintopt.tabular.read.headers import squashed
from maintopt.tabular.schema import cell_types
from maintopt.tabular.schema.sources import Advice


@dataclass(frozen=True)
class Table:
    """A header and the filled rows under it, each as wide as the header. Cells are as in `Sheet`."""

    sheet: Sheet
    headers: list[str]
    header_row: int | None  # a DataFrame's header is in no row
    rows: list[list[object]]
    numbers: list[int]  # of the rows, as a spreadsheet shows them
    broken: dict[int, Problem] = field(default_factory=dict)  # by row number: more cells than headers
    warnings: tuple[Problem, ...] = ()

    def place(self, index: int | None = None, column: str = "") -> Place:
        """Of a cell or a row; without an index, of the header."""
        return self.sheet.place(self.header_row if index is None else self.numbers[index], column)


def read_table(
    path: str | Path,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    known: Known | None = None,
    name: str = "",
    advice: Callable[[str, str], str] | None = None,
    label: str | None = None,
    header: bool = True,
) -> Table:
    """The table in a text file or in any kind of workbook.

    `known` helps to find the header and the sheet, and a sheet called `name` is preferred. `label` is what
    places call the file.
    """
    label, advice, problems = label or str(path), advice or Advice("flags"), Problems()
    data = read_bytes(Path(path), label)
    if is_workbook(data):
        tabs = read_workbook(data, label, problems, encoding, advice)
        grid = _choose(tabs, sheet, name, known, advice, Place(label)).read()
    else:
        grid = read_delimited(decode(data, Place(label), problems, encoding, advice), label, known)
    return table_of(grid, known, problems, header=header)


def _choose(
    sheets: list[Tab],
    wanted: str | None,
    name: str,
    known: Known | None,
    advice: Callable[[str, str], str],
    place: Place,
) -> Tab:
    by_name = {squashed(sheet.name): sheet for sheet in sheets} | {sheet.name: sheet for sheet in sheets}
    if wanted:
        if found := by_name.get(wanted) or by_name.get(squashed(wanted)):
            return found
        raise InputError(f'There is no sheet "{wanted}". {suggest(wanted, (s.name for s in sheets))}', place)
    if name and squashed(name) in by_name:
        return by_name[squashed(name)]
    headers = [(sheet, *find_header(sheet.top().rows, known)) for sheet in sheets if not sheet.hidden]
    most = max((names for _, _, names in headers), default=0)
    # Two sheets that both look like the table, such as two years of a register, are not guessed between.
    likely = [sheet for sheet, index, names in headers if index >= 0 and (2 * names > most or not most)]
    if not likely:
        raise InputError("The workbook is empty. It needs a header row, and rows under it.", place)
    if len(likely) > 1:
        names = some_of(f'"{sheet.name}"' for sheet in likely)
        raise InputError(
            f"The table may be on any of the sheets {names}. To choose, {advice('sheet', 'NAME')}.", place
        )
    return likely[0]


def table_of(
    sheet: Sheet, known: Known | None, problems: Problems | None = None, *, header: bool = True
) -> Table:
    if isinstance(sheet, Frame):
        return _frame_table(sheet)
    problems = problems or Problems()
    start, _ = find_header(sheet.rows, known)
    if start < 0:
        raise InputError("The table is empty. It needs a header row, and rows under it.", sheet.place())
    if not header:
        return _headless(sheet, problems)
    sheet, head = without_page_headings(sheet, start), sheet.rows[start]
    problems.warnings += sheet.warnings
    for number, row in enumerate(sheet.rows[:start], 1):
        if filled(row) >= max(filled(head), 3):
            problems.warn(
                f"This row is above the header, which is row {start + 1}, and is not read.",
                sheet.place(number),
            )
    numbers, comments = [], []
    for number, row in enumerate(sheet.rows[start + 1 :], start + 2):
        if sheet.separator and _is_comment(row):
            comments.append(number)
        elif filled(row) and row != head:  # exports repeat the header on every page
            numbers.append(number)
    if comments:
        others = likewise(comments[1:])
        problems.warn(f"This row is a comment, and is not read.{others}", sheet.place(comments[0]))
    rows = [sheet.rows[number - 1] for number in numbers]
    width = len(head) if sheet.separator else max(map(len, [head, *rows]))
    broken = _ragged(sheet, rows, numbers, width, problems) if sheet.separator else {}
    rows = [row if len(row) == width else (row + [""] * width)[:width] for row in rows]
    headers = [" ".join(cell_types.text(cell).split()) for cell in head] + [""] * (width - len(head))
    return Table(sheet, headers, start + 1, rows, numbers, broken, tuple(problems.warnings))


def _headless(sheet: Sheet, problems: Problems) -> Table:
    problems.warnings += sheet.warnings
    kept = {number: row for number, row in enumerate(sheet.rows, 1) if filled(row)}
    rows, numbers = list(kept.values()), list(kept)
    widths = Counter(map(len, rows))
    width = widths.most_common(1)[0][0] if sheet.separator else max(widths)
    broken = _ragged(sheet, rows, numbers, width, problems) if sheet.separator else {}
    rows = [row if len(row) == width else (row + [""] * width)[:width] for row in rows]
    headers = [f"#{number}" for number in range(1, width + 1)]
    return Table(sheet, headers, None, rows, numbers, broken, tuple(problems.warnings))


def _frame_table(frame: Frame) -> Table:
    if not frame.headers:
        raise InputError("The DataFrame has no columns. Give it some, or leave it out.", frame.place())
    kept = {label: row for label, row in zip(frame.labels, frame.rows, strict=True) if filled(row)}
    empty = [label for label in frame.labels if label not in kept]
    message = f"This row is empty, and is not read.{likewise(empty[1:])}"
    warnings = tuple(Problem(message, frame.place(label)) for label in empty[:1])
    return Table(frame, frame.headers, None, list(kept.values()), list(kept), warnings=warnings)


def likewise(rows: list[int]) -> str:
    """A sentence that adds further rows to a warning about one."""
    return f" Likewise row{'s' * (len(rows) > 1)} {some_of(map(str, rows))}." if rows else ""


def _is_comment(row: list[object]) -> bool:
    return bool(row) and str(row[0]).startswith(("# ", "```")) and filled(row) == 1


def _ragged(
    sheet: Sheet, rows: list[list[object]], numbers: list[int], width: int, problems: Problems
) -> dict[int, Problem]:
    """A separator within a value shifts the cells after it, which must not pass for other columns' values."""
    usual = Counter([width, *map(len, rows)]).most_common(1)[0][0]
    broken, odd = {}, []
    for number, row in zip(numbers, rows, strict=True):
        if len(row) > width and filled(row[width:]):
            separator = "a tab" if sheet.separator == "\t" else f'"{sheet.separator}"'
            broken[number] = Problem(
                f"The row has {len(row)} cells and the header {width}. Put a value that holds {separator} in "
                "quotes, or give the extra column a header.",
                sheet.place(number),
            )
        elif len(row) not in (width, usual) and filled(row) > 1:
            odd.append(number)
    if odd:
        others = likewise(odd[1:])
        problems.warn(
            f"The row has another number of cells than the header. Check that each is in its column.{others}",
            sheet.place(odd[0]),
        )
    return broken
