"""What is public stays: the names in format1/surface.yaml, and the meaning of the files beside it.

An addition passes. To promise it too, run `python -m tests.surface`, which adds it to the record.
Never edit the frozen files or take a name from the record: that is the break which these tests are here for.
"""

import re

import pytest

import maintopt
from tests.running import run
from tests.support import MILL
from tests.surface import (
    JSON_ONLY,
    NO_PLAN,
    SURFACE,
    WITH_FILES,
    add_types,
    answer,
    breaks,
    defaults_of,
    figure,
    parameters,
    recorded,
)


@pytest.mark.parametrize("part", SURFACE)
def test_nothing_recorded_is_broken(part):
    assert recorded()[part]
    assert breaks(recorded()[part], SURFACE[part](), [part]) == []


@pytest.mark.parametrize(
    ("later", "broken"),
    [
        (lambda a, b=1, *, c=2: 0, False),
        (lambda a=0, b=1, c=2, d=3, *, e=4: 0, False),
        (lambda a, b=1: 0, True),
        (lambda a, b, *, c=2: 0, True),
        (lambda a, c=2, b=1: 0, True),
        (lambda a, *, b=1, c=2: 0, True),
        (lambda a, /, b=1, *, c=2: 0, True),
        (lambda a, b=1, *, c=2, d: 0, True),
        (None, True),
    ],
)
def test_an_addition_passes_and_a_break_does_not(later, broken):
    then = {"f": parameters(lambda a, b=1, *, c=2: 0)}
    now = {"g": parameters(lambda x: 0)} | ({"f": parameters(later)} if later else {})
    assert bool(breaks(then, now, ["python"])) == broken


@pytest.mark.parametrize(
    ("later", "broken"),
    [(lambda a=1, seed=0, more=2: 0, False), (lambda a, seed=1: 0, True), (lambda a, seed=None: 0, True)],
)
def test_a_changed_default_is_a_break(later, broken):
    then = defaults_of(lambda a, seed=0: 0)
    assert bool(breaks(then, defaults_of(later), ["defaults"])) == broken


@pytest.mark.parametrize(
    ("then", "now", "broken"),
    [
        ([1.5], [2], False),
        ([1.5, None], [2.5], False),
        ([None], ["text"], False),
        ([1.5], ["1.5"], True),
        ([1.5], [1.5, None], True),
        ([2], [2.0], True),
        ([True], [1], True),
        ([[1.5]], [["1.5"]], True),
    ],
)
def test_a_changed_type_is_a_break(then, now, broken):
    then, now = (add_types({"rows": [{"spend": each} for each in values]}, "", {}) for values in (then, now))
    assert bool(breaks(then, now, ["types"])) == broken


@pytest.mark.parametrize("line", [*WITH_FILES, *JSON_ONLY])
def test_the_exit_status(line):
    unusual = {"check missing.yaml": 2, NO_PLAN: 3, "schedule crowded-jobs.yaml": 3}
    assert answer(line)[0].status == unusual.get(line, 0)


@pytest.mark.parametrize(
    ("cause", "status", "error"), [(ZeroDivisionError, 1, "fault"), (KeyboardInterrupt, 130, "interrupted")]
)
def test_the_exit_status_of_a_run_cut_short(monkeypatch, cause, status, error):
    def fail(*_):
        raise cause

    monkeypatch.setattr("maintopt.case.json_schema.file_schema", fail)
    done = run("schema", "--json")
    assert (done.status, done.json["error"]) == (status, error)


PLAN = {
    "status": "optimal",
    "steps.0.objective": 56.85297,
    "steps.0.spend": 11982.94,
    "steps.0.loss": 13697.86,
    "steps.0.limits.2.used": 0.9949592,
    "steps.0.assets.0.policy": "by age",
    "steps.0.assets.0.interval": 17 * 168,
    "steps.0.assets.2.availability": 0.999,  # 999 days up for each one down
    "schedule.status": "optimal",
}
# Plain numbers are those of the first release. The formulas are by hand: each machine or pump is up 10/11.
FIGURES = {
    "plan case.yaml": PLAN,
    "plan case.xlsx": PLAN,
    # The same seed gives the same draws in every release.
    "simulate case.yaml": {"long_run.spend.mean": 11940.6, "long_run.failures.mean": 0.7139},
    "check case.yaml": {"rows.assets": 3, "rows.groups": 1, "rows.strategy_sets": 1, "strategies": 13},
    "check case.xlsx": {"rows.assets": 3, "rows.groups": 1, "rows.strategy_sets": 1, "strategies": 13},
    "plan fitted-case.yaml": {"steps.0.objective": 9091.181, "steps.0.assets.0.interval": 5986.039},
    "model graph.yaml --sweep mending=10,20": {
        "availability": 0.9848831,
        "cost_rate": 0.905475,
        "parameters.interval": 548.8336,
        "variants.repair": "own crew",
    },
    "model components.yaml --at 10": {"unavailability": 1 / 11**2, "mean_down_time": 10 / 2},
    "system system.yaml --at 100": {
        "unavailability": 31 / 11**3,
        "expected_output": 180 * 10 / 11,
        "lole": 6 * (1 + 31 + 331 + 31) / 11**3,
        "with_outages.lole": 6 * (11 + 31 + 331 + 31) / 11**3,
        "mean_life": (5 * 0.01 + 0.1) / (6 * 0.01**2),
        "sizing.target": 0.995,
    },
    "schedule jobs.yaml": {
        "objective": 70**2 + 80**2 + 30**2 + 20**2 + 30**2 + 60**2,
        "jobs.0.start": "2027-01-18",
        "jobs.1.end": "2027-02-07",
    },
    "fit lives.csv --law weibull --at 5000 --ahead 1000": {
        "fits.0.parameters.shape": 2.535157,
        "fits.0.parameters.scale": 9149.138,
        "fits.0.failures": 12,
        "fits.0.observations": 15,
    },
    "fit history.yaml --law weibull": {
        "fits.0.parameters.shape": 4.083123,
        "fits.0.parameters.scale": 7491.06,
        "fits.0.failures": 13,
        "fits.0.observations": 17,
    },
    "fit state-log.yaml": {"availability": 1 - (185 + 246) / 8760, "states.0.stays": 4, "states.1.stays": 11},
}


@pytest.mark.parametrize("line", FIGURES)
def test_a_frozen_file_opens_whole_and_gives_its_figures(line):
    done, _ = answer(line)
    assert done.status == 0, done.err
    found = done.json
    for path, expected in FIGURES[line].items():
        near = expected if isinstance(expected, str) else pytest.approx(expected, rel=1e-5)
        assert figure(found, path) == near, path
    # A column or sheet that is no longer known would bring only a warning, which names its file.
    about_files = [each for each in found["warnings"] if re.search(r"\.(csv|xlsx|yaml)\b", each)]
    assert [each for each in about_files if "by skip" not in each] == []


def test_the_frozen_rolling_mill_gives_the_plan_of_its_release():
    result = maintopt.plan(MILL)
    (step,), first = result.to_dict()["steps"], result.steps[0].rows[0]
    assert (step["objective"], step["spend"]) == pytest.approx((803.2309, 219997.44), rel=1e-5)
    assert (first.name, first.interval) == ("reduced scope / replace element", 912)
    assert (len(step["assets"]), len(result.schedule.jobs)) == (25, 179)
