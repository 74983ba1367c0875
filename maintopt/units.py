"""Numbers, shares, times and rates as people write them. Times are hours throughout.

Every parser gives a finite float, or raises ValueError with a remedy. `decimal` is the decimal mark where
it is known: "." or ",". Left empty, 1.234 has a decimal point and 1,234 is refused; "?" refuses both.
"""

from __future__ import annotations

import datetime as dt
import math
import numbers
import re
import unicodedata

from maintopt import phrases

HOURS_PER_YEAR = 8760.0

_TIME_WORDS = {
    1 / 3600: "s sec secs second seconds с сек секунд секунды",
    1 / 60: "min mins minute minutes minuten minutos минутах мин минут минута минуты",
    1.0: "h hr hrs hour hours std stunde stunden heures horas ч час часа часов часы часах",
    24.0: "d day days tag tage tagen днях сутках jours días dias дн день дня дней дни сут сутки суток",
    168.0: "w wk wks week weeks woche wochen semaines semanas неделях нед неделя недели недель",
    730.0: "mo mos mon mth mths month months monat monate monaten mois meses "
    "месяцах мес месяц месяца месяцев месяцы",
    HOURS_PER_YEAR: "y yr yrs year years annum jahr jahre jahren ans años годах г год года годы лет",
}
_HOURS_IN = {word: hours for hours, words in _TIME_WORDS.items() for word in words.split()}
_UNITS_HINT = "Write a time such as 8 h, 30 min, 3 d, 2 weeks, 6 months or 1 y."

# Use that is counted by a meter and not by the clock.
_METER_WORDS = {
    "km": "km kms kilometre kilometres kilometer kilometers kilometern kilómetros км",
    "miles": "mi mile miles meilen millas",
    "mileage": "mileage odometer distance laufleistung пробег",  # a distance whose unit is not said
    "cycles": "cycles zyklen ciclos циклов циклы циклах",
    "starts": "starts пусков",
    "operations": "operations actuations schaltspiele",
    "strokes": "strokes hübe",
    "landings": "landings",
    "revolutions": "revolutions revs umdrehungen оборотов",
    "tonnes": "tonnes tons tonnen тонн",
}
_METERS = {word: meter for meter, words in _METER_WORDS.items() for word in words.split()}
_KILOMETRES = {"km": 1.0, "miles": 1.609344}

_CURRENCY_WORDS = {
    "$": "$ us$ usd dollar dollars",
    "€": "€ eur euro euros евро",
    "£": "£ gbp",
    "₽": "₽ rub rur руб р рублей",
    "₴": "₴ uah грн",
    "₸": "₸ kzt тг",
    "₹": "₹ inr rs",
    "¥": "¥ ￥ jpy cny rmb",
    "zł": "zł pln",
    "kč": "kč czk",
    "kr": "kr sek nok dkk",
    "r$": "r$ brl",
}
_CURRENCIES = {word: sign for sign, words in _CURRENCY_WORDS.items() for word in words.split()}
_CURRENCIES |= {code: code for code in ("chf", "cad", "aud", "nzd", "zar", "mxn", "try", "huf", "ron", "byn")}

_LONGEST = 100  # characters; it keeps the patterns below quick whatever they are given
_SIGNS = str.maketrans({"−": "-", "–": "-", "’": "'", "\u200e": None, "\u200f": None, "\u200b": None})
_SIGNS |= {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}  # full-width digits and signs
_DIGITS = r"(?:[0-9](?:[0-9.,'_]| (?=[0-9]))*|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?"
_PLAIN = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_AMOUNT = re.compile(rf"([-+]?) ?([^-+0-9.,]*\.?(?<![-+^]\.)) ?([-+]?)({_DIGITS}) ?([^0-9]*)")
_FIRST_NUMBER = re.compile(_DIGITS)
_TIME_PART = re.compile(rf"({_DIGITS}) ?([^\W\d_]+)\.? ?")
_CLOCK = re.compile(r"(?:([0-9]+) days?,? )?([0-9]+):([0-5][0-9])(?::([0-5][0-9](?:[.,][0-9]+)?))?")
_ISO_TIME = re.compile(r"PT(?:[0-9.]+[HMS])+")
_RATE = re.compile(r"(.*?) ?(?:/|\bper |\bв ) ?([^\W\d_]+)\.?")
_DOLLARS = re.compile(r"[-+(]?(?:US)?[$£] ?[1-9][0-9]{0,2},[0-9]{3}\)?")  # never a decimal comma
_SIMPLE = re.compile(r"[0-9]+([.,])[0-9]+")
_EITHER = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")


