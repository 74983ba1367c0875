import numpy as np
import pytest
from pytest import approx

from maintopt import fit_life
from maintopt.errors import InputError
from maintopt.study.fit.run import fit_history, fit_pasted
from tests.study.fit.logs import table

# Each file's source is named beside the data. Figures are as text, to keep the digits given.
KNOWN = {
    "power_transformer": ("3.465972", "81.44324", -1698.242754),
    "ball_bearings": ("2.101847", "81.87456", -113.691959),
    "automotive_sae": ("1.154427", "134651.0", -128.973832),
    "meeker_lfp": ("0.200166", "9.476e13", -303.031625),
    "genfan": ("1.05845", "26296.8", None),
    "bearingcage": ("2.03532", "11792.2", None),
}


def fitted(folder, header, rows, **options):
    return fit_history(folder / table(folder, "lives.csv", header, rows), **options)


@pytest.mark.real_data
@pytest.mark.parametrize("name", KNOWN)
def test_known_fits_are_met_to_the_digits_given(real_data, name):
    (fit,) = fit_history(real_data / "life" / f"{name}.csv", law="weibull").to_dict()["fits"]
    shape, scale, log_likelihood = KNOWN[name]
    for key, known in (("shape", shape), ("scale", scale)):
        digits = len(known.partition("e")[0].replace(".", "").lstrip("0"))
        assert float(f"{fit['parameters'][key]:.{digits}g}") == float(known)
    assert log_likelihood is None or fit["log_likelihood"] == approx(log_likelihood, abs=1e-5)


@pytest.mark.real_data
def test_valve_seats_are_read_as_repairable_engines(real_data):
    (group,) = fit_history(real_data / "life" / "valveSeat.csv", law="weibull").to_dict()["groups"]
    found = group["repairable"]
    assert (found["assets"], found["failures"], found["looks_like"]) == (41, 48, "undecided")
    assert found["power_law"]["limits"]["shape"][0] > 1 and found["laplace"]["p_value"] < 0.05
    assert "If they do not, it wears out" in group["verdict"]


def test_a_change_of_unit_rescales_the_times_and_leaves_shape_and_ranking(tmp_path):
    rng = np.random.default_rng(1)
    time, event = 40 + 100 * rng.weibull(2, 40), rng.random(40) < 0.8

    def ranked(unit):
        rows = zip(time * unit, event * 1, time * unit / 9, strict=True)
        return fitted(tmp_path, "time,event,entry", rows).to_dict()["fits"]

    hours = ranked(1)
    assert len(hours) == 5 and [fit["aicc"] for fit in hours] == sorted(fit["aicc"] for fit in hours)
    for unit in (1e-7, 3.6e9):
        for old, new in zip(hours, ranked(unit), strict=True):
            assert new["law"] == old["law"]
            for name, value in old["parameters"].items():
                factor = 1 if name == "shape" else unit
                assert new["parameters"][name] == approx(value * factor, rel=1e-5, abs=0)


def test_every_kind_of_row_in_one_table(tmp_path):
    rows = [
        (700, 1, "", "", 200, 2),
        (900, 0, "", "", "", 3),
        ("", "", "", 600, 200, 1),
        ("", "", 300, 500, "", 1),
        ("", "", 800, "", "", 1),
    ]
    (fit,) = fitted(tmp_path, "time,event,lower,upper,entry,count", rows, law="gamma").to_dict()["fits"]
    upper = [np.nan, np.nan, 600, 500, np.nan]
    same = fit_life(
        [700, 900, 0, 300, 800],
        [1, 0, 1, 1, 0],
        [200, 0, 200, 0, 0],
        "gamma",
        count=[2, 3, 1, 1, 1],
        upper=upper,
    )
    assert (fit["parameters"], fit["failures"], fit["observations"]) == (same.parameters, 4, 8)


def test_results_keep_the_tables_unit_unless_it_has_several(tmp_path):
    years = fitted(tmp_path, "time (years)", [[1], [3]], law="exponential").to_dict()
    mixed = fitted(tmp_path, "time", [["1 d"], ["6 h"]], law="exponential").to_dict()
    assert (years["time_unit"], years["fits"][0]["parameters"]["scale"]) == ("years", approx(2))
    assert (mixed["time_unit"], mixed["fits"][0]["parameters"]["scale"]) == ("h", approx(15))


