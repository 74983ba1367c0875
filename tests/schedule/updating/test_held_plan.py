"""An earlier schedule's plan is held while only the history changes."""

import copy
import datetime as dt
import shutil

import openpyxl
import pytest

import maintopt
from maintopt.report.calendar_file import calendar_bytes
from maintopt.report.views import page_of
from maintopt.report.views.routines.pm_list import download
from maintopt.study.plan.run import choose
from maintopt.study.preparing import prepared
from maintopt.study.routines.review import as_proposed, review_of
from maintopt.study.schedule.updating.calendar import read_previous
from maintopt.study.schedule.updating.held_plan import standing
from tests.schedule.updating.plant import START, dates, order, scheduled

PUMPS = ["P1", "P2"]


def breakdowns(gaps, asset="P1", **more):
    days = [START - dt.timedelta(sum(gaps[: n + 1])) for n in range(len(gaps))]
    return [order(asset, "leak", each, "CM", **more) for each in days]


def with_routines(hours=8000):
    """The meter is the history here: the less a pump runs, the less often its seal is worth changing."""
    readings = [
        {"asset": name, "date": f"{year}-01-01", "reading": reading}
        for name in PUMPS
        for year, reading in ((2026, 0), (2027, hours))
    ]
    seal = {"name": "seal", "action": "renew", "modes": ["seal"], "duration": 2, "cost": 300}
    return {
        "format": 1,
        "assets": [{"id": name, "downtime_cost": 100} for name in PUMPS],
        "modes": [
            {"name": "seal", "shape": 3, "scale": 12_000, "repair_duration": 10, "repair_cost": 2000},
            {"name": "sensor", "mean_life": 50_000, "repair_duration": 1, "repair_cost": 100},
        ],
        "routines": [
            seal | {"current_interval": "3 y", "last_done": "2026-12-01"},
            seal | {"name": "sensor", "modes": ["sensor"], "current_interval": "1 y"},
        ],
        "plan": {"objective": "cost"},
        "history": {"readings": readings},
        "schedule": {"start": START},
    }


def on_policies(gaps, **plan):
    tasks = [{"name": "service", "duration": 2, "cost": 200}]
    orders = [each for name in PUMPS for each in breakdowns(gaps, name)]
    return {
        "format": 1,
        "assets": [{"id": name, "type": "pump", "downtime_cost": 100} for name in PUMPS],
        "tasks": tasks,
        "repairs": [{"name": "rebuild", "duration": 10, "cost": 3000}],
        "policies": [{"name": "service", "cycle": ["service"], "interval": "optimal"}],
        "plan": {"objective": "cost", **plan},
        "history": {"orders": orders, "failures": ["CM"], "renewals": ["CM"]},
        "schedule": {"start": START},
    }


def issued(case, folder, **settings):
    result = maintopt.plan(case, **settings)
    folder.mkdir(exist_ok=True)
    (folder / "schedule.ics").write_bytes(calendar_bytes(result.schedule))
    return result


def frequencies(result, name="seal"):
    found = [each.frequency for row in result.steps[0].rows for each in row.routines if each.name == name]
    return [each and each.months for each in found]


@pytest.fixture(scope="module")
def january(tmp_path_factory):
    folder = tmp_path_factory.mktemp("january")
    result = issued(with_routines(), folder)
    assert (frequencies(result), frequencies(result, "sensor")) == ([6, 6], [None, None])
    return folder


def test_new_history_leaves_the_frequencies_and_tells_what_a_new_plan_would_gain(january):
    case = with_routines(4000)
    held, anew = (maintopt.plan(case, previous=january, replan=each) for each in (False, True))
    assert (frequencies(held), frequencies(anew)) == ([6, 6], [12, 12])
    assert not held.schedule.changes and anew.schedule.changes
    case["routines"][0]["interval"] = "6 months"
    by_hand = maintopt.plan(case).total
    assert held.total == pytest.approx(by_hand) and held.total_bound <= anew.total < by_hand
    assert (held.status, anew.status) == ("feasible", "optimal")
    told = held.summary()
    assert f"change 2 assets, and save {by_hand - anew.total:,.0f} of" in told and "replan=True" in told
    assert "longer time_limit" not in told and "rules require" not in review_of(held).sentences()[0]
    assert "a new one would do it yearly" in held.steps[0].rows[0].routines[0].reason
    assert "is held" in maintopt.schedule_jobs(with_routines(4000), previous=january).summary()


def _third_pump(case):
    case["assets"].append({"id": "P3", "downtime_cost": 100, "hours_per_year": 4000})


def _adopted(case):
    case["routines"] = [case["routines"][0] | {"current_interval": "6 months", "instructions": "Lock out"}]


@pytest.mark.parametrize(
    ("edit", "months", "told"),
    [
        (lambda case: case["assets"][0].update(downtime_cost=101), [12, 6], "rows were changed: P1."),
        (lambda case: case["routines"][0].update(cost=310), [12, 12], "no asset is as it was"),
        (lambda case: case["routines"][0].update(current_interval="2 y"), [12, 12], "made anew"),
        (lambda case: case["routines"][0].update(action="keep", modes=[]), [36, 36], "made anew"),
        (lambda case: case["plan"].update(budget=9000), [12, 12], "such as a budget"),
        (_third_pump, [6, 6, 12], "as they are new: P3."),
        (_adopted, [6, 6], "is held"),
    ],
)
def test_the_users_own_changes_take_effect_where_they_bear(january, edit, months, told):
    edit(case := with_routines(4000))
    result = maintopt.plan(case, previous=january)
    assert frequencies(result) == months and told in result.summary()


