"""Small inputs that once gave a wrong number, each with its right one."""

from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import minimize

import maintopt
from tests.tabular.typing_in import refusal, warnings

TABLES, HISTORY = (Path(__file__).parents[2] / "faults" / name for name in ("tables", "history"))


def repairs(path):
    return maintopt.fit_history(path).to_dict()["log"]["work"][0]


def weibull(source, **options):
    result = maintopt.fit_history(source, law="weibull", **options).to_dict()
    return result["fits"][0], result["time_unit"]


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("units-above", {"downtime_cost": 100}),
        ("units-merged-above", {"age": 2400, "failure_cost": 4000}),
        ("units-below", {"downtime_cost": 1234.56}),
    ],
)
def test_units_above_and_below_the_header(name, values):
    case = maintopt.load_case(TABLES / name)
    assert vars(case.file.assets[0]).items() >= {"mean_life": 9000, **values}.items()
    assert not case.warnings


def test_doubtful_cells_are_named():
    assert "9.000 is read as 9, but may be 9000" in str(
        maintopt.load_case(TABLES / "thousands-dot").warnings[0]
    )
    (blank,) = maintopt.load_case(TABLES / "blank-shape").warnings
    assert 'row 2, column "shape": Asset "P-1" has no shape' in str(blank)
    assert "read in hours, which makes them about 43 h" in warnings(
        maintopt.plan(HISTORY / "bare_years.yaml")
    )


def test_a_refusal_opens_with_the_column_that_was_not_read(tmp_path):
    assert (
        'column "Expected life (h)"' in refusal(maintopt.load_case, TABLES / "unknown-column").splitlines()[0]
    )
    (tmp_path / "a.csv").write_text("id,law,Year,Weibull slope,scale\na,weibull,1999,2,900\n")
    said = refusal(maintopt.load_case, {"assets": tmp_path / "a.csv"})
    assert 'column "Weibull slope"' in said.splitlines()[0]


@pytest.mark.parametrize(
    ("path", "count", "hours"),
    [(TABLES / "date-and-time", 4, 6.75), (HISTORY / "tz.yaml", 3, 2), (HISTORY / "sap_time.yaml", 4, 5)],
)
def test_repair_times(path, count, hours):
    assert (repairs(path)["count"], repairs(path)["mean_duration"]) == (count, pytest.approx(hours))


def test_a_trailing_minus_and_a_zero_date():
    mean = (1234.56 + 2500 - 300 + 800 + 12000.5) / 5
    for name, hours in (("trailing-minus", 7), ("zero-date", 6.75)):
        work = repairs(TABLES / name)
        assert (work["count"], work["mean_cost"], work["mean_duration"]) == pytest.approx((5, mean, hours))


@pytest.mark.parametrize("name", ["two_files.yaml", "kind_and_text.yaml"])
def test_four_work_orders_are_used(name):
    assert maintopt.fit_history(HISTORY / name).to_dict()["log"]["used"] == 4


def test_events():
    assert weibull(HISTORY / "event_decimals.csv")[0]["failures"] == 3
    source = {"file": HISTORY / "event_modes.csv", "values": {"event": {"DBE": 1, "OTB": 1, "": 0}}}
    fit, _ = weibull({"history": source})
    assert (fit["failures"], fit["parameters"]["shape"]) == (2, pytest.approx(1.364, abs=1e-3))


def test_entry_is_in_the_unit_of_time():
    assert weibull(HISTORY / "entry_unit.yaml")[0]["parameters"]["shape"] == pytest.approx(2.74, abs=0.005)


def miles_fit():
    ages, failed = np.array([150, 200, 220, 260, 240.0]), np.array([1, 1, 1, 1, 0])

    def misfit(logs):
        shape, scale = np.exp(logs)
        return (
            (ages / scale) ** shape - failed * np.log(shape / scale * (ages / scale) ** (shape - 1))
        ).sum()

    shape, scale = np.exp(minimize(misfit, [1.5, 5.4], method="Nelder-Mead", tol=1e-10).x)
    return shape, 1000 * scale


WORK = {
    "tasks": [{"name": "replace", "duration": 0, "cost": 1}],
    "repairs": [{"name": "fix", "duration": 0, "cost": 5}],
    "policies": [{"name": "age", "cycle": ["replace"]}],
    "plan": {"objective": "cost"},
}
TRUCKS = [
    {"id": "a", "type": "truck", "use_per_year": "20000 miles"},
    {"id": "b", "type": "truck", "use_per_year": "80467.2 km", "hours_per_year": 2000},  # 50,000 miles
]


