"""Dates and moments as people and spreadsheets write them."""

from __future__ import annotations

import datetime as dt
import re
from functools import lru_cache

from maintopt.units import Ambiguous, shown

_MONTH_NAMES = (
    "january januar janvier enero январь января",
    "february februar février febrero февраль февраля",
    "march märz mrz mars marzo март марта",
    "april avril abril апрель апреля",
    "may mai mayo май мая",
    "june juni juin junio июнь июня",
    "july juli juillet julio июль июля",
    "august août agosto август августа",
    "september septembre septiembre сентябрь сентября",
    "october oktober octobre octubre октябрь октября",
    "november novembre noviembre ноябрь ноября",
    "december dezember décembre diciembre декабрь декабря",
)
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, None)
    if name[:length] != "jui"  # June or July
}
_WEEKDAY = re.compile(r"(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\.?,? ")
# Hours ahead of UTC. CST, IST and BST are left out: each names several zones.
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "cet": 1, "cest": 2, "mez": 1, "mesz": 2}
_ZONES |= {"eet": 2, "eest": 3, "msk": 3, "est": -5, "edt": -4, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}
_CLOCK = re.compile(
    r"(?:t|,? (?:at )?)([0-9]{1,2}):([0-9]{2})(?::([0-9]{2})(?:[.,]([0-9]+))?)?(?: ?([ap])\.?m\.?)?"
    rf" ?({'|'.join(_ZONES)})? ?(?:([-+])(0?[0-9]|1[0-4])(?::?([0-5][0-9]))?)?$"
)
_ZONE_SIGN = re.compile(r":[^-+zugtk:]*[-+zugtk]", re.IGNORECASE)
_ZERO = re.compile(
    r"(?:0+(?:[-/. ]0+){2}|0{8}|0|\. *\.|00[./]01[./]1900|1/0/1900|1900-01-00)(?:[T ]+[0:.]+)?"
)
_NUMERIC = re.compile(r"([0-9]{1,4})([-/. ]) ?([0-9]{1,2})\2 ?([0-9]{1,4})\.?")
_USUAL = re.compile(
    r"([0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4})[ T]([01]?[0-9]|2[0-3]):([0-9]{2})(?::([0-9]{2}))?"
)
_NAMED = re.compile(
    r"(?:([0-9]{1,4})(?:st|nd|rd|th)?(?: of)?[-/. ]*([^\W\d_]+)"
    r"|([^\W\d_]+)[-/. ]*([0-9]{1,2})(?:st|nd|rd|th)?(?![0-9]))"
    r"[-/., ]*([0-9]{1,4})(?: ?г\.?)?"
)
_SERIAL = re.compile(r"(?:[0-9]{5}|2958465)(?:[.,][0-9]+)?")
_SERIAL_DAYS = (10_000, 80_000)  # 1927 to 2119; a smaller number is more likely a year or a count
_LAST_SERIAL = 2_958_465  # a spreadsheet's last day, which exports write for no end
_HINT = "Write it as year-month-day, such as 2027-01-04."


def parse_date(value: object, order: str = "") -> dt.date:
    """The day as it is written: 24:00 still belongs to the day that it ends."""
    day = parse_moment(value, order).date()
    clock = _split(value)[1] if isinstance(value, str) else None
    return day - dt.timedelta(days=1) if clock and clock[1] == "24" else day


def is_zero(value: object) -> bool:
    """Whether this is what SAP, a database or a spreadsheet writes where there is no date."""
    if isinstance(value, str):
        return value.startswith(("0", "1/0", "1900", ".")) and bool(_ZERO.fullmatch(value))
    return value == dt.time() or (value == 0 and not isinstance(value, bool))


def may_have_offset(value: object) -> bool:
    """A quick look, which spares most cells `utc_offset`."""
    if isinstance(value, str):
        return bool(_ZONE_SIGN.search(value))
    return isinstance(value, dt.datetime) and value.tzinfo is not None


def utc_offset(value: object) -> dt.timedelta | None:
    """How far the clock that `value` was read from is ahead of UTC, if it says."""
    if isinstance(value, dt.datetime):
        return value.utcoffset()
    clock = _split(value)[1] if isinstance(value, str) and len(value) <= 60 else None
    if not clock or not (clock[6] or clock[7]):
        return None
    if not clock[7]:
        return dt.timedelta(hours=_ZONES[clock[6]])
    return dt.timedelta(hours=int(clock[8] or 0), minutes=int(clock[9] or 0)) * (-1 if clock[7] == "-" else 1)