def test_a_limit_that_the_history_breaks_is_told_and_one_that_the_user_breaks_is_kept(tmp_path):
    slow, fast = with_routines(4000), with_routines()
    budget = maintopt.plan(fast).steps[0].totals.spend + 1
    assert frequencies(issued(slow, tmp_path, budget=budget)) == [12, 12]
    held = maintopt.plan(fast, budget=budget, previous=tmp_path)
    assert held.steps[0].totals.spend > budget and "breaks the budget" in str(held.warnings)
    fast["assets"][0]["downtime_cost"] = 101
    assert maintopt.plan(fast, budget=budget, previous=tmp_path).steps[0].totals.spend <= budget


@pytest.mark.parametrize(("limit", "broken"), [("budget", "budget"), ("min_availability", "least availab")])
def test_the_held_plan_is_dated_where_the_history_leaves_no_plan_within_the_limits(tmp_path, limit, broken):
    slow, fast = with_routines(2000), with_routines()
    slow["plan"]["frequencies"] = fast["plan"]["frequencies"] = ["2 y"]
    free = maintopt.plan(slow).steps[0].totals
    for case in (slow, fast):
        case["plan"][limit] = free.spend + 1 if limit == "budget" else free.availability - 1e-6
        case["routines"][0]["last_done"] = "2024-06-01"
    before = issued(slow, tmp_path)
    assert before.schedule.jobs
    assert maintopt.plan(fast, previous=tmp_path, replan=True).status == "infeasible"
    held = maintopt.plan(fast, previous=tmp_path)
    assert frequencies(held) == frequencies(before) and dates(held.schedule) == dates(before.schedule)
    assert f"breaks the {broken}" in str(held.warnings) and f"breaks the {broken}" in held.summary()
    assert "no plan within the limits" in " ".join(page_of(held).in_full().decision)
    assert "replan" not in held.summary() and held.to_dict()["status"] == "feasible"
    assert dates(maintopt.schedule_jobs(fast, previous=tmp_path)) == dates(held.schedule)
    assert dates(maintopt.export(fast, "odoo", previous=tmp_path).schedule) == dates(held.schedule)
    fast["assets"][0]["downtime_cost"] = 101  # the user's own change is not papered over
    assert maintopt.plan(fast, previous=tmp_path).status == "infeasible"


def test_a_protections_limit_outranks_the_held_plan(tmp_path):
    slow, fast = with_routines(4000), with_routines()
    for case in (slow, fast):
        case["modes"][1] |= {"protective": True, "max_unavailability": 0.05}
        case["routines"][1]["action"] = "inspect"
    assert frequencies(issued(slow, tmp_path), "sensor") == [12, 12]
    assert frequencies(maintopt.plan(fast, previous=tmp_path), "sensor") == [6, 6]


@pytest.mark.parametrize(
    "plan",
    [
        {},
        {
            "lines": [{"name": "L", "assets": PUMPS, "shared_stops": True}],
            "frequencies": ["2 months", "3 months", "4 months", "1 y"],
        },
    ],
    ids=["free interval", "line"],
)
def test_a_policys_interval_is_held_through_a_new_fit(tmp_path, plan):
    gaps = [20, 200, 230, 180, 210, 250, 190]
    before, previous = scheduled(on_policies(gaps, **plan), tmp_path), read_previous(tmp_path)
    later = maintopt.load_case(on_policies([*gaps, 70, 60, 90, 80], **plan))
    found = standing(anew := choose(*prepared(later)), later, previous)
    held = found.approved
    old, own, new = before.rows[0], held.steps[0].rows[0], anew.steps[0].rows[0]
    assert own.interval == pytest.approx(old.interval) != new.interval and own.failures > old.failures
    assert dates(found.schedule(previous)) == dates(before) and held.total > anew.total
    assert "Planning anew would change 2 assets" in (decision := " ".join(page_of(held).decision))
    assert "replan" not in decision  # the manager's page has no commands


def test_a_rejection_in_the_review_stays_in_the_calendar_until_it_is_taken_back(january, tmp_path):
    def mark(result, text):
        (file := tmp_path / "pm-review.xlsx").write_bytes(download(as_proposed(result))[1])
        sheet = (book := openpyxl.load_workbook(file)).worksheets[0]
        header = next(cell for row in sheet.iter_rows() for cell in row if cell.value == "Reject")
        sheet.cell(header.row + 1, header.column).value = text
        book.save(file)
        return file

    case = with_routines()
    header = "name,action,modes,duration,cost,current_interval,last_done\n"
    lines = "seal,renew,seal,2,300,3 y,2026-12-01\nsensor,renew,sensor,2,300,1 y,\n"
    (tmp_path / "pms.csv").write_text(header + lines, encoding="utf-8")
    case["routines"] = str(tmp_path / "pms.csv")
    shutil.copy(january / "schedule.ics", tmp_path)
    file = mark(maintopt.plan(case), "P2")
    assert frequencies(issued(case, tmp_path, previous=tmp_path)) == [6, 36]
    file.unlink()  # the calendar alone now knows, also through a new plan
    slow = copy.deepcopy(case) | {"history": with_routines(4000)["history"]}
    result = issued(slow, tmp_path, previous=tmp_path, replan=True)
    assert frequencies(result) == [12, 36] and "1 rejected change stays" in result.summary()
    assert {job.asset for job in maintopt.export(slow, "odoo", previous=tmp_path).schedule.jobs} == {"P1"}
    mark(result, None)
    assert frequencies(maintopt.plan(slow, previous=tmp_path)) == [12, 12]
