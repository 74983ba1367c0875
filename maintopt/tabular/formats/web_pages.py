"""The tables of a web page, alone (HTML) or packed (MHTML), which Maximo and SAP save as xls."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from maintopt.errors import InputError, Place, Problems
from maintopt.tabular import size_limits
from maintopt.tabular.formats.grids import Merged, Percent
from maintopt.tabular.formats.number_formats import Value, number_format
from maintopt.tabular.formats.tabs import Row, Tab, span

if TYPE_CHECKING:
    from lxml.etree import _Element as Element

Decode = Callable[[bytes, str | None], str]  # from bytes, and the encoding that is declared for them

_BREAK = "\ue000"  # stands for a line break while white space is collapsed
_BLOCKS = ("br", "p", "div", "li", "tr")
_FIGURE = re.compile(r"""([^0-9"%]*?)([0-9](?:[0-9.,' ]*[0-9])?)([^0-9"%]*)""")
_DATE = re.compile(r"[0-9]{1,4}([-./])\w{1,3}\1[0-9]{1,4}(?: [0-9:]+(?: [AP]M)?)?")
_PAGE_FOOT = re.compile(r"(?:page|seite) [0-9]+(?: ?(?:of|von|/) ?[0-9]+)?|number of records:.*", re.I)
_SHEET_NAME = re.compile(r'<x:Name>([^<]*)</x:Name>\s*<x:WorksheetSource\s+HRef="[^"]*?([^"/]+)"', re.I)


@dataclass
class _Grid:
    rows: list[dict[int, Value]] = field(default_factory=list)
    merged: list[Merged] = field(default_factory=list)
    width: int = 0
    title: str = ""
    headed: bool = False  # its first row is marked as a header

    def content(self) -> Iterator[Row | Merged]:
        top = int(bool(self.title))
        if top:
            yield 0, dict[int, Value]({0: self.title})
        yield from enumerate(self.rows, top)
        for rows, columns in self.merged:
            yield span(rows.start + top, columns.start, len(rows), len(columns))

    def extend(self, other: _Grid) -> None:
        top = len(self.rows)
        self.merged += [span(r.start + top, c.start, len(r), len(c)) for r, c in other.merged]
        self.rows += other.rows


def html_tabs(text: str, file: str, problems: Problems) -> list[Tab]:
    if not (grids := _grids(text, file, problems)):
        apart = " Its sheets are in the folder beside it." if "WorksheetSource" in text else ""
        raise InputError(
            f"This is a web page with no table, whatever its name.{apart} Export the list again, or open it "
            "in a spreadsheet and save it as xlsx.",
            Place(file),
        )
    return _tabs([("", grid) for grid in grids], file)


def mhtml_tabs(data: bytes, file: str, decode: Decode, problems: Problems) -> list[Tab]:
    import email
    import html

    message, pages = email.message_from_bytes(data), []
    for part in message.walk():
        if part.get_content_type() == "text/html" and isinstance(
            body := part.get_payload(decode=True), bytes
        ):
            location = re.split(r"[/\\]", str(part.get("Content-Location", "")))[-1]
            pages.append((location, decode(body, part.get_content_charset())))
    names = {page: html.unescape(name) for _, text in pages[:1] for name, page in _SHEET_NAME.findall(text)}
    grids = [
        (names.get(page, ""), grid)
        for page, text in pages
        if page != "tabstrip.htm"
        for grid in _grids(text, file, problems)
    ]
    return _tabs(grids, file) if grids else html_tabs("", file, problems)


def _tabs(grids: list[tuple[str, _Grid]], file: str) -> list[Tab]:
    return [
        Tab(name or (f"table {number}" if len(grids) > 1 else ""), file, grid.content)
        for number, (name, grid) in enumerate(grids, 1)
    ]


def _grids(text: str, file: str, problems: Problems) -> list[_Grid]:
    """A list that is printed in pages, or apart from its header, is several tables of one width."""
    from lxml import etree

    parser = etree.HTMLParser(
        encoding="utf-8", no_network=True, remove_comments=True, remove_pis=True, huge_tree=True
    )
    # What follows an early </html>, as in pages that were joined, would be lost.
    root = etree.fromstring(
        re.sub(r"(?i)</(?:html|body)\s*>", "", text).encode(errors="replace") or b" ", parser
    )
    if root is None:
        return []
    # A download that failed stops within a row, or at best after one.
    ends = re.findall(r"</table|</tr|</html|</body|<t[dh](?=[\s>])", text[-100_000:].lower())
    if ends[-1:] == ["</tr"]:
        problems.warn(
            "This web page ends before its table does. Check that no rows are missing.", Place(file)
        )
    if parser.error_log.filter_from_fatals() or ends[-1:] in (["<td"], ["<th"]):
        raise InputError(
            "This web page breaks off within its table, so rows may be missing. Export it again.", Place(file)
        )
    etree.strip_elements(root, "script", "style", "head", with_tail=False)
    for block in root.iter(*_BLOCKS):
        if block.tag != "tr" or block.getparent().getparent().tag in ("td", "th"):
            block.tail = _BREAK + (block.tail or "")
    grids: list[_Grid] = []
    latest: dict[int, _Grid] = {}
    for grid in _tables(root):
        if len(grid.rows) == 1 and any(_PAGE_FOOT.fullmatch(str(cell)) for cell in grid.rows[0].values()):
            continue
        first = latest.get(grid.width)
        if first and (not grid.headed or grid.rows[0] in first.rows[:10]):
            first.extend(grid)
        else:
            grids.append(grid)
            latest[grid.width] = grid
    return grids


def _children(element: Element, *tags: str) -> Iterator[Element]:
    """The nearest descendants with these names, through whatever wraps them, but not in an inner table."""
    for child in element:
        if child.tag in tags:
            yield child
        elif child.tag != "table":
            yield from _children(child, *tags)


def _tables(element: Element) -> Iterator[_Grid]:
    for table in _children(element, "table"):
        heading = next(_children(table, "caption"), table.getprevious())
        is_title = heading is not None and heading.tag != "table" and heading.find(".//table") is None
        grid, inner = _Grid(title=_text(heading)[:500] if is_title else ""), []
        taken: dict[int, int] = {}  # for a column, the row that a cell from above reaches down to
        # A foot may be written before the body.
        for row in sorted(_children(table, "tr"), key=lambda row: row.getparent().tag == "tfoot"):
            cells = list(_children(row, "td", "th"))
            if _is_layout(row, cells, grid):
                inner += [found for cell in cells for found in _tables(cell)]
            else:
                _add_row(grid, cells, taken)
        if any(grid.rows):
            yield grid
        yield from inner


def _is_layout(row: Element, cells: list[Element], grid: _Grid) -> bool:
    """True if the row only places other tables. A row of data may have a table in a description."""
    if next(row.iter("table"), None) is None:
        return False
    holding = [
        cell
        for cell in cells
        if any(len(inner) > 1 for inner in cell.iter("tr")) or len(cell.findall(".//tr")) > 2
    ]
    beside = sum(bool(_text(cell)) for cell in cells if cell not in holding)
    return bool(holding) and not (beside and len(cells) == grid.width > 2)


def _add_row(grid: _Grid, cells: list[Element], taken: dict[int, int]) -> None:
    index, column = len(grid.rows), 0
    row: dict[int, Value] = {}
    for cell in cells:
        while taken.get(column, 0) > index:
            column += 1
        about, width = dict(cell.items()), 1
        if "colspan" in about or "rowspan" in about:
            height, width = (
                _count(about.get("rowspan")),
                min(_count(about.get("colspan")), size_limits.COLUMNS),
            )
            grid.merged += [span(index, column, height, width)] * (height * width > 1)
            taken |= dict.fromkeys(range(column, column + width) if height > 1 else (), index + height)
        if text := _text(cell):
            stored = about.get("x:num", about.get("sdval"))
            row[column] = text if stored is None else _stored(text, stored or text)
        column += width
        if column > 10 * size_limits.COLUMNS:
            raise ValueError("a row is wider than a sheet")
    grid.headed |= not index and bool(cells) and all(cell.tag == "th" for cell in cells)
    grid.width = max(grid.width, column)
    grid.rows.append(row)


def _count(text: str | None) -> int:
    return max(int(found[0]), 1) if (found := re.search("[0-9]{1,7}", text or "")) else 1


def _text(element: Element) -> str:
    if not len(element):
        return " ".join((element.text or "").split())
    for part in element.iterdescendants("td", "th"):
        part.tail = " "
    lines = (" ".join(line.split()) for line in "".join(element.itertext()).split(_BREAK))
    return "\n".join(filter(None, lines))


def _stored(text: str, stored: str) -> Value:
    """Spreadsheets put the exact number beside the text. The two together give the cell's format."""
    try:
        number = float(stored)
    except ValueError:
        return text
    if _DATE.fullmatch(text) and 10_000 < number < 100_000:
        moment = number_format("y-m-d").number(number)
        # The page does not say from which year its days are counted.
        return moment if str(moment)[2:4] in text else text
    if re.fullmatch("[0-9]+(?::[0-9]{2}){1,2}", text) and 0 <= number < 1000:  # 24:00 may show as 0:00
        return number_format("h:mm").number(number)
    if text.endswith("%") and abs(number * 100 - float(re.split("[^0-9]", text)[0] or "nan")) < 1:
        return Percent(number)
    if set(text) == {"#"}:  # the column was too narrow
        return number
    found = _FIGURE.fullmatch(text) if len(text) < 50 else None
    if not found or re.match("0[0-9]", found[2]):
        return text
    before, after = (f'"{part.strip("-−()") if number < 0 else part}"' for part in (found[1], found[3]))
    digits = int(re.sub("[^0-9]", "", found[2]))
    marked = re.search("[.,]([0-9]+)$", found[2])
    for commas in range(3):
        for decimals in (len(marked[1]) if marked else 0, 0):
            if abs(abs(number) / 1000**commas * 10**decimals - digits) <= 0.5000001:
                code = f"{before}0{'.' * bool(decimals)}{'0' * decimals}{',' * commas}{after}"
                return number_format(code).number(number)
    return text
