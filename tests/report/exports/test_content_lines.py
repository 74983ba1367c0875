"""The calendar's lines, as the icalendar library reads them."""

import random
from datetime import UTC, date, datetime

import icalendar
import pytest

from maintopt.report.exports.content_lines import date_line, text_line


def read(line):
    return icalendar.Event.from_ical(b"BEGIN:VEVENT\r\n" + line + b"END:VEVENT\r\n")


def test_any_text_comes_back_from_lines_of_75_octets():
    rng = random.Random(1)
    for size in range(1, 200):
        text = "".join(rng.choices('ab ,;:"\\\nü泵🔧', k=size)) if size % 20 else "\\" * size
        line = text_line("SUMMARY", text)
        assert read(line)["SUMMARY"] == text
        for part in line.split(b"\r\n"):
            assert len(part) <= 75
            assert "\n" not in part.decode()  # each is whole characters too


@pytest.mark.parametrize(
    "moment", [date(2027, 1, 4), datetime(2027, 1, 4), datetime(2027, 11, 4, 6, 30, 5, tzinfo=UTC)]
)
def test_dates_and_times_keep_their_kind(moment):
    assert read(date_line("DTSTART", moment)).decoded("DTSTART") == moment
