"""Tells totals, averages, column numbers and the notes under a table from its rows of data."""

from __future__ import annotations

import math
import re
import statistics
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate

from maintopt.tabular.formats.grids import filled
from maintopt.tabular.schema.cell_types import text
from maintopt.units import parse_number

Rows = Sequence[Sequence[object]]

TOTAL = "This is a totals row, and is left out."
NOTE = "This is taken for a note under the table, and is left out."
NUMBERING = "This row numbers the columns, and is left out."
DOUBTFUL = "This may be a totals row, but is read as data."

_SUMS = (
    r"(?:grand |sub[- ]?|sous-)?totals?|sum|summe|(?:gesamt|teil)?ergebnis|gesamt(?:summe)?|zwischensumme|"
    r"total général|total general|totale|totaal|suma|somme|razem|итого|всего|(?:общий )?итог|разом|"
    r"[合小総总][計计]"
)
_MEANS = (
    r"(?:grand |overall |weighted )?(?:averages?|avg)|(?:gesamt)?mittelwert|durchschnitt|moyenne|promedio|"
    r"(?:общее |в )?средне[ем]|平均"
)
# These may be a repair's or a policy's name, so they need more to show for themselves.
_OTHERS = r"mean|median|count|min|minimum|max|maximum|stdd?evp?|varp?|product|result|anzahl|количество"
_WHOLE = r"(?:all |of )?(?:all|assets|fleet|plant|site|overall|costs?|units|rows)"
_LABEL = re.compile(
    rf"\W*(?:{_WHOLE} )?(?:{_SUMS})(?: ?\(.*\)|:? \d+ \w+| по .*| for .*|\W+(?:{_WHOLE}|average))?\W*", re.I
)
_AVERAGE = re.compile(rf"\W*(?:{_WHOLE} )?(?:{_MEANS})(?: по .*| (?:for|of) .*|\W+{_WHOLE})?\W*", re.I)
_STATISTIC = re.compile(rf"(?:grand )?(?:{_OTHERS})\W*", re.I)
_WORD = rf"(?P<sum>{_SUMS})|(?P<mean>{_MEANS}|mean)|{_OTHERS}"
_FIRST_WORD = re.compile(rf"\W*(?:{_WORD})\b\W*(?P<rest>.*)", re.I)
_LAST_WORD = re.compile(rf"(?P<rest>.*?)\W*\b(?:{_WORD})\W*", re.I)
_OPENING = re.compile(rf"\W*(?:{_WHOLE} )?(?:{_SUMS}|{_MEANS})\b", re.I)
_CLOSING = re.compile(rf"\b(?:{_SUMS}|{_MEANS}|{_OTHERS})\W*$", re.I)
_NEVER_A_NAME = re.compile(r"sub[- ]?total|grand total|summe\b|mittelwert|итог|всего|razem", re.I)
_STARS = re.compile(r"\*{1,9}(?: +(.*))?")  # SAP's mark, with one for each level
_NOTE = re.compile(
    r"\*|(?:notes?|source|printed|generated|exported|prepared|page \d|end of|примечание|number of records)\b",
    re.I,
)
_TALLY = re.compile(
    r"\(?\d[\d,.]* (?:record|row)(?:s|\(s\))?(?: (?:selected|affected|found|returned))?\W*", re.I
)
_FUNCTIONS: dict[str, Callable[[list[float]], float]] = {
    "min": min,
    "minimum": min,
    "max": max,
    "maximum": max,
    "median": statistics.median,
    "mean": statistics.fmean,
    "stdev": statistics.stdev,
    "stddev": statistics.stdev,
    "count": len,
}
_FEW = 3  # rows; the sum or the median of fewer is too easily met by chance
_FOOT_ROWS = 20
_LEVELS = 200  # earlier totals that a higher one may reach back over


def mentions_total(cell: object) -> bool:
    """True of every name that could get its row left out."""
    if not isinstance(cell, str) or len(cell) >= 100:
        return False
    return bool(
        _OPENING.match(cell) or _STARS.fullmatch(cell) or (not cell[-1:].isdigit() and _CLOSING.search(cell))
    )


