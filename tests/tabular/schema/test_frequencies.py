"""Frequencies as PM lists spell them."""

import copy
import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from maintopt.errors import InputError
from maintopt.tabular.read.loading import load_data, load_file
from maintopt.tabular.schema.cell_types import Style
from maintopt.tabular.schema.fields import Interval, OneOrMany, Record, Rows, Text, Time
from maintopt.tabular.schema.frequencies import frequency
from maintopt.tabular.write.saving import workbook_bytes, yaml_bytes
from maintopt.units import parse_time

MONTHS = {
    1: "Monthly|1-MONTHS|1M|M|ежемесячно|Ежемесячный|monatlich|mensual|every month|1 MON|раз в месяц",
    2: "every other month|bimestral|2-monthly",
    3: "Quarterly|3M|3 m|3М|3 months|alle 3 Monate|cada 3 meses|4x/year|1 раз в квартал|каждые 3 месяца",
    6: "Half-yearly|Semi-Annual|6 Monthly|twice a year|0.5 y|раз в полгода|halbjährlich|2 x pro Jahr",
    12: "Annual|YEARLY|1Y|1-YEARS|ежегодно|jährlich|anual|1 JHR|once a year",
    18: "1 y 6 months|1.5 years",
    24: "2Y|2 Yearly|biennial|1 раз в 2 года|2 años",
}
OTHERS = {"78W": 13104, "every 2 weeks": 336, "Fortnightly": 336, "Daily": 24, "30-DAYS": 720, "365 d": 8760}
HOURS = {"500 hrs": 500, "every 500 running hours": 500, "500-HOURS": 500, 730: 730, "8760 h": 8760}
HOURS |= {"1e3": 1000, "2 d 6 h": 54, "500 моточасов": 500, "48:00": 48}
SPELT = [(text, months) for months, texts in MONTHS.items() for text in texts.split("|")]


def read(value, **style):
    return frequency(value, Style(**style))


@pytest.mark.parametrize(("text", "months"), SPELT)
def test_whole_months(text, months):
    found = read(text)
    assert (found, found.months, found.calendar) == (730 * months, months, True)


def test_days_and_weeks_are_calendar_time_and_hours_are_running_time():
    for spellings, calendar in ((OTHERS, True), (HOURS, False)):
        for text, hours in spellings.items():
            assert (read(text), read(text).months, read(text).calendar) == (hours, None, calendar), text


def test_a_bare_number_counts_in_its_headers_unit():
    assert (read(3.0, unit=730).months, read("14", unit=24).calendar) == (3, True)
    assert read("500 h", unit=730) == read(500)


def test_calendar_time_is_scaled_to_the_running_clock():
    assert read("monthly").running_hours(4380) == read(730).running_hours(4380, "calendar") == 365
    assert read(730).running_hours(4380) == read("monthly").running_hours(4380, "running") == 730
    assert len({read("monthly"), read("1 month"), read("730 h"), read("1M")}) == 3


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("bi-weekly", "twice a week or every 2 weeks"),
        ("Bimonthly", "twice a month or every 2 months"),
        ("bi annual", "every 6 months or every 2 years"),
        ("3 weeks or 6 months", "not one frequency"),
        ("1h 30m", "not one frequency"),
        ("5000 km", "running hours"),
        ("as required", "no known frequency"),
        ("hours", "no known frequency"),
        ("0 per year", "no known frequency"),
        ("0M", "not above 0"),
        ("-3 months", "negative"),
        ("1,500-HOURS", "may be 1500 or 1.5"),
    ],
)
def test_what_is_in_doubt_is_refused_with_the_cause(text, cause):
    with pytest.raises(ValueError, match=cause):
        read(text)


class Line(Record):
    name: Text
    every: Interval
    takes: Time = 0.0


class Listing(Record):
    lines: Rows[Line]
    usual: OneOrMany[Interval] = ()


def test_3m_is_no_duration():
    with pytest.raises(InputError, match="minutes or months"):
        load_data({"lines": [{"name": "a", "every": "3M", "takes": "3M"}]}, Listing)


@pytest.mark.parametrize(("name", "write"), [("a.yaml", yaml_bytes), ("a.xlsx", workbook_bytes)])
def test_a_saved_frequency_means_what_it_meant(tmp_path, name, write):
    texts = [*(text for text, _ in SPELT), *OTHERS, *HOURS, "17520 h", "1.125 d", "twice a month", "y"]
    lines = [{"name": str(at), "every": text} for at, text in enumerate(texts)]
    listing = load_data({"lines": lines, "usual": ["ежемесячно", "2Y", 500]}, Listing).value
    (tmp_path / name).write_bytes(write(listing))
    for again in (load_file(tmp_path / name, Listing).value, pickle.loads(pickle.dumps(listing))):
        assert [line.every for line in again.lines] == [read(text) for text in texts]
        assert again.usual == copy.deepcopy(listing).usual


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.floats(1e-3, 1e5), st.sampled_from(["h", "min", "d", "W", "months", "Y", "лет", ""]))
def test_a_duration_keeps_its_hours(count, unit):
    text = f"{count:.6f} {unit}"
    found = read(text)
    again = read(found.text)
    assert float(found) == parse_time(text) == pytest.approx(float(again), rel=1e-9)
    assert (again.calendar, again.months) == (found.calendar, found.months)


@pytest.mark.parametrize(
    ("text", "months"),
    [
        *(
            (text, 6)
            for text in ("1/2-jährlich", "1/2 yearly", "½ year", "halbjährl.", "twice yearly", "2x jährlich")
        ),
        *((text, 3) for text in ("1/4 yearly", "¼-jährlich", "1/4-jährl.", "1/3 months")),
        ("1/2 years", 24),
        ("monatl.", 1),
    ],
)
def test_a_part_of_a_year(text, months):
    read = frequency(text, Style())
    assert (read.months, read.calendar) == (months, True)
    assert frequency(read.text, Style()) == read


@pytest.mark.parametrize("text", ["1/2 year", "1/4 Jahr", "1/2 Y"])
def test_a_fraction_that_may_be_a_count_is_refused(text):
    with pytest.raises(ValueError, match="may be a part of that time"):
        frequency(text, Style())