class Ambiguous(ValueError):
    """Text with two readings. `choices` gives, for each value of `setting`, what the text then means."""

    def __init__(self, text: str, setting: str, choices: dict[str, str], digits: str = "") -> None:
        self.digits = digits  # the part of the text that is in doubt
        self.text, self.setting, self.choices = text, setting, choices
        super().__init__(f"{text} may be {' or '.join(choices.values())}. Write the one that you mean.")


class Usage(float):
    """An age or an interval in distance, cycles or the like. It is no time until `hours` converts it."""

    __slots__ = ("unit",)
    unit: str  # "" for a use a year that is in the unit of whatever it converts

    def __new__(cls, amount: float, unit: str = "") -> Usage:
        usage = super().__new__(cls, amount)
        usage.unit = unit
        return usage

    def __reduce__(self) -> tuple[type[Usage], tuple[float, str]]:
        return Usage, (float(self), self.unit)

    def __str__(self) -> str:
        return f"{self:.15g} {self.unit}".strip()

    def hours(self, per_year: Usage | None, hours_per_year: float, whose: str) -> float:
        """The running hours in which an asset with that use a year covers this."""
        if per_year is None:
            raise ValueError(
                f'"{self.unit}" is no unit of time. To convert it, give {whose} a use_per_year, such as '
                f"20000 {self.unit}."
            )
        units, size = {self.unit, per_year.unit or self.unit}, 1.0
        if units == _KILOMETRES.keys():
            size = _KILOMETRES[self.unit] / _KILOMETRES[per_year.unit]
        elif len(units) > 1 and not units <= {"mileage", *_KILOMETRES}:
            raise ValueError(
                f"This is in {self.unit}, but the use_per_year of {whose} is in {per_year.unit}. Give "
                "both in one unit, or this as a time."
            )
        return float(f"{self * size * hours_per_year / per_year:.15g}")


def shown(value: object) -> str:
    """A value for a message: short, on one line, and text in quotes."""
    if type(value) is float:
        return f"{value:.15g}"
    if isinstance(value, int) and abs(value) > 10**60:  # Python will not write out a very long one
        return "This number"
    text = "".join(c if c.isprintable() else " " for c in str(value)[:61])
    text = text if len(text) <= 60 else text[:57] + "..."
    return f'"{text}"' if isinstance(value, str) and not _PLAIN.fullmatch(text) else text


def hours_in(unit: str) -> float | None:
    """The hours in a unit of time such as "days", or None if it is no such unit."""
    return _HOURS_IN.get(unit.strip().rstrip(".").casefold())


def meter_of(unit: str) -> str | None:
    """One spelling for each unit of distance or of counted use, or None if the word is no such unit."""
    return _METERS.get(unit.strip().rstrip(".").casefold())


def parse_usage(value: object, decimal: str = "") -> Usage | None:
    """A figure that names such a unit, as 15,000 km does; None for any other."""
    if isinstance(value, Usage):
        return value
    if not isinstance(value, str) or len(value) > _LONGEST or value[-1:].isdigit():
        return None
    found = _TIME_PART.fullmatch(_tidy(value))
    if not found or not (meter := meter_of(found[2])):
        return None
    # Nobody reads an odometer to the metre, so 15.000 km is not passed as 15.
    return Usage(_number(found[1], decimal or "?", value), meter)


