"""The page gives the command line's results, in words that need no command line."""

import html
import io
import re
import zipfile
from datetime import date, timedelta
from itertools import accumulate
from pathlib import Path

import pytest

from maintopt import plan
from maintopt.study.starter import EXAMPLE
from maintopt.web.calculators import CALCULATORS
from tests.running import run
from tests.support import CASES, REFERENCE
from tests.test_advice import TERMINAL
from tests.web.serving import assert_same_but_for_advice, cells_of, files_in, rows_of, set_setting, words


def text_of(answer):
    markup = re.sub(r"<script.*?</script>", "", answer["html"], flags=re.S)
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", markup)).split())


def examples(name):
    fields = (field for group in CALCULATORS[name].groups for field in group.fields)
    return {field.name: field.example for field in fields}


@pytest.mark.parametrize("case", [CASES / "ieee-rts", CASES / "drive-complex", REFERENCE / "drives.yaml"])
def test_the_plan_is_that_of_the_files(client, case):
    draft = client.open(files_in(case) if case.is_dir() else {case.name: case.read_bytes()})
    (step, *_) = plan(case).to_dict()["steps"]
    shown = client.done("plan", {"draft": draft})["snapshot"]["assets"]
    assert {name: taken[1:] for name, taken in shown.items()} == {
        row["asset"]: [row["interval"], row["spend"], row["downtime"]] for row in step["assets"]
    }


def test_lives_from_another_systems_log_give_the_plan_of_the_files(client, tmp_path):
    days = accumulate([0, 150, 210, 95, 180, 240, 130, 200, 170, 60, 220, 190, 160])
    log = [f"pump;{date(2020, 1, 13) + timedelta(day):%d.%m.%Y};PM01" for day in days]
    (tmp_path / "log.csv").write_text("\n".join(["Equipment;When;Order type", *log]))
    (tmp_path / "case.yaml").write_text(
        "format: 1\n"
        "assets: [{id: pump}]\n"
        "tasks: [{name: service, duration: 2, cost: 10}]\n"
        "repairs: [{name: exchange, duration: 30, cost: 100}]\n"
        "policies: [{name: serviced, cycle: [service]}]\n"
        "history:\n"
        "  orders: {file: log.csv, columns: {asset: Equipment, start: When, kind: Order type}}\n"
        "  failures: [PM01]\n"
        "  renewals: [PM01]\n"
    )
    answer = client.done("plan", {"draft": client.open(files_in(tmp_path))})
    assert answer["snapshot"]["assets"]["pump"][1] == plan(tmp_path).steps[0].rows[0].interval
    assert not TERMINAL.search(text_of(answer))


def test_a_plan_with_a_schedule_gives_the_command_lines_files(client, tmp_path):
    assert run("plan", EXAMPLE, "--out", tmp_path).status == 0
    token = client.done("plan", {"draft": client.example()})["token"]
    files = dict(client.download(f"results/{token}/file/{kind}") for kind in ("workbook", "jobs", "calendar"))
    assert_same_but_for_advice(files["plan.xlsx"], (tmp_path / "plan.xlsx").read_bytes())
    assert files["jobs.csv"] == (tmp_path / "jobs.csv").read_bytes()
    assert client.download(f"results/{token}/file/sheets")[1] == (tmp_path / "work-sheets.html").read_bytes()
    packed = zipfile.ZipFile(io.BytesIO(client.download(f"results/{token}/file/maximo")[1]))
    assert packed.read("maximo-jobs.csv").count(b"\n") == files["jobs.csv"].count(b"\n")
    assert b"SITEID" in packed.read("read-first.html")
    assert "has no stops" in words(client.ask(f"results/{token}/file/stops"))
    events = re.compile(rb"^(?:UID|DTSTART).*", re.M)
    assert (
        events.findall(files["schedule.ics"])
        == events.findall((tmp_path / "schedule.ics").read_bytes())
        != []
    )


def test_a_case_without_a_schedule_section_still_gets_dates(client):
    draft = client.example()
    rows_of(draft, "settings")[:] = [row for row in rows_of(draft, "settings") if "schedule" not in row[0]]
    token = client.done("plan", {"draft": draft})["token"]
    dated = client.done(f"results/{token}/schedule")
    assert "feed pump 1" in text_of(dated)
    assert b"BEGIN:VEVENT" in client.download(f"results/{dated['token']}/file/calendar")[1]


def test_the_new_plan_stands_beside_the_last(client):
    draft = client.example()
    last = client.done("plan", {"draft": draft})["snapshot"]
    assert "changes the strategy or interval of no asset" in text_of(
        client.done("plan", {"draft": draft, "last": last})
    )
    set_setting(draft, "plan.budget", "24000")
    rows_of(draft, "assets")[-1][0] = "<b>new</b> fan"
    new = client.done("plan", {"draft": draft, "last": last})
    saved = last["totals"]["spend"] - new["snapshot"]["totals"]["spend"]
    assert "Budget, EUR a year 30,000 24,000 -6,000" in text_of(new)
    assert f"spends {saved:,.0f} EUR less" in text_of(new)
    assert "<b>new</b> fan not in the case" in text_of(new)
    assert "<b>new</b>" not in new["html"]


def test_a_budget_that_is_too_low_comes_with_one_that_works(client):
    draft = set_setting(client.example(), "plan.budget", "100")
    refused = client.done("plan", {"draft": draft})
    assert (refused["answered"], refused["snapshot"]) == (False, None)
    assert "no plan to give dates to" in words(client.ask(f"results/{refused['token']}/file/calendar"))
    set_setting(draft, "plan.budget", str(refused["least_budget"]))
    assert client.done("plan", {"draft": draft})["answered"]


