import datetime as dt
import random
from contextlib import suppress

import pytest

from maintopt.tabular.schema.dates import date_order, parse_date, parse_moment
from maintopt.units import Ambiguous

SPELLINGS = {
    "%Y-%m-%d": "", "%Y/%m/%d": "", "%Y%m%d": "", "%d %B %Y": "", "%b %d, %Y": "", "%d-%b-%y": "",
    "%A, %B %d, %Y": "", "%d.%m.%Y": "dmy", "%d/%m/%y": "dmy", "%m/%d/%Y": "mdy", "%m-%d-%y": "mdy",
}  # fmt: skip


def test_every_spelling_gives_its_moment_or_is_called_ambiguous():
    draw = random.Random(1)
    for _ in range(3000):
        moment = dt.datetime(1970, 1, 1) + dt.timedelta(minutes=draw.randrange(90 * 525_600))
        spelling, order = draw.choice(list(SPELLINGS.items()))
        text = moment.strftime(
            spelling + draw.choice([" %H:%M", "T%H:%M:%S", " %I:%M %p", "T%H:%M:%S+03:00"])
        )
        assert parse_moment(text, order) == moment
        assert date_order(text) in ("", order)
        with suppress(Ambiguous):
            assert parse_moment(text) == moment


@pytest.mark.parametrize(
    "value", [46391, "46391", "46391,5", "4 января 2027 г.", "4. Januar 2027", "4th Jan 27"]
)
def test_serial_dates_and_other_languages(value):
    assert parse_date(value) == dt.date(2027, 1, 4)


@pytest.mark.parametrize(
    "value", ["2027", 12, "2027-02-30", "31/31/2027", "Jan 2027", "2027-01-04 25:00", True]
)
def test_what_is_no_date_is_refused(value):
    with pytest.raises(ValueError, match="is not a date"):
        parse_date(value)


def test_any_text_gives_a_date_or_a_remedy():
    draw = random.Random(2)
    pieces = [
        "0",
        "1",
        "12",
        "13",
        "31",
        "99",
        "2027",
        "9999",
        *"-/.: T,",
        "-",
        "/",
        "may",
        "pm",
        "24:00",
        "²",
    ]
    for _ in range(20_000):
        text = "".join(draw.choices(pieces, k=draw.randint(0, 8)))
        try:
            assert isinstance(parse_moment(text, draw.choice(["", "dmy", "mdy", "ymd"])), dt.datetime)
        except ValueError as error:
            assert "Write" in str(error), text