def test_miles_are_fitted_as_miles_and_a_plan_asks_for_the_use():
    fit, unit = weibull(HISTORY / "miles.yaml")
    assert (unit, fit["parameters"]["scale"]) == ("miles", pytest.approx(miles_fit()[1], rel=1e-5))
    assert 'give asset "a" a use_per_year' in refusal(maintopt.plan, HISTORY / "miles.yaml")


def test_trucks_that_differ_in_use_are_renewed_at_one_mileage():
    shape, scale = miles_fit()
    miles = np.linspace(1, 3e5, 300_000)
    survival = np.exp(-((miles / scale) ** shape))
    best = miles[np.argmin((5 - 4 * survival) / np.cumsum(survival))]
    plan = maintopt.plan({"assets": TRUCKS, "history": HISTORY / "miles.csv", **WORK}).to_dict()
    hours = [row["interval"] for row in plan["steps"][0]["assets"]]
    assert hours == pytest.approx([best * 8760 / 20_000, best * 2000 / 50_000], rel=5e-3)


def test_an_interval_in_miles_is_converted_for_each_asset(tmp_path):
    assets = [truck | {"shape": 2, "scale": "200000 miles"} for truck in TRUCKS]
    case = {**WORK, "assets": assets, "policies": [{**WORK["policies"][0], "interval": "10000 miles"}]}
    assert [asset.scale for asset in maintopt.load_case(case).file.assets] == pytest.approx([87_600, 8000])
    rows = maintopt.plan(case).to_dict()["steps"][0]["assets"]
    assert [row["interval"] for row in rows] == pytest.approx([4380, 400])
    case["assets"] = [
        *assets,
        {"id": "c", "mean_life": 900},
        {"id": "d", "mean_life": 900, "use_per_year": "9 cycles"},
    ]
    said = refusal(maintopt.load_case, case)
    assert 'give asset "c" a use_per_year' in said and 'asset "d" is in cycles' in said


def test_distances_survive_a_copy(tmp_path):
    from maintopt.case.converting import convert
    from maintopt.case.register.schema import CaseFile
    from maintopt.tabular.read.loading import load_file, load_sheets
    from maintopt.tabular.read.typed_cells import read_sheets

    source = tmp_path / "case.yaml"
    source.write_text(
        f"format: 1\nhistory: {HISTORY / 'miles.csv'}\nassets: [{{id: a, use_per_year: 20000 km}}]\n"
        "policies: [{name: p, interval: 15000 km}]"
    )
    files = [load_sheets(read_sheets(source, CaseFile), CaseFile).value]
    for copy in (tmp_path / "copy.yaml", tmp_path / "copy.xlsx"):
        copy.write_bytes(convert(source, copy).content)
        files.append(load_file(copy, CaseFile).value)
    for file in files:
        figures = file.history[0].time, file.assets[0].use_per_year, file.policies[0].interval
        assert list(map(str, figures)) == ["150000 miles", "20000 km", "15000 km"]


def test_lives_in_two_units_are_refused():
    rows = [{"time": "900 km"}, {"time": 800}, {"time": "700 km"}]
    assert "other ages of its group in km" in refusal(maintopt.fit_history, {"history": rows})
    rows = [{"time": f"{age} {unit}", "group": unit} for age in (700, 900) for unit in ("km", "h")]
    assert "one unit at a time" in refusal(maintopt.fit_history, {"history": rows})


@pytest.mark.real_data
def test_failures_and_replacements_in_two_files_give_the_known_fit(real_data):
    def source(name, header, kind):
        return {
            "file": real_data / f"pdm/PdM_{name}.csv",
            "columns": {"asset": ["machineID", header], "type": header, "start": "datetime"},
            "defaults": {"kind": kind},
        }

    orders = [source("failures", "failure", "CM"), source("maint", "comp", "PM")]
    history = {"orders": orders, "failures": ["CM"], "renewals": ["CM", "PM"]}
    window = {"since": "2015-01-01", "until": "2016-01-01"}
    fits = maintopt.fit_history({"history": history | window}, law="weibull").to_dict()["fits"]
    assert [fit["parameters"]["shape"] for fit in fits] == pytest.approx(
        [1.726, 1.620, 1.905, 1.937], rel=2e-3
    )
    assert [fit["parameters"]["scale"] for fit in fits] == pytest.approx([3453, 2850, 4159, 3559], rel=2e-3)