def test_an_asset_shows_its_curves_and_every_strategy_it_can_be_pinned_to(client):
    draft = client.example()
    assets = rows_of(draft, "assets")
    for row in assets:
        row.append({"id": "pinned_policy", "compressor": "quarterly service"}.get(row[0], ""))
    token = client.done("plan", {"draft": draft})["token"]
    answer = client.done(f"results/{token}/asset", {"asset": "compressor"})
    assert assets[answer["row"] - 1][0] == "compressor"
    assert answer["policy"] == {
        "names": [row[0] for row in rows_of(draft, "policies")[1:]],
        "now": "quarterly service",
        "pin": "quarterly service",
    }
    assert 'class="chart"' in answer["html"]
    assert "no asset" in words(client.ask(f"results/{token}/asset", {"asset": "boiler"}))


@pytest.mark.parametrize(
    "path",
    ["plan", *(f"study/{name}" for name in ("compare", "frontier", "sensitivity", "simulate", "forecast"))],
)
def test_every_study_has_a_view_that_sends_nobody_to_a_terminal(client, path):
    answer = client.done(path, {"draft": client.example()})
    assert "What to do next" in text_of(answer)
    assert not TERMINAL.search(text_of(answer))
    assert cells_of(client.download(f"results/{answer['token']}/file/workbook")[1])


@pytest.mark.parametrize("name", CALCULATORS)
def test_a_calculator_works_as_it_is_first_shown(client, name):
    answer = client.done(f"calculate/{name}", examples(name))
    assert answer["answered"]
    assert not TERMINAL.search(text_of(answer))


def test_the_calculators_give_known_values(client):
    # Age replacement, Weibull 2.5 and 1000 h, 1 against 5: 493.047 h.
    ages = {"shape": "2.5", "scale": "1000", "task_duration": "1", "repair_duration": "5"}
    assert "every 493 h" in text_of(client.done("calculate/interval", ages))
    # Two of three machines that each work 90% of the time: 0.9^3 + 3 x 0.9^2 x 0.1.
    station = {"machines": "3", "needed": "2", "failure_rate": "0.01", "repair_rate": "0.09"}
    assert "97.2%" in text_of(client.done("calculate/station", station))
    # An exponential mean is all the time over the failures: 2,469 / 2.
    lives = {"times": "400\n1000\n1069+", "law": "exponential"}
    assert re.search(r"1,23[45]", text_of(client.done("calculate/life-fit", lives)))


@pytest.mark.parametrize(
    ("name", "field"),
    [
        (name, field.name)
        for name, calculator in CALCULATORS.items()
        for group in calculator.groups
        for field in group.fields
        if not (field.choices or field.lines)
    ],
)
def test_a_bad_figure_is_placed_at_its_field(client, name, field):
    problems = client.ask(f"calculate/{name}", examples(name) | {field: "soon"})["problems"]
    assert field in [problem["key"] for problem in problems]


def test_a_number_that_may_be_read_two_ways_is_to_be_typed_again(client):
    budget = client.ask("plan", {"draft": set_setting(client.example(), "plan.budget", "30,000")})
    assert "may be 30000 or 30. Type the one that you mean." in words(budget)
    cost = client.ask("calculate/interval", examples("interval") | {"task_cost": "1,400"})
    assert words(cost).endswith("may be 1400 or 1.4. Type the one that you mean.")


def test_a_users_name_is_never_reworded(client):
    draft = client.example()
    rows_of(draft, "assets")[1][0] = "Run maintopt plan --time-limit"
    assert "Run maintopt plan --time-limit" in text_of(client.done("plan", {"draft": draft}))


@pytest.mark.parametrize(
    "path",
    ["plan", *(f"study/{name}" for name in ("compare", "frontier", "sensitivity", "simulate", "forecast"))],
)
def test_a_refusal_and_its_download_send_nobody_to_a_terminal(client, path):
    draft = set_setting(set_setting(client.example(), "plan.budget", "100"), "plan.intervals", "min_cost")
    answer = client.done(path, {"draft": set_setting(draft, "plan.min_availability", "99.999%")})
    workbook = cells_of(client.download(f"results/{answer['token']}/file/workbook")[1])
    assert not TERMINAL.search(f"{text_of(answer)} {workbook}")
    assert not TERMINAL.search(words(client.ask(path, {"draft": set_setting(draft, "plan.budget", "1,000")})))


def test_advice_names_the_pages_own_views_and_fields(client):
    plan = client.done("plan", {"draft": client.example()})
    assert "The Frontier view shows other budgets" in text_of(plan)
    dates = text_of(client.done(f"results/{plan['token']}/schedule"))
    assert "Downloads view" in dates and not TERMINAL.search(dates)
    assert 'or else "Mean life"' in words(client.ask("calculate/interval", {"shape": "2"}))


def test_many_problems_of_a_kind_are_told_once_and_each_marks_its_cell(client):
    draft = client.example()
    header, *rows = rows_of(draft, "assets")
    for row in rows:
        row[header.index("shape")] = "steep"
    problems = client.ask("check", {"draft": draft})["problems"]
    assert [(each["row"], each["column"]) for each in problems] == [(row, "shape") for row in range(2, 8)]
    (told,) = [each["told"] for each in problems if each["told"]]
    assert told.endswith("There are 6 like this, in rows 2, 3, 4, 5, 6 and 1 more.")


def test_the_spares_view_takes_a_budget_of_its_own(client):
    case = Path(__file__).parents[1] / "study" / "spares" / "pumps.yaml"
    draft = client.open({case.name: case.read_bytes()})
    answer = client.done("study/spares", {"draft": draft, "stock_budget": "1000"})
    assert "worth 900 EUR of a budget of 1,000" in text_of(answer) and not TERMINAL.search(text_of(answer))
    assert "no parts" in words(client.ask("study/spares", {"draft": client.example()}))