def test_a_group_that_cannot_be_fitted_is_named_beside_those_that_can(tmp_path):
    rows = [(5, 1, "a"), (9, 1, "a"), (4, 0, "b"), (8, 0, "b")]
    result = fitted(tmp_path, "time,event,group", rows, law="weibull")
    assert [fit["group"] for fit in result.to_dict()["fits"]] == ["a"]
    assert any("b: There is no failure" in str(each) and "Rows 4, 5" in str(each) for each in result.warnings)


@pytest.mark.parametrize(
    ("shape", "ageing", "words"),
    [(3, "wear_out", "can pay"), (1, "not_shown", "will not pay"), (0.5, "early_failures", "will not pay")],
)
def test_the_summary_says_whether_scheduled_renewal_can_pay(tmp_path, shape, ageing, words):
    result = fitted(
        tmp_path, "time", 100 * (-np.log(np.arange(1, 60) / 60)[:, None]) ** (1 / shape), law="weibull"
    )
    assert result.groups[0].ageing == ageing and words in result.summary()


def test_ages_at_each_failure_give_the_power_law_where_repairs_do_not_renew(tmp_path):
    ages = 300 * np.random.default_rng(3).exponential(size=(8, 60)).cumsum(axis=1) ** (1 / 2.5)
    rows = [(asset, age, 1) for asset, own in enumerate(ages) for age in own[own < 1000]]
    result = fitted(tmp_path, "id,time,event", rows + [(asset, 1000, 0) for asset in range(8)], law="weibull")
    assert result.group_fits[0].power_law.parameters == approx({"shape": 2.5, "scale": 300}, rel=0.15)
    assert "looks like minimal repair" in result.summary() and "There is wear-out" in result.summary()


@pytest.mark.parametrize(
    ("header", "rows", "message"),
    [
        ("time", [[0], [5], [7]], r'row 2, column "time".*age zero'),
        ("lower,upper", [(1, 4), (9, 6)], r'row 3, column "upper".*ends before it starts'),
        ("time,entry", [(5, 1), (5, 7)], r'row 3, column "entry"'),
        ("time,event", [(3, 0), (7, 1)], r"row 3: .*rises without limit"),
        ("time,event", [(3, 0), (7, 0)], r"no failure.*Rows 2, 3"),
        ("time,cens", [(3, 0), (7, 1), (9, 0)], "not known which is which"),
        ("time,lower,upper", [(3, 1, 5), (7, "", "")], "both a time and a range"),
        ("time,group", [(3, "a"), (7, "")], r"row 3.*no group"),
        ("asset,date", [("A", "2024-01-01")], "maps the columns"),
    ],
)
def test_a_table_that_cannot_be_fitted_is_refused_with_its_rows(tmp_path, header, rows, message):
    with pytest.raises(InputError, match=message):
        fitted(tmp_path, header, rows)


@pytest.mark.parametrize(
    "text",
    [
        "120\r\n240\r\n\r\n480+\r\n",
        "120 240 480+",
        "120,240,480+",
        "120,0; 240,0; 480,0+",
        "5 d, 240 h, 20 d+",
        "120\t1\n240\t1\n480\t0",
        "Hours\tStatus\n120\tF\n240\tF\n480\tS",
    ],
)
def test_pasted_times(text):
    assert fit_pasted(text, law="exponential").to_frame().scale.item() == approx(420)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" \n", "no times"),
        ("12\nabc\n15", 'row 2: "abc" is not a number'),
        ("0\n5\n7", "row 1: A failure at age zero"),
        ("1,200\n3,400", "1200 or 1.2"),
        ("120 340\n560 910", "more than one number"),
        ("120,1\n340,0", "more than one number"),
    ],
)
def test_pasted_text_is_never_guessed_at(text, message):
    with pytest.raises(InputError, match=message):
        fit_pasted(text)