def totals_rows(
    rows: Rows, numbers: Sequence[int], names: Collection[int], required: Collection[int]
) -> dict[int, str]:
    """The indexes of the rows that are no data, or that are `DOUBTFUL` and kept, each with what to say.

    `numbers` are the rows' own, `names` the columns that name a row, and `required` those it must fill.
    """
    table = _Table(rows, names, required)
    end, said = table.foot(numbers), {}
    numbering = rows[0] if rows and _numbers_columns(rows) else None
    for index in table.suspects(end, numbering):
        row = rows[index]
        verdict = NUMBERING if row == numbering else table.verdict(index, end)
        if verdict:
            said[index] = verdict
        if verdict and verdict != DOUBTFUL:
            table.left_out.append(index)
    if end == len(rows) > _FEW and end - 1 not in said and table.adds_up(end - 1):
        apart = numbers[-1] > numbers[-2] + 1 and numbers[-2] - numbers[0] == end - 2
        said[end - 1] = TOTAL if apart else DOUBTFUL
    for index, row in enumerate(rows[end:], end):
        said[index] = NOTE if filled(row) == 1 and not _is_plain(str(_first(row))) else TOTAL
    return said


def _numbers_columns(rows: Rows) -> bool:
    """Forms put 1, 2, 3 under their headers. A row of data would have words where the others do."""
    cells = {
        at: (text(cell) if isinstance(cell, str | float) else str(cell)).strip("()[].")
        for at, cell in enumerate(rows[0])
        if cell != ""
    }
    figures = list(cells.values())
    while figures and re.fullmatch("[ABCАБВ]", figures[0]):  # the columns of names may be lettered
        figures.pop(0)
    if len(figures) < 3 or figures != [str(number) for number in range(1, len(figures) + 1)]:
        return False
    counted = list(cells)[-len(figures) :]
    return len(figures) > 4 or any(
        row[at] != "" and _figure(row[at]) is None for row in rows[1:4] for at in counted
    )


def _first(row: Sequence[object]) -> object:
    return next(cell for cell in row if cell != "")


def _is_plain(label: str) -> bool:
    return bool(_LABEL.fullmatch(label) or _AVERAGE.fullmatch(label))


