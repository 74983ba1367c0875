import csv

import pytest
from pytest import approx

from tests.running import run
from tests.study.fit.logs import table
from tests.support import CASES

CASE = CASES / "pump-history"


def test_json_holds_the_fixed_keys_best_first():
    fits = run("fit", CASE / "seals.csv", "--json").json["fits"]
    assert {"group", "law", "parameters", "log_likelihood", "failures", "observations"} <= set(fits[0])
    assert (fits[0]["failures"], fits[0]["observations"], fits[-1]["law"]) == (11, 18, "exponential")
    assert fits[-1]["parameters"]["scale"] == approx(188_550 / 11)


def test_remaining_life_at_the_ages_asked_for():
    result = run(
        "fit", CASE / "seals.csv", "--shape", 1, "--at", "0,5000", "--ahead", 188_550 / 11, "--json"
    ).json
    by_age = result["groups"][0]["remaining_life"]["by_age"]
    assert [(row["age"], row["conditional_survival"]) for row in by_age] == [
        (0, approx(0.3678794)),
        (5000, approx(0.3678794)),
    ]


def test_the_terminal_names_the_method_and_what_does_not_apply():
    words = run("fit", CASE / "seals.csv").words
    for part in ("likelihood ratio", "No chi-squared test applies", "Remaining life", "maintopt plan"):
        assert part in words


def test_the_files_give_charts_and_the_outcome_of_every_row(tmp_path):
    assert run("fit", CASE, "--law", "weibull", "--out", tmp_path).status == 0
    with (tmp_path / "log_rows.csv").open(encoding="utf-8-sig") as file:
        numbers = [int(row["row"]) for row in csv.DictReader(file)]
    assert numbers == list(range(2, len((CASE / "work-orders.csv").read_text().splitlines()) + 1))
    assert "Weibull probability paper" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_plans_report_shows_the_evidence(tmp_path):
    done = run("plan", CASE, "--full", "--out", tmp_path)
    assert "How sure the best intervals are" in done.words
    assert "Weibull probability paper" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_ranges_with_late_entry_in_many_groups_are_drawn(tmp_path):
    rows = [(group, 10 * n, 10 * n + 15, 5) for group in "abcd" for n in range(1, 6)] + [("e", 9, "", 0)]
    file = tmp_path / table(tmp_path, "lives.csv", "group,lower,upper,entry", rows)
    done = run("fit", file, "--law", "lognormal", "--out", tmp_path / "out")
    assert "4 of 5 groups are fitted" in done.words and "not fitted" in done.words
    assert "Turnbull" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--law", "gama"], 'Did you mean "gamma"'),
        (["--shape", "0"], "--shape"),
        (["--shape", "steep"], "--shape"),
        (["--law", "exponential", "--shape", "2"], "no shape to fix"),
        (["--at", "-1"], "--at"),
    ],
)
def test_a_bad_flag_is_status_2(flags, message):
    done = run("fit", CASE / "seals.csv", *flags)
    assert done.status == 2 and message in done.words