def currency_of(word: str) -> str | None:
    """One spelling for each currency's sign or code, or None if the word is neither."""
    word = word.strip().rstrip(".").casefold()
    is_sign = len(word) == 1 and unicodedata.category(word) == "Sc"
    return _CURRENCIES.get(word, word if is_sign else None)


def currency_in(text: str) -> str | None:
    """The currency that an amount is written in, if it names one."""
    return currency_of(re.sub(r"[-+−()0-9.,'’\s]", "", re.split("/| per ", text[:_LONGEST])[0]))


def decimal_mark(text: str) -> str:
    """The decimal mark that the first number in `text` proves, or "" if it proves none."""
    if simple := _SIMPLE.fullmatch(text):
        return "" if _EITHER.fullmatch(text) else simple[1]
    if _DOLLARS.fullmatch(text):
        return "."
    found = _FIRST_NUMBER.search(_tidy(text[:_LONGEST]))
    if not found or _EITHER.fullmatch(found[0]):
        return ""
    fits = [mark for mark in ".," if _digits(found[0], mark) is not None]
    return fits[0] if len(fits) == 1 else ""


def parse_number(value: object, decimal: str = "") -> float:
    """A number, perhaps with thousands separators, a per cent sign or a currency."""
    if not isinstance(value, str):
        return _finite(value, value)
    if (plain := _plain(value, decimal)) is not None:
        return plain
    number, unit = _amount(value, decimal)
    if unit == "%":
        return float(f"{number / 100:.15g}")  # 99.9% is exactly the float 0.999
    if unit and not currency_of(unit):
        raise ValueError(f"{shown(value)} is not a number. Write the number alone, such as 1250 or 0.5.")
    return number


def parse_share(value: object, decimal: str = "") -> float:
    """A share from 0 to 1, written as 0.98 or 98%."""
    share = parse_number(value, decimal)
    if isinstance(value, str) and not _SIMPLE.fullmatch(value) and currency_in(value):
        raise ValueError(f"{shown(value)} is money. Write a share, such as 0.98 or 98%.")
    if share < 0:
        raise ValueError(f"{shown(value)} is negative. Write a share from 0 to 1, or from 0% to 100%.")
    if share > 1 and "%" in str(value):
        raise ValueError(f"{shown(value)} is above 100%. Write a share from 0% to 100%.")
    if share > 100:
        raise ValueError(f"{shown(value)} is above 1. Write a share from 0 to 1, or from 0% to 100%.")
    if share > 1:
        raise ValueError(
            f"{shown(value)} is above 1. For {share:g} per cent, write {share:g}% or {share / 100:g}."
        )
    return share


def parse_time(value: object, decimal: str = "", unit: float = 1.0) -> float:
    """Hours, from 8 h, 1 h 30 min or 3:00; a bare number counts in `unit` hours. A time is never negative."""
    hours = _finite(_hours(value, decimal, unit), value)
    if hours < 0:
        raise ValueError(f"{shown(value)} is negative. A time is 0 or more.")
    return hours


def parse_rate(value: object, decimal: str = "", unit: float = 1.0) -> float:
    """Events an hour, from 0.05/h or 2 per year; a bare number counts in each `unit` hours."""
    count, per = split_period(value)
    try:
        rate = _finite(parse_number(count, decimal) / (per or unit), value)
    except Ambiguous:
        raise
    except ValueError:
        raise ValueError(f"{shown(value)} is not a rate. Write one such as 0.05/h or 2 per year.") from None
    if rate < 0:
        raise ValueError(f"{shown(value)} is negative. A rate is 0 or more.")
    return rate


