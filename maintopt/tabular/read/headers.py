"""Which column a header means, and in which unit."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from functools import cache

from maintopt.tabular.schema.cell_types import CellType
from maintopt.tabular.schema.fields import Record
from maintopt.tabular.schema.introspection import ValueType, columns_of
from maintopt.units import HOURS_PER_YEAR, currency_of, hours_in, meter_of

# The best first. Each serves any record with such a column, unless the record has a column of that very name.
_USUAL = {
    "id": "asset id, asset, equipment id, equipment, tag, asset number, asset no, equipment number, "
    "equipment no, unit id, asset code, asset tag, asset name, equipment name, name, unit, machine, "
    "оборудование, наименование",
    "type": "asset type, equipment type, unit type, class, category, тип",
    "name": "название, наименование",
    "asset": "asset id, equipment id, equipment, tag, оборудование",
    "law": "life law, distribution, life distribution, закон",
    "shape": "weibull shape, shape parameter, beta, weibull beta, weibull β, β, форма",
    "scale": "weibull scale, scale parameter, eta, weibull eta, weibull η, η, characteristic life, масштаб",
    "mean_life": "mttf, mtbf, mean time to failure, mean time between failures, average life, "
    "наработка на отказ",
    "mean_repair": "mttr, mean time to repair, mean repair time, repair time",
    "hidden_share": "hidden, hidden failures, hidden failure share, hidden fraction",
    "importance": "importance weight, criticality, важность",
    "min_availability": "minimum availability, required availability, availability target, "
    "target availability",
    "downtime_cost": "cost of downtime, стоимость простоя",
    "failure_cost": "cost of failure, cost per failure, стоимость отказа",
    "hours_per_year": "hours a year, hours year, annual hours, operating hours per year, "
    "running hours per year",
    "use_per_year": "use a year, usage per year, annual use, annual usage, annual mileage, km per year, "
    "miles per year, cycles per year, starts per year",
    "ageing": "aging",
    "applies_to": "applies, asset type, asset id, asset",
    "duration": "downtime, mttr, repair time, длительность, продолжительность",
    "cost": "price, стоимость, цена",
    "renewal": "renewal probability",
    "detection": "detection probability, probability of detection",
    "false_alarm": "false alarms, false alarm probability",
    "min_interval": "minimum interval",
    "max_interval": "maximum interval",
    "interval": "интервал, периодичность",
    "cycle": "tasks, цикл",
    "description": "asset description, equipment description, bezeichnung, beschreibung, descripción, "
    "описание",
    "instructions": "instruction, work instructions, job instructions, procedure, long text, job steps, "
    "task description, description, langtext, anweisung, arbeitsanweisung, instrucciones, инструкция",
    "parts": "spare parts, spares, parts required, materials, material, ersatzteile, repuestos, запчасти",
    "pm_number": "pm no, pmnum, pm id, pm code, maintenance plan, warpl, wartungsplan",
    "quantity": "qty, count, количество",
    "forced_outage_rate": "for",
}
AGES = ("time", "entry", "lower", "upper")  # points on one asset's clock, which share their unit
_BRACKETED = re.compile(r"(.+?) ?[(\[{]([^()\[\]{}]*)[)\]}][ *:]*")
_OTHER_UNITS = frozenset({"mw", "kw", "gw", "mva", "мвт", "квт"})
_BETWEEN_FAILURES = {"mkbf": "km", "mmbf": "miles", "mdbf": "mileage", "mcbf": "cycles", "mctf": "cycles"}
_PER_CENT = frozenset({"%", "pct", "percent", "per cent", "percentage"})
_NO_UNIT = frozenset({"", "-", "–", "1", "0-1", "0..1", "share", "fraction", "pu", "optional", "required"})
_MULTIPLES = {
    1e3: "k thousand thousands 000 '000 000s 1000 x1000 тыс тысячах tsd tausend t т",
    1e6: "m mn mln mio million millions millionen млн",
}
_MULTIPLE = {word: size for size, words in _MULTIPLES.items() for word in words.split()}


@dataclass(frozen=True)
class Meaning:
    key: str
    unit: str
    rank: int  # 0 for the column's own name; synonyms follow


def words(header: str) -> str:
    """In lower case, with single spaces for underscores and between the parts of CamelCase."""
    header = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", unicodedata.normalize("NFKC", header[:300]))
    return " ".join(header.replace("_", " ").casefold().split())


def squashed(header: str) -> str:
    return re.sub(r"[^\w%$€£₽]", "", words(header))


@cache
def _names(model: type[Record]) -> dict[str, tuple[str, int]]:
    columns, names = columns_of(model), {}
    for key, column in columns.items():
        own = (
            *model.synonyms.get(key, ()),
            *(model.synonyms.get(column.name, ()) if column.name != key else ()),
        )
        # A table of tasks may head its names "task".
        itself = (f"{model.__name__} {key}", model.__name__) if key in ("name", "id") else ()
        for rank, name in enumerate((*own, *itself, *_USUAL.get(key, "").split(", ")), 1):
            if name and (squashed(name) not in names or name in own):
                names[squashed(name)] = key, rank
    return names | {squashed(key): (key, 0) for key in columns}


def meaning(header: str, model: type[Record]) -> Meaning | None:
    names = _names(model)
    if (found := names.get(squashed(header))) and not found[1]:
        return Meaning(found[0], "", 0)
    for name, unit in splits(header):
        if split := names.get(squashed(name)):
            # In "Shape (beta)" the bracket is another name, and no unit.
            again = names.get(squashed(unit), ("",))[0] == split[0] and not _is_unit(unit)
            return Meaning(split[0], "" if again else unit, split[1])
    if found:
        return Meaning(found[0], "" if found[0] == "hours_per_year" else unit_in(header), found[1])
    return None


def caution(header: str, key: str) -> str:
    """A word on a synonym that some registers use in the opposite sense."""
    if key == "importance" and squashed(without_unit(header)) == "criticality":
        return "This is read as importance, where a larger number counts for more. Check that it does."
    return ""


def unit_in(header: str) -> str:
    """The unit that a header names, whatever else it says."""
    if meter_in(header) and not _ratio(bare_unit(header))[1]:  # as in "million cycles"
        return bare_unit(header)
    for _, unit in splits(header):
        return unit
    spelled = [word for word in words(header).split() if len(word) > 2 and hours_in(word) and word[-1] == "s"]
    if abbreviated := _BETWEEN_FAILURES.get(squashed(header)):
        return abbreviated
    if not spelled and not re.search(r"time|durat|hour|zeit|dauer|время", words(header)):
        spelled = [
            word for word in re.findall(r"\w+", words(header).partition("between")[0]) if meter_in(word)
        ]
        if spelled and re.search(r"(?:per|/|\ba) ?(?:year|yr)", words(header)):
            return f"{spelled[0]} per year"
    return spelled[0] if len(spelled) == 1 else ""


def without_unit(header: str) -> str:
    return next((name for name, _ in splits(header)), header)


def splits(header: str) -> list[tuple[str, str]]:
    """The ways to part a header into a name and a unit, the longest unit first."""
    text = words(header)
    if bracketed := _BRACKETED.fullmatch(text):
        name, unit = bracketed[1], bracketed[2].strip()
        # "Cost per day (EUR)" and "MTBF days (estimate)" have a unit outside the bracket too.
        inner = [
            (stem, f"{unit} {rest}" if rest.startswith(("per ", "/")) else rest)
            for stem, rest in _suffixes(name)
            if rest.startswith(("per ", "/")) or not _is_unit(unit)
        ]
        return [*inner, (name, unit)]
    return _suffixes(text)


def _suffixes(text: str) -> list[tuple[str, str]]:
    starts = [match.start() for match in re.finditer(r"(?<=[ ,/])\S|[/%$€£₽]", text) if match.start()]
    parts = [
        (text[:start].strip(" ,").removesuffix(" in"), text[start:].strip(" .")) for start in starts[-6:]
    ]
    return [(name, unit) for name, unit in parts if name and _is_unit(unit)]


def _is_unit(unit: str) -> bool:
    amount, per = _ratio(unit)
    if per and not hours_in(per):
        return False
    known = _multiple(amount)[1] or amount in _PER_CENT | _OTHER_UNITS or (_money(amount) or (0, None))[1]
    return bool(known or (per and amount in ("", "1")) or (len(amount) > 4 and _money(amount)))


def _multiple(amount: str) -> tuple[float, str]:
    """The size and the unit of time or of use in "days", "1000 h" or "kcycles"; else no unit."""
    size, _, word = amount.replace(" of ", " ").rpartition(" ")
    for prefix, multiple in (("k", "k"), ("kilo", "k"), ("mega", "m")):
        rest = word.removeprefix(prefix)
        if not size and rest != word and (meter_of(rest) or rest in ("h", "hours")):
            size, word = multiple, rest
    size = size.rstrip(".").replace(",", "")
    fits = meter_of(word) or (hours_in(word) or 0) >= (1 if size else 1e-9)
    return (_MULTIPLE.get(size, 1.0), word) if fits and (not size or size in _MULTIPLE) else (1.0, "")


def meter_in(unit: str) -> str:
    """The unit of distance or of counted use that `unit` is a multiple of, or ""."""
    return meter_of(_multiple(_ratio(bare_unit(unit))[0])[1]) or ""


def dimension(unit: str) -> str:
    """What a unit measures: time (distance and cycles too), money, share or rate; "" if it is no unit."""
    amount, per = _ratio(unit)
    if not _is_unit(unit) or amount in _OTHER_UNITS:
        return ""
    if per and amount in ("", "1"):
        return "rate"
    if _multiple(amount)[1]:
        return "" if per else "time"
    return "share" if amount in _PER_CENT else "money"


def dimension_of(key: str, value_type: ValueType) -> str:
    """What a column measures, for a unit that is written for several."""
    if key == "hours_per_year":  # its name is its unit
        return ""
    return "time" if key in AGES and value_type.measure == "number" else value_type.measure


def completed(own: str, other: str, cell_type: CellType | None) -> str:
    """A column's own unit, with what a heading adds: "per day" under "k€", or "EUR" under "thousands"."""
    if bare_unit(own) in _NO_UNIT:
        return other
    mine, theirs = _money(_ratio(bare_unit(own))[0]), _money(_ratio(other)[0])
    if (
        cell_type
        and cell_type.measure == "money"
        and mine
        and theirs
        and mine[0] == 1
        and not (mine[1] and theirs[1])
    ):
        return f"{_ratio(other)[0]} {own}" if theirs[0] != 1 else own
    return own


