"""Numbers and times as they read in a sentence."""

import math

YEAR = 8760.0
LONG = 5 * YEAR  # nobody can picture so many hours, so years stand beside them wherever they are shown
_LONG_UNITS = (("years", YEAR, 1.5), ("months", 730.0, 2.0), ("days", 24.0, 3.0))


def number(value: float, digits: int = 4) -> str:
    """At least `digits` significant digits, and every digit before the point: 12,346 or 0.01235."""
    size = abs(value)
    if size == 0:
        return "0"
    if not 1e-4 <= size < 1e15:
        return f"{value:.{digits}g}"
    text = f"{value:,.{decimals_for(size, digits)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def count(value: float, noun: str = "", plural: str = "") -> str:
    """A whole number, with its noun if one is given: "1 asset", "1,200 assets"."""
    word = noun if value == 1 or not noun else plural or f"{noun}s"
    return f"{value:,.0f} {word}".rstrip()


def money(value: float, currency: str = "") -> str:
    return f"{number(value, 3)} {currency}".rstrip()


def share(value: float) -> str:
    """In per cent, and never rounded to 0% or 100%: 12.5%, 99.87%, 99.99932%."""
    text = percent(value, share_decimals(value))
    return text[:-1].rstrip("0").rstrip(".") + "%" if "." in text and "e" not in text else text


def probability(value: float) -> str:
    """Four significant digits of the value, or of what it lacks of 1."""
    if 0.9 < value < 1:
        return f"{value:.{min(decimals_for(1 - value, 3), 15)}f}".rstrip("0").rstrip(".")
    return number(value)


def hours(value: float) -> str:
    return f"{number(value)} h"


def span(value: float) -> str:
    """A stretch of time where room is short: hours, and years too if it is long."""
    return time(value) if value >= LONG else hours(value)


def time(value: float) -> str:
    """Hours, with a handier unit beside them where there is one: "2,190 h (3 months)"."""
    for name, length, least in _LONG_UNITS:
        if value >= least * length:
            return f"{hours(value)} ({number(value / length, 3 if value >= LONG else 2)} {name})"
    if 0 < value < 0.5:
        return f"{number(value * 60, 3)} min" if value >= 1 / 60 else f"{number(value * 3600, 3)} s"
    return hours(value)


def decimals_for(size: float, digits: int) -> int:
    return max(0, digits - 1 - math.floor(math.log10(size)))


def share_decimals(value: float) -> int:
    room = 100 * min(abs(value), abs(1 - value))
    return 0 if room == 0 else 1 if room >= 10 else max(2, min(decimals_for(room, 2), 13))


def percent(value: float, places: int) -> str:
    room = 100 * min(abs(value), abs(1 - value))
    if 0 < room < 10.0**-places:
        if abs(value) < 1e-6:
            return f"{100 * value:.2g}%"
        if room > 1e-11:  # anything nearer to 1 is rounding noise
            places = decimals_for(room, 1)
    return f"{100 * value or 0:,.{places}f}%"
