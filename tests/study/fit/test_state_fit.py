import pytest
from pytest import approx

from maintopt.errors import InputError
from maintopt.study.fit.run import fit_history
from tests.running import run
from tests.study.fit.logs import at, mapping, table
from tests.support import CASES


def fitted(folder, kind, header, rows, **settings):
    log = {kind: table(folder, "log.csv", header, rows), "up": ["up"], **settings}
    return fit_history(mapping(folder, state_log=log)).to_dict()


def by_state(result, key):
    return {state["name"]: state[key] for state in result["states"]}


def test_daily_readings_give_rates_and_the_deviation_of_the_shares(tmp_path):
    rows = [(at(24 * day), "up" if state == "u" else "down") for day, state in enumerate("uuuduuuuddu")]
    result = fitted(tmp_path, "readings", "date,state", rows[::-1])
    assert by_state(result, "readings") == {"up": 8, "down": 3}
    rates = {way["from"]: way["rate"] for way in result["graph"]["transitions"]}
    assert rates == approx({"up": 2 / (7 * 24), "down": 2 / (3 * 24)})
    assert (result["availability"], result["observed_availability"]) == approx((0.7, 8 / 11))
    assert by_state(result, "deviation_percent") == approx({"up": -3.75, "down": 10})


def test_overlapping_outages_count_once(tmp_path):
    rows = [("down", at(start), at(end)) for start, end in ((2, 18), (3, 16), (17, 20))]
    days = {"since": "2024-01-01", "until": "2024-01-01"}
    result = fitted(tmp_path, "intervals", "state,start,end", rows, between="up", **days)
    assert by_state(result, "time") == {"down": 18, "up": 6}
    assert (result["log"]["used"], result["log"]["merged"]) == (1, 2)


def test_an_interval_with_no_end_lasts_until_the_assets_next(tmp_path):
    rows = [("A", "up", at(0)), ("B", "up", at(4)), ("A", "down", at(10)), ("A", "up", at(13))]
    result = fitted(tmp_path, "intervals", "asset,state,start", rows, until="2024-01-01")
    assert by_state(result, "time") == {"down": 3, "up": 21 + 20}


def test_no_change_is_counted_across_missing_readings(tmp_path):
    rows = [(at(24 * day), state) for day, state in ((0, "up"), (1, "down"), (2, "up"), (9, "down"))]
    result = fitted(tmp_path, "readings", "date,state", rows)
    assert by_state(result, "mean_sojourn") == {"up": 24, "down": 24}
    assert any("1 gap" in warning for warning in result["warnings"])


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([("up", at(0), at(9)), ("down", at(5), at(12))], r"row 3.*at the same time in row 2"),
        ([("up", at(0), at(9)), ("down", at(12), at(9))], r"row 3.*ends before it starts"),
        ([("upp", at(0), at(9)), ("down", at(9), at(12))], 'Did you mean "upp"'),
        ([("up", at(0), at(9))], "no change from one state"),
    ],
)
def test_a_log_that_cannot_be_so_is_refused(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        fitted(tmp_path, "intervals", "state,start,end", rows)


def shares_agree(file, folder):
    fit = run("fit", file, "--json", "--out", folder).json
    model = run("model", folder / "model.yaml", "--json").json
    assert by_state(model, "share") == approx(by_state(fit, "model_share"), rel=1e-8)
    return fit


def test_maintopt_model_reads_the_estimated_graph(tmp_path):
    fit = shares_agree(CASES / "pump-history" / "boiler.yaml", tmp_path)
    assert by_state(fit, "exponential") == {"cleaning": False, "repair": True, "running": True}


@pytest.mark.real_data
def test_the_reactor_workbook_gives_a_model_and_its_offline_days_are_accounted_for(real_data, tmp_path):
    readings = {
        "file": str(real_data / "logs" / "reactor_status.xlsx"),
        "columns": {"asset": "Unit", "time": "ReportDt", "state": "Status"},
    }
    fit = shares_agree(
        mapping(tmp_path, state_log={"readings": readings, "up": ["Online"]}), tmp_path / "out"
    )
    assert by_state(fit, "readings") == {"Offline": 2615, "Online": 34_310 - 2615}
    assert fit["log"]["rows"] == fit["log"]["used"] == 34_310
    assert abs(by_state(fit, "deviation_percent")["Offline"]) < 2