def looks_like_unit(cell: str) -> bool:
    return _is_unit(bare_unit(cell))


def bare_unit(cell: str) -> str:
    return words(cell).strip("()[] ").removeprefix("in ").removeprefix("в ")


def _ratio(unit: str) -> tuple[str, str]:
    amount, *per = re.split(r"/|\bper (?!cent)|\ban? (?=hour|day|week|month|year)", unit, maxsplit=1)
    return re.sub(r"^(?:operating|running|run|calendar|engine|flight) ", "", amount.strip(" ,")), "".join(
        per
    ).strip()


def _money(amount: str) -> tuple[float, str | None] | None:
    """The multiple and the currency of a unit such as "thousand EUR" or "k€"."""
    size, currency = 1.0, None
    for word in re.findall(r"[$€£₽]|[^\s.,$€£₽]+", re.sub(r"\b1[.,' ]000\b", "1000", amount)):
        if word in _MULTIPLE:
            size *= _MULTIPLE[word]
        elif currency_of(word):
            currency = currency_of(word)
        elif word[0] in "kmt" and currency_of(word[1:]):
            size, currency = size * _MULTIPLE[word[0]], currency_of(word[1:])
        elif word not in ("of", "us"):
            return None
    return size, currency


def currency_in_unit(unit: str) -> str | None:
    return (_money(_ratio(bare_unit(unit))[0]) or (1.0, None))[1]