@dataclass
class _Table:
    rows: Rows
    names: Collection[int]
    required: Collection[int]
    left_out: list[int] = field(default_factory=list)
    figures: dict[int, list[float | None]] = field(default_factory=dict)  # by column
    running: dict[int, tuple[list[float], list[int]]] = field(default_factory=dict)
    mentions: dict[object, bool] = field(default_factory=dict)

    def suspects(self, end: int, numbering: Sequence[object] | None) -> list[int]:
        """A quick sieve for long tables: most rows are full, and have an ordinary name and first cell."""
        rows = self.rows[:end]
        firsts = [row[0] or _first(row) for row in rows]
        named = {row[at] for at in self.names or self.worded for row in rows}
        labels = set(filter(mentions_total, {*firsts, *named}))
        return [
            index
            for index, (first, row) in enumerate(zip(firsts, rows, strict=True))
            if first in labels
            or row == numbering
            or ("" in row and (row.count("") > self.fewest_gaps + 1 or self.lacks(row)))
            or (labels and not labels.isdisjoint(row))
        ]

    @cached_property
    def worded(self) -> list[int]:
        """The columns of text. Where none names the rows, as in a table of lives, any may hold a label."""
        return [at for at, cell in enumerate(self.rows[0] if self.rows else ()) if _figure(cell) is None]

    @cached_property
    def fewest_gaps(self) -> int:
        return min(row.count("") for row in self.rows)

    def labels(self, row: Sequence[object], lacking: bool) -> list[tuple[int, str]]:
        found = []
        for at in range(len(row)) if lacking else {row.index(_first(row)), *self.names}:
            if type(cell := row[at]) is str and cell:
                if cell not in self.mentions:
                    self.mentions[cell] = mentions_total(cell)
                found += [(at, cell)] * self.mentions[cell]
        # In a log, "Total" may be a remark in a row that names its asset.
        named = found and any(row[at] != "" and not mentions_total(row[at]) for at in self.names)
        if named:
            first = row.index(_first(row))
            return [(at, cell) for at, cell in found if at == first and (lacking or _STARS.fullmatch(cell))]
        return found

    def lacks(self, row: Sequence[object]) -> bool:
        return any(row[at] == "" for at in self.required)

    def foot(self, numbers: Sequence[int]) -> int:
        """Where the closing totals and notes begin. A name alone in its row, as of a policy, is no note."""
        start = len(self.rows)
        for index in range(len(self.rows) - 1, max(len(self.rows) - _FOOT_ROWS, 0), -1):
            row = self.rows[index]
            first, alone = str(_first(row)), filled(row) == 1 < len(row)
            is_note = alone and numbers[index] > numbers[index - 1] + 1 and _NOTE.match(first)
            is_note = is_note or (alone and _TALLY.fullmatch(first))
            labels = [label for _, label in self.labels(row, self.lacks(row))]
            if is_note or any(self.is_plain(label, index) for label in labels):
                start = index
            elif not (alone or _STATISTIC.fullmatch(first)):
                break
        return start

    def is_plain(self, label: str, index: int) -> bool:
        """With a word of its own, as "Average of inlet flows", it must lack something that data has."""
        worded = _AVERAGE.fullmatch(label) and re.search(r"(?i) (?:for|of) (?!all\b)", label)
        return _is_plain(label) and (not worded or self.gaps(index) > 0)

    def verdict(self, index: int, end: int) -> str:
        row = self.rows[index]
        lacking = self.lacks(row) or filled(row) == 1 < len(row)
        if self.is_statistic(index):
            return TOTAL
        verdicts = {
            self.judge(index, at, label, lacking, end) for at, label in self.labels(row, self.lacks(row))
        }
        for label in () if verdicts or self.names else filter(mentions_total, row):
            if _is_plain(str(label)):
                hits, figures = self.agreeing(index, mean=bool(_AVERAGE.fullmatch(str(label))))
                verdicts.add(TOTAL if hits == figures > 0 else DOUBTFUL if hits else "")
        if not verdicts and (lacking or (index and row.count("") > self.fewest_gaps + 1)):
            return TOTAL if self.is_unmarked_total(index, end) else ""
        return TOTAL if TOTAL in verdicts else DOUBTFUL if DOUBTFUL in verdicts else ""

    def judge(self, index: int, at: int, label: str, lacking: bool, end: int) -> str:
        if stars := _STARS.fullmatch(label):
            # A star may also flag a row of data, which then has all that data has.
            unnamed = at in self.names and not stars[1]
            gaps = self.gaps(index, but=at)
            is_total = unnamed or gaps > 2 - lacking or (gaps and self.agreeing(index, single=True)[0])
            nameless = any(self.rows[index][name] == "" for name in self.names)
            return TOTAL if is_total or nameless else ""
        last_word = _LAST_WORD.fullmatch(label)
        if not (word := last_word or _FIRST_WORD.fullmatch(label)):
            return ""
        if self.is_plain(label, index):
            mean = bool(_AVERAGE.fullmatch(label))
            if (end > 1 and (index == 0 or lacking)) or self.agreeing(index, mean, single=True)[0]:
                return TOTAL
            return DOUBTFUL
        rest, mean = word["rest"].casefold(), bool(word["mean"])
        group = self.group(index, rest)
        nameless = any(self.rows[index][name] == "" for name in self.names)
        # As Excel's Subtotal writes it: the group's value and the function's name, in the group's column.
        outlined = last_word and at in group and (lacking or self.gaps(index) > 1)
        if outlined or (nameless and (group or rest in ("", "grand"))):
            return TOTAL
        if not word["sum"] and not mean:
            follows = self.left_out[-1:] == [index - 1] and rest in ("", "grand")
            return TOTAL if follows and self.gaps(index) else ""
        hits, figures = self.agreeing(index, mean, single=bool(group))
        agrees, gaps = 2 * hits >= figures and hits > 0, self.gaps(index)
        # "Total station" and "Average flow meter" are assets, even where a figure happens to fit.
        of_many = re.search(r"[^s]s$", rest) or _NEVER_A_NAME.search(label)
        row, above = self.rows[index], self.neighbour(index)
        copied = all(cell == above[at] for at, cell in enumerate(row) if at not in self.names)
        exact = hits == figures and not copied
        if last_word:
            sign = bool(gaps) or (exact and (not rest or figures > 1))
        elif mean:
            sign = bool(group and gaps)
        else:
            sign = nameless or bool(gaps and (group or (exact and " " in rest))) or (exact and figures > 1)
        if agrees and (of_many or sign):
            return TOTAL
        suspect = (word["sum"] and index == end - 1) or (last_word and rest and (group or gaps))
        return DOUBTFUL if suspect or (agrees and not copied) else ""

    def own_figures(self, index: int) -> dict[int, float]:
        row = self.rows[index]
        return {
            at: figure for at, cell in enumerate(row) if at not in self.names and (figure := _figure(cell))
        }

    def is_statistic(self, index: int) -> bool:
        """A row at the foot that is headed "Median" or "Max", and holds just that of the rows above."""
        if index < len(self.rows) - _FOOT_ROWS:
            return False
        labels = (str(self.rows[index][at]).casefold().strip(" :.") for at in self.names or self.worded)
        function = next(filter(None, map(_FUNCTIONS.get, labels)), None)
        if not function or not (own := self.own_figures(index)):
            return False
        data = sorted(set(range(index)) - set(self.left_out))
        for at, figure in own.items():
            column = self.column(at, index)
            above = [each for n in data if (each := column[n]) is not None]
            if len(above) < _FEW or not math.isclose(figure, function(above), abs_tol=_rounding(figure)):
                return False
        return True

    def adds_up(self, index: int) -> bool:
        """Whether each figure of a row is the sum of all above it, whatever its label and language."""
        own = self.own_figures(index)
        for at, figure in own.items():  # spares a long table the adding
            if figure < sum(_figure(row[at]) or 0.0 for row in self.before(index)):
                return False
        return bool(own) and self.agreeing(index) == (len(own), len(own))

    def is_unmarked_total(self, index: int, end: int) -> bool:
        """SAP's spreadsheets mark a subtotal by colour alone: it has its group's value, sums, and no more."""
        row, above, gaps = self.rows[index], self.neighbour(index), self.gaps(index)
        if index == end - 1 and self.names and all(row[at] == "" for at in self.names):
            hits, figures = self.agreeing(index, single=gaps > 1)
            return hits > 0 and 2 * hits >= figures
        own = [at for at, cell in enumerate(row) if cell not in ("", above[at])]
        if gaps < 2 or any(at in self.names or _figure(row[at]) is None for at in own):
            return False
        hits, figures = self.agreeing(index, single=True)
        return hits == figures > 0

    def before(self, index: int) -> list[Sequence[object]]:
        """The last few rows of data."""
        recent = set(self.left_out[-10:])
        return [self.rows[at] for at in range(max(index - 10, 0), index) if at not in recent][-3:]

    def neighbour(self, index: int) -> Sequence[object]:
        return (self.before(index) or [self.rows[min(index + 1, len(self.rows) - 1)]])[-1]

    def gaps(self, index: int, but: int = -1) -> int:
        """How many cells are empty that the rows before it all fill."""
        others = self.before(index) or [self.neighbour(index)]
        return sum(
            cell == "" and at != but and all(other[at] != "" for other in others)
            for at, cell in enumerate(self.rows[index])
        )

    def group(self, index: int, name: str) -> set[int]:
        """The columns in which a row beside this has that value, in the singular or plural."""
        beside = [self.neighbour(index), *self.rows[index + 1 : index + 2]]
        stem = name.removeprefix("all ").removesuffix("s")
        return {
            at
            for row in beside
            for at, cell in enumerate(row)
            if stem
            and isinstance(cell, str | float | int)
            and text(cell).casefold().removesuffix("s") == stem
        }

    def column(self, at: int, upto: int) -> list[float | None]:
        figures = self.figures.setdefault(at, [])
        figures += (_figure(row[at]) for row in self.rows[len(figures) : upto + 1])
        return figures

    def sums(self, at: int, upto: int) -> tuple[list[float], list[int]]:
        """Running sums and counts of the data, so that many subtotals cost no more than one."""
        sums, counts = self.running.setdefault(at, ([0.0], [0]))
        done = len(sums) - 1
        figures = self.column(at, upto)[done:upto]
        for index in reversed(self.left_out):
            if index < done:
                break
            figures[index - done] = None
        sums[-1:] = accumulate((figure or 0.0 for figure in figures), initial=sums[-1])
        counts[-1:] = accumulate((figure is not None for figure in figures), initial=counts[-1])
        return sums, counts

    def agreeing(self, index: int, mean: bool = False, single: bool = False) -> tuple[int, int]:
        """How many of a row's figures are the sums, or means, of a run of rows above; and how many it has.

        By chance a row may equal the one above it, so a run of one counts only with `single`.
        """
        row, above = self.rows[index], self.neighbour(index)
        own = self.own_figures(index)
        runs = {at: self.sums(at, index) for at in own}
        best, sparse = (0, len(own)), self.lacks(row) or self.gaps(index) > 1
        for start in {0, *(at + 1 for at in self.left_out[-_LEVELS:])}:
            hits = keys = 0
            for at, (sums, counts) in runs.items():
                count, total = counts[index] - counts[start], sums[index] - sums[start]
                if count > (not single):
                    slack = max(_rounding(own[at]) if mean else 0.0, 1e-12 * abs(sums[index]))
                    hit = math.isclose(own[at], total / count if mean else total, rel_tol=1e-9, abs_tol=slack)
                    hits += hit
                    keys += not hit and sparse and row[at] == above[at]  # a group's number
            best = max(best, (hits, len(own) - keys))
        return best


def _rounding(figure: float) -> float:
    """Half the last digit that is written, and at most one per cent."""
    return min(0.5 * 10.0 ** -len(f"{figure:.15g}".partition(".")[2]), abs(figure) / 100)


def _figure(cell: object) -> float | None:
    if isinstance(cell, str) and not re.match(r"\W{0,3}[0-9]", cell):
        return None
    try:
        return parse_number(re.sub(r" ?[a-z]+$", "", cell[:100]) if isinstance(cell, str) else cell)
    except ValueError:
        return None
