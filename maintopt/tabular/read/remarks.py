"""Says what was read in a way that the user may not expect."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import median

from maintopt.errors import Place
from maintopt.tabular.read import headers
from maintopt.tabular.read.cells import is_bare, read_cell
from maintopt.tabular.read.findings import Findings
from maintopt.tabular.read.gathering import Gathered
from maintopt.tabular.schema.cell_types import Style
from maintopt.tabular.schema.introspection import ValueType
from maintopt.tabular.schema.sources import Advice
from maintopt.units import HOURS_PER_YEAR, Ambiguous, currency_in, shown

# A bare life or interval outside these is more likely in another unit than in hours.
_FEW_HOURS, _MANY_HOURS = 100, 1000 * HOURS_PER_YEAR
BARE = "no unit beside another:"  # opens the kind of such a warning
SHARED_NAMES = ("type", "group", "asset", "kind", "department", "trade")
_THOUSANDS = re.compile(r"(?<![0-9.,])[1-9][0-9]{0,2}\.[0-9]{3}(?![0-9.,eE])")
_SMALL = ("shape", "sigma", "factor", "ageing", "importance", "crew")  # never in the thousands


def thousands_doubt(
    key: str, value_type: ValueType, cells: Sequence[str], advice: Advice, likely: bool
) -> tuple[str, str]:
    """A cell such as 9.000 that was read with a decimal point, and the warning; else two empty texts.

    Where a decimal point is `likely`, only a column of round thousands is in doubt.
    """
    if not value_type.is_figure or value_type.measure in ("share", "rate") or key in _SMALL:
        return "", ""
    found = [(cell, match[0]) for cell in cells if (match := _THOUSANDS.search(cell))]
    if not found or (likely and not all(digits.endswith("00") for _, digits in found)):
        return "", ""
    cell, digits = found[0]
    return cell, (
        f"{digits} is read as {float(digits):g}, but may be {digits.replace('.', '')}. If it is, take the "
        f"point out. To say that it is a decimal point, {advice('decimal', '.')}."
    )


@dataclass(frozen=True)
class Remarks:
    """On one column, with the values that its cells gave."""

    gathered: Gathered
    key: str
    value_type: ValueType
    style: Style
    texts: Sequence[str]  # the distinct cells of text that could be read
    values: Sequence[object]
    found: Findings

    def place(self, cell: object) -> Place:
        cells = self.gathered.cells[self.key]
        return self.gathered.origin.place(cells.index(cell) if cell in cells else 0, self.key)

    def borrowed_style(self) -> None:
        """Only the other columns settle how this one is written."""
        style = self.style
        own = replace(style, decimal="?" if style.decimal == "," else "", date_order="", yaml=False)
        for cell in self.texts:
            try:
                read_cell(cell, self.value_type, own)
            except Ambiguous as error:
                chosen = error.choices.get(style.date_order or style.decimal, "")
                message = f"{shown(cell)} is read as {chosen}, going by the other columns."
                self.found.problems.warn(message, self.place(cell))
                break
            except ValueError:
                continue

    def thousands(self, advice: Advice) -> None:
        """None of the column's cells proves that its points are decimal points."""
        likely = self.style.yaml or self.style.decimal == "."
        cell, message = thousands_doubt(self.key, self.value_type, self.texts, advice, likely)
        if cell:
            self.found.problems.warn(message, self.place(cell))

    def spellings(self) -> None:
        """Names that rows share, and that differ only as typing does, would part what belongs together."""
        first: dict[str, str] = {}
        for text in self.texts:
            plain = re.sub(r"(?<=\d)\.0$|[.,]$", "", unicodedata.normalize("NFKC", text))
            other = first.setdefault(" ".join(plain.casefold().split()), text)
            # A work order's kind is matched in any letter case.
            if other != text and not (self.key == "kind" and other.casefold() == text.casefold()):
                self.found.problems.warn(
                    f"{shown(text)} and {shown(other)} are read as two names. "
                    "Spell them alike if they are one.",
                    self.place(text),
                )
                return

    def currencies(self) -> None:
        named = {currency_in(cell): cell for cell in self.texts if not (cell[0] + cell[-1]).isdigit()}
        examples = {currency: cell for currency, cell in named.items() if currency}
        if len(examples) > 1:
            first, second, *_ = examples.values()
            message = f"{shown(second)} and {shown(first)} are in different currencies. Convert them to one."
            self.found.problems.error(message, self.place(second))
        for currency, cell in examples.items() if len(examples) == 1 else ():
            self.found.currencies.setdefault(currency, self.place(cell))

    def small_percentages(self) -> None:
        pairs = zip(self.gathered.cells[self.key], self.values, strict=True)
        bare = [value for cell, value in pairs if type(value) is float and "%" not in str(cell)]
        if bare and 0 < max(bare) <= 0.01:
            self.found.problems.warn(
                f"The header says per cent, so {max(bare) * 100:g} is read as {max(bare) * 100:g}%. "
                "If the column holds shares, take the % out of its header.",
                self.gathered.header,
            )

    def absurd_hours(self) -> None:
        """No unit is named for this column of lives or intervals."""
        pairs = enumerate(zip(self.gathered.cells[self.key], self.values, strict=True))
        bare = {n: float(value) for n, (cell, value) in pairs if isinstance(value, float) and is_bare(cell)}
        odd = [index for index, hours in bare.items() if not _FEW_HOURS <= hours <= _MANY_HOURS]
        remedy = "after the number" if self.style.yaml else "in the header"
        if self.key in headers.AGES:  # among many lives, some are short
            if odd and not _FEW_HOURS <= (middle := median(bare.values())) <= _MANY_HOURS:
                self.found.problems.warn(
                    f"These lives name no unit and are read in hours, which makes them about {middle:,.4g} h "
                    f"long. If they are in years, cycles or another unit, name it {remedy}; if not, name h.",
                    self.gathered.header_of(self.key),
                )
            return
        for index in odd:
            length = "short" if bare[index] < _FEW_HOURS else "long"
            self.found.problems.warn(
                f"{shown(bare[index])} has no unit and is read in hours, which is very {length}. If it is in "
                f"days, months, years or another unit, name it {remedy}; if not, name h.",
                self.gathered.origin.place(index, self.key),
            )


def name_bare_columns(
    gathered: Gathered, value_types: Mapping[str, ValueType], units: Mapping[str, str], found: Findings
) -> None:
    """A column with no unit, beside one in days or in thousands, may be meant in that unit too."""
    measured = {
        key: headers.dimension_of(key, value_type)
        for key, value_type in value_types.items()
        if key in gathered.cells
    }
    for key in (key for key in measured if value_types[key].measure in ("time", "money") and not units[key]):
        for other in (other for other in measured if other != key and measured[other] == measured[key] != ""):
            unit = units[other]
            if not unit and key in headers.AGES and other in headers.AGES:  # its cells may name their own
                texts = (cell for cell in gathered.cells[other] if isinstance(cell, str))
                unit = next((cell.lstrip("0123456789., ") for cell in texts if cell[-1:].isalpha()), "")
            if headers.is_scaled(unit, value_types[other].cell_type) and any(
                map(is_bare, gathered.cells[key])
            ):
                theirs = shown(gathered.header_of(other).column or other)
                read = "in hours" if value_types[key].measure == "time" else "as it stands"
                found.problems.warn(
                    f"This column names no unit and is read {read}, though {theirs} is in {unit}. "
                    "Name its unit, whichever it is.",
                    gathered.header_of(key),
                    f"{BARE} {key}",
                )
                break