def is_scaled(unit: str, cell_type: CellType | None) -> bool:
    """Whether a figure in this unit is not in hours, or not in single coins."""
    if cell_type and cell_type.measure == "money":
        return (_money(_ratio(bare_unit(unit))[0]) or (1.0, None))[0] != 1
    return differ(unit, "", cell_type)


def differ(unit: str, other: str, cell_type: CellType | None) -> bool:
    try:
        return (factor(unit, cell_type), meter_in(unit)) != (factor(other, cell_type), meter_in(other))
    except ValueError:
        return False


def factor(unit: str, cell_type: CellType | None) -> float:
    """What a bare 1 stands for under this unit, as `Style.unit`. Raises ValueError for a misfit."""
    unit, measure = bare_unit(unit), cell_type.measure if cell_type else "text"
    if measure == "seconds":
        return (hours_in(unit) or 0) * 3600 or 1.0
    if unit in _NO_UNIT or measure not in ("time", "rate", "money", "share", "number", "count", "use"):
        return 1.0
    amount, per = _ratio(unit)
    size, word = _multiple(amount)
    if measure == "use" and (meter_of(word) or not amount) and (not per or hours_in(per)):
        return size * HOURS_PER_YEAR / (hours_in(per) or HOURS_PER_YEAR)
    if cell_type and cell_type.metered and measure == "time" and meter_of(word) and not per:
        return size
    if measure in ("share", "number") and unit in _PER_CENT:
        return 0.01
    if measure in ("number", "count"):
        return 1.0
    if measure == "time" and (hours := hours_in(amount)) and (not per or hours_in(per) == HOURS_PER_YEAR):
        return hours
    if measure == "time" and not per and (hours := hours_in(word)):
        return size * hours
    if measure == "rate" and amount in ("", "1", "failures", "repairs") and (hours := hours_in(per)):
        return hours
    if cell_type and measure == "money" and (money := _money(amount)):
        if not per or (not cell_type.per and per in ("task", "repair", "failure", "job", "time")):
            return money[0]
        if cell_type.per and (hours := hours_in(per)):
            return money[0] * cell_type.per / hours
    examples = {
        "time": "h, min, days, weeks, months or years",
        "rate": "1/h or 1/year",
        "share": "%",
        "use": "km, miles or cycles",
        "money": "a currency, such as EUR or thousand EUR",
    }
    raise ValueError(f'"{unit}" is no unit for this column. Use {examples[measure]}.')
