"""What a log leaves unsaid is pointed out, and the remedy works when it is followed."""

import pytest
from pytest import approx

from maintopt import fit_history
from maintopt.cli import main
from maintopt.errors import InputError
from tests.study.fit.logs import at, mapping, table, warned

STARTS = (1000, 3000, 4500, 7000)


def fitted(folder, header="note", cells="|||", *, edit=lambda rows: None, **source):
    """Four failures of 6 h."""
    rows = [["P1", "CM", at(t), at(t + 6), cell] for t, cell in zip(STARTS, cells.split("|"), strict=True)]
    edit(rows)
    file = folder / table(folder, "log.csv", f"asset,kind,start,end,{header}", rows)
    history = {"failures": ["CM"], "renewals": ["CM"], "as_new": "2024-01-01", "since": "2024-01-01"}
    return fit_history({"history": history | {"orders": {"file": str(file), **source}, "law": "exponential"}})


def mttr(result):
    return result.to_dict()["log"]["assets"][0]["mttr"]


@pytest.mark.parametrize("word", ["CAN", "Cancelled", "TECO DLFL"])
def test_cancelled_work_orders_are_pointed_out_though_a_mapping_ignores_their_column(tmp_path, word):
    cells, mapped = f"CLOSE|{word}|CLOSE|CLOSE", {"asset": "asset"}
    assert f'skip: {{"Status": ["{word}"]}}' in warned(fitted(tmp_path, "Status", cells, columns=mapped))
    result = fitted(tmp_path, "Status", cells, skip={"Status": [word]})
    assert result.fits[0].failures == 3 and "as cancelled" not in warned(result)


def test_unread_downtime_is_pointed_out(tmp_path):
    assert 'columns: {duration: "Ausfalldauer"}' in warned(fitted(tmp_path, "Ausfalldauer", "2|2|2|2"))
    assert mttr(fitted(tmp_path, "Ausfalldauer", "2|2|2|2", columns={"duration": "Ausfalldauer"})) == approx(
        2
    )


@pytest.mark.parametrize(("kind", "named"), [("EM", True), ("", True), ("Inspection", False)])
def test_a_kind_that_may_be_a_failure_is_not_set_aside_in_silence(tmp_path, kind, named):
    def edit(rows):
        rows[1][1] = kind

    assert ("which failures does not list" in warned(fitted(tmp_path, edit=edit))) == named


def zoned(start, end):
    def edit(rows):
        for row in rows:
            row[2:4] = f"{row[2]} {start}", f"{row[3]} {end}"

    return edit


@pytest.mark.parametrize(
    ("start", "end", "hours"), [("CET", "CET", 6), ("EST", "EDT", 5), ("MESZ", "UTC", 8)]
)
def test_time_zones_by_name(tmp_path, start, end, hours):
    assert mttr(fitted(tmp_path, edit=zoned(start, end))) == approx(hours)


def test_a_name_of_several_zones_is_refused_as_such(tmp_path):
    with pytest.raises(InputError, match=r"time zone CST.*UTC offset"):
        fitted(tmp_path, edit=zoned("CST", "CST"))


def test_a_downtime_column_of_zeros_does_not_outrank_the_dates(tmp_path):
    result = fitted(tmp_path, "duration", "0|0|0|0")
    assert mttr(result) == approx(6) and "taken as not filled in" in warned(result)
    assert mttr(fitted(tmp_path, "duration", "0|0|0|0", columns={"end": None})) == 0
    assert mttr(fitted(tmp_path, "duration", "0|4|0|4")) == approx(2)


@pytest.mark.parametrize("day", ["1980-01-01", "2000-01-01"])
def test_a_start_on_some_old_new_years_day_is_a_placeholder(tmp_path, day):
    def edit(rows):
        rows[2][2] = day

    result = fitted(tmp_path, edit=edit)
    assert result.fits[0].failures == 4 and f"{day} is a placeholder" in warned(result)


def test_labour_hours_that_cannot_be_read_refuse_no_log(tmp_path):
    result = fitted(tmp_path, "Labour hours", "3|2 men|n/a|-1")
    assert result.fits[0].failures == 4 and "cannot be read in 3 work orders" in warned(result)
    source = mapping(tmp_path, history={"orders": "log.csv", "failures": ["CM"]})
    assert main(["convert", str(source), str(tmp_path / "copy.yaml")]) == 0
    assert (tmp_path / "copy.yaml").read_text().count("labour_hours") == 1