def split_period(value: object) -> tuple[object, float | None]:
    """The amount in text such as 900 EUR/h or 2 per year, and the hours that it is for, if it says."""
    if isinstance(value, str) and len(value) <= _LONGEST and (found := _RATE.fullmatch(_tidy(value))):
        return found[1].removesuffix(" 1"), _unit(found[2], value)
    return value, None


def format_time(hours: float | None) -> str:
    """A time for people to read, to about four figures: "30 min", "2,190 h", "never"."""
    if hours is None or math.isinf(hours):
        return "never"
    if 0 < abs(hours) < 1 / 60:
        return f"{hours * 3600:.3g} s"
    if 0 < abs(hours) < 1:
        return f"{hours * 60:.3g} min"
    if phrases.LONG <= hours < 1e12:
        return phrases.time(hours)
    return f"{hours:,.0f} h" if 1000 <= abs(hours) < 1e12 else f"{hours:.4g} h"


def _tidy(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).translate(_SIGNS).split())


def _plain(text: str, decimal: str) -> float | None:
    """The number, if it has no separator, sign or unit to think about. Most cells have none."""
    if decimal in (",", "?") and "." in text:
        return None
    digits = text.replace(",", ".") if decimal == "," else text
    return _finite(float(digits), text) if len(text) <= _LONGEST and _PLAIN.fullmatch(digits) else None


def _finite(number: object, written: object) -> float:
    if type(number) is float and -1e300 < number < 1e300:
        return number + 0.0
    if isinstance(number, dt.date):
        raise ValueError(
            f"{number:%Y-%m-%d} is a date, not a number. A spreadsheet may have turned the number into one: "
            "format the cell as a number and type it again."
        )
    if type(number) is not float and (isinstance(number, bool) or not isinstance(number, numbers.Real)):
        raise ValueError(f"{shown(written)} is not a number. Write one such as 1250 or 0.5.")
    if not abs(number) < 1e300:  # type: ignore[operator]
        raise ValueError(f"{shown(written)} is not a finite number. Write a number, or leave it empty.")
    return float(number) + 0.0  # the sum turns -0 into 0


def _digits(text: str, mark: str) -> float | None:
    """The number if `mark` is the decimal mark and any separators stand where they should."""
    mantissa, _, exponent = text.lower().partition("e")
    whole, _, fraction = mantissa.partition(mark)
    if fraction and not fraction.isdigit():
        return None
    if whole and not whole.isdigit():
        # Groups of three, or the Indian 12,34,567.
        if not re.fullmatch(r"[1-9]\d{0,2}(\D)(?:(?:\d{3}\1)*|(?:\d{2}\1)+)\d{3}", whole):
            return None
        whole = re.sub(r"\D", "", whole)
    return float(f"{whole or 0}.{fraction}e{exponent or 0}")


def _number(digits: str, decimal: str, written: str) -> float:
    known = decimal in (".", ",")
    if not known and _EITHER.fullmatch(digits):
        if "." in digits and not decimal:
            return float(digits)
        readings = {mark: shown(_digits(digits, mark)) for mark in ".,"}
        raise Ambiguous(shown(written), "decimal", readings, digits)
    for mark in decimal if known else ".,":
        if (number := _digits(digits, mark)) is not None:
            return _finite(number, written)
    example = "1250,5" if decimal == "," else "1250.5"
    mark = f' with the decimal mark "{decimal}"' if known else ""
    raise ValueError(f"{shown(written)} is not a number{mark}. Write it like {example}.")