def parse_moment(value: object, order: str = "") -> dt.datetime:
    """A date with its time of day, as the clock showed it. `utc_offset` tells which clock.

    `order` is "dmy", "mdy" or "ymd" where it is known. A year of two digits lies between 1969 and 2068.
    """
    if isinstance(value, dt.datetime):
        return value.replace(tzinfo=None)
    if isinstance(value, dt.date):
        return dt.datetime(value.year, value.month, value.day)
    try:
        if isinstance(value, int | float) and not isinstance(value, bool):
            return _from_number(value)
        if isinstance(value, str) and len(value) <= 60:
            return _from_text(value, order)
    except Ambiguous:
        raise
    except (ValueError, OverflowError):
        pass
    zone = re.search(r":[0-9]{2}(?: [AP]M)? ([A-Z]{3,4})$", value[:60]) if isinstance(value, str) else None
    if zone and zone[1].casefold() not in _ZONES:
        raise ValueError(
            f"{shown(value)} has the time zone {zone[1]}, which is not known or names several. Replace "
            "it with its UTC offset, such as -06:00."
        )
    ordered = f" in the order {order}" if order and isinstance(value, str) and date_order(value) else ""
    raise ValueError(f"{shown(value)} is not a date{ordered}. {_HINT}")


def date_order(text: str) -> str:
    """The order of day and month that `text` proves, or "" if it proves none."""
    found = _NUMERIC.fullmatch(_split(text[:60])[0])
    if not found or len(found[1]) > 2:
        return ""
    first, second = int(found[1]), int(found[3])
    if first > 31:
        return "ymd"
    return "dmy" if first > 12 >= second else "mdy" if second > 12 >= first else ""


def _split(text: str) -> tuple[str, re.Match[str] | None]:
    text = " ".join(text.casefold().split())
    if weekday := _WEEKDAY.match(text):
        text = text[weekday.end() :]
    clock = _CLOCK.search(text) if ":" in text else None
    return (text[: clock.start()] if clock else text), clock


def _from_number(number: float) -> dt.datetime:
    if 19_000_101 <= number <= 22_001_231 and number == int(number):
        return dt.datetime.strptime(str(int(number)), "%Y%m%d")
    if 0 <= number - _LAST_SERIAL < 1:
        return dt.datetime(9999, 12, 31)
    if not _SERIAL_DAYS[0] <= number < _SERIAL_DAYS[1]:
        raise ValueError(number)
    return dt.datetime(1899, 12, 30) + dt.timedelta(seconds=round(number * 86_400))


@lru_cache(maxsize=8192)
def _plain_day(text: str, order: str) -> dt.datetime | None:
    try:
        return _from_text(text, order)
    except ValueError:
        return None


def _from_text(written: str, order: str) -> dt.datetime:
    # A long log has few days, so each is read once.
    if (usual := _USUAL.fullmatch(written)) and (day := _plain_day(usual[1], order)):
        return day.replace(hour=int(usual[2]), minute=int(usual[3]), second=int(usual[4] or 0))
    text, clock = _split(written)
    if _SERIAL.fullmatch(text) or re.fullmatch(r"[0-9]{8}", text):
        day = _from_number(float(text.replace(",", ".")))
    elif found := _NUMERIC.fullmatch(text):
        day = _numeric(found[1], found[3], found[4], order, written)
    elif (found := _NAMED.fullmatch(text)) and (month := _MONTHS.get(found[2] or found[3])):
        first, last = found[1] or found[4], found[5]
        day = _day(first, month, last) if len(first) == 4 else _day(last, month, first)
    else:
        raise ValueError(written)
    if not clock:
        return day
    hour, minute, second = (int(part or 0) for part in clock.groups()[:3])
    if clock[5] and hour <= 12:
        hour = hour % 12 + (12 if clock[5] == "p" else 0)
    if (hour, minute, second) == (24, 0, 0):
        return day + dt.timedelta(days=1)
    return day.replace(hour=hour, minute=minute, second=second, microsecond=int(f"{clock[4] or 0:0<6}"[:6]))


def _day(year: str, month: int | str, day: str) -> dt.datetime:
    if len(year) not in (2, 4):
        raise ValueError(year)
    century = 0 if len(year) == 4 else 2000 if int(year) < 69 else 1900
    return dt.datetime(century + int(year), int(month), int(day))


def _numeric(first: str, second: str, last: str, order: str, written: str) -> dt.datetime:
    order = order or date_order(written)
    if len(first) > 2 or (order == "ymd" and len(last) <= 2):
        return _day(first, second, last)
    if order == "mdy":
        return _day(last, first, second)
    if order == "dmy" or int(first) == int(second):
        return _day(last, second, first)
    days = {"dmy": _day(last, second, first), "mdy": _day(last, first, second)}
    raise Ambiguous(shown(written), "date_order", {key: f"{day:%Y-%m-%d}" for key, day in days.items()})
