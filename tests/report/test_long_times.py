import io
import math

import openpyxl
import pytest
from scipy import integrate, optimize

from maintopt import phrases
from maintopt.report import data
from maintopt.report.page import Column, Table
from maintopt.units import format_time
from tests.running import run

LONG_LIFE = """
format: 1
assets: [{id: a, shape: 3.73, scale: 81.1 y}]
tasks: [{name: t, duration: 0, cost: 1}]
repairs: [{name: f, duration: 0, cost: 5}]
policies: [{name: age, cycle: [t]}]
plan: {objective: cost}
"""


def test_a_best_age_of_decades_is_told_in_years(tmp_path):
    def survival(age):
        return math.exp(-((age / 81.1) ** 3.73))

    def cost(age):
        return (5 - 4 * survival(age)) / integrate.quad(survival, 0, age)[0]

    best = f"{optimize.minimize_scalar(cost, bounds=(1, 100)).x:.1f}"
    (tmp_path / "case.yaml").write_text(LONG_LIFE)
    done = run("plan", tmp_path, "--full", "--out", tmp_path / "out")
    assert best == "42.8" and f" {best} 100%" in done.words and "(years)" in done.words
    assert f"{best} years" in done.words and "never" not in done.words
    assert f"({best} years)" in (tmp_path / "out/report.html").read_text(encoding="utf-8")
    header, row = openpyxl.load_workbook(io.BytesIO((tmp_path / "out/plan.xlsx").read_bytes()))["Plan"].values
    assert row[header.index("Interval\n(years)")] == 42.8
    flags = ["--shape", 3.73, "--scale", "81.1y", "--task-cost", 1, "--repair-cost", 5]
    told = run("interval", *flags).words
    assert f"({best} years). " in told and "years) is within 1%" in told


@pytest.mark.parametrize("show", [phrases.time, phrases.span, format_time])
def test_a_long_time_has_its_years(show):
    assert show(375_237) == "375,237 h (42.8 years)"
    assert show(24) == "24 h"


def test_years_are_for_readers_and_not_for_sums_of_hours_or_programs():
    columns = [Column("Interval", "time"), Column("Downtime", "time", "a year"), Column("Stay", "time")]
    table = Table("", columns, [[87_600.0, 87_600.0, 8.0], [None, 1.0, math.inf]])
    assert table.for_readers().rows == [[87_600, 10, 87_600, 8], [None, None, 1, math.inf]]
    assert data.csv_bytes(table).splitlines()[0] == b"interval,downtime,stay"