def _amount(written: str, decimal: str) -> tuple[float, str]:
    """The number in some text, and the word or sign beside it."""
    text = _tidy(written[: _LONGEST + 1])
    if re.fullmatch(r"> ?[0-9].*|[0-9][0-9., ]*\+", text):  # as textbooks mark a suspension
        raise ValueError(
            f"{shown(written)} is a lower bound, not a number. Write one figure. In a table of lives it "
            "marks a survivor: add a column event, with 0 for such rows and 1 for failures."
        )
    if text.startswith("(") and text.endswith(")"):  # an accountant's minus
        text = "-" + text[1:-1].strip()
    text = re.sub(r"^([-+]?\W?)([.,][0-9])", r"\g<1>0\2", text)
    text = re.sub(r"(?<=[0-9])[.,]-(?![0-9])", "", text)  # 900,- is a round sum
    text = re.sub(r"^([^-+]*[0-9][^-+0-9]*?) ?-((?: [^-+0-9]+)?)$", r"-\1\2", text)  # SAP's 300,00-
    found = _AMOUNT.fullmatch(text) if len(written) <= _LONGEST else None
    if not found or (found[1] and found[3]) or (found[2] and (found[5] or not currency_of(found[2]))):
        raise ValueError(f"{shown(written)} is not a number. Write one such as 1250 or 0.5.")
    unit = (found[2] or found[5]).strip()
    if decimal in ("", "?") and currency_of(unit):  # 1.200 € is more likely twelve hundred than 1.2
        decimal = "." if _DOLLARS.fullmatch(text) else "?"
    number = _number(found[4], decimal, written)
    return (-number + 0.0 if "-" in found[1] + found[3] else number), unit


def _unit(word: str, written: object) -> float:
    hours = hours_in(word)
    if hours is None and word.casefold() in ("m", "м"):
        raise ValueError(f"{shown(written)} may be minutes or months. Write min or months.")
    if meter_of(word):
        raise ValueError(f"{shown(written)} is no time, and only a time will do here. {_UNITS_HINT}")
    if hours is None:
        raise ValueError(f"{shown(written)} has no known unit of time. {_UNITS_HINT}")
    return hours


def _scaled(number: float, unit: float) -> float:
    # Dividing keeps 6 min and 0.1 h the same float.
    return number * unit if unit >= 1 else number / round(1 / unit)


def _hours(value: object, decimal: str, unit: float) -> float:
    if type(value) is float:
        return _scaled(value, unit)
    if isinstance(value, Usage):
        value = str(value)
    if isinstance(value, dt.timedelta):
        return value.total_seconds() / 3600
    if isinstance(value, dt.time):
        return value.hour + value.minute / 60 + (value.second + value.microsecond / 1e6) / 3600
    if isinstance(value, dt.datetime) and value.year == 1900 and value.month < 3:
        # A spreadsheet holds 40:00 as a moment in the first days of its calendar.
        return (value - dt.datetime(1899, 12, 31)).total_seconds() / 3600
    if not isinstance(value, str):
        return _scaled(_finite(value, value), unit)
    if (plain := _plain(value, decimal)) is not None:
        return _scaled(plain, unit)
    text = _tidy(value) if len(value) <= _LONGEST else ""
    sign = -1 if text.startswith("-") else 1
    text = text[1:].lstrip() if text[:1] in ("-", "+") else text
    if clock := _CLOCK.fullmatch(text):
        if unit < 1 and not clock[4]:
            raise ValueError(
                f"{shown(value)} may be hours and minutes, or minutes and seconds. Write h:mm:ss."
            )
        days, hours, minutes, seconds = (float((part or "0").replace(",", ".")) for part in clock.groups())
        return sign * (days * 24 + hours + minutes / 60 + seconds / 3600)
    if _ISO_TIME.fullmatch(text):  # as an ods file holds 40:00
        text, decimal = text[2:].replace("M", " min "), "."
    if _FIRST_NUMBER.fullmatch(text):
        return sign * _scaled(_number(text, decimal, value), unit)
    if not text or _TIME_PART.sub("", text):
        raise ValueError(f"{shown(value)} is not a time. {_UNITS_HINT}")
    parts = [
        (_number(digits, decimal, value), _unit(word, value)) for digits, word in _TIME_PART.findall(text)
    ]
    return sign * sum(_scaled(*part) for part in parts)
