"""Cycle notation, the ready structures, and a cycle's figures."""

import json
import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from maintopt.case.register.cycles import notation, policy_cycles
from maintopt.case.register.schema import Policy, Task
from maintopt.errors import Problems
from maintopt.study.plan.run import plan
from maintopt.study.schedule.cycles import cycle_figures

NAMES = ("inspection", "current repair", "overhaul")


def tasks_coded(*codes):
    pairs = zip(NAMES, codes, (0, 0.5, 1), strict=True)
    return {
        name: Task(name=name, code=code, duration=1, cost=1, renewal=renewal) for name, code, renewal in pairs
    }


KITS = [tasks_coded(*codes) for codes in ("IRO", "ПТО", "ОТК", [None] * 3)]


def read(tasks=KITS[0], **policy):
    problems = Problems()
    return policy_cycles(Policy(name="p", **policy), tasks, problems), problems


def spelt(text, tasks=KITS[0]):
    ((_, cycle),), problems = read(tasks, cycle=text)
    assert not problems.errors
    return "".join(task.name[0] for task in cycle)


@pytest.mark.parametrize("tasks", KITS)
@pytest.mark.parametrize(
    "text",
    [
        "O-I-I-R-I-I-R-I-I-O",
        "О-П-П-Т1-П-П-Т2-П-П-О",
        " О - П--П – Т 1-П-П—Т2 -П-П-О ",
        "o-п-п-t1-п-п-т2-п-п-0",
        "K-O-O-T-O-O-T-O-O-K",
        "O I I R1 I I R2 I I O",
        "O, I, I, R, I, I, R, I, I, O",
        "О-П-П-Т₁-П-П-Т₂-П-П-О",
    ],
)
def test_notation_is_read_however_it_is_typed(text, tasks):
    assert spelt(text, tasks) == "iiciiciio"


def test_a_list_of_names_is_taken_as_it_stands():
    assert spelt(["overhaul", "inspection", "overhaul"]) == "oio"


def named(**renewals):
    return {name: Task(name=name, duration=1, cost=1, renewal=share) for name, share in renewals.items()}


@pytest.mark.parametrize("names", ["AB", "ABA", "ABB", "AA", "OII"])
def test_a_list_of_short_names_is_not_taken_for_notation(names):
    ((_, cycle),), problems = read(named(A=1, B=0, O=1, I=0), cycle=list(names))
    assert "".join(task.name for task in cycle) == names and not problems.warnings


def test_a_list_of_names_that_looks_like_notation_gets_a_warning():
    ((_, cycle),), problems = read(named(O=1, I=0), cycle=list("OIIO"))
    assert len(cycle) == 4 and "write O-I-I-O" in str(problems.warnings[0])


@pytest.mark.parametrize(("text", "done"), [("M-S-S-M", "SSM"), ("S-M-S", "SMS")])
def test_notation_may_open_with_an_overhaul_of_any_code_that_renews_in_part(text, done):
    assert spelt(text, named(M=0.9, S=0.2)) == done


def test_a_cycle_that_lacks_its_closing_overhaul_gets_it_with_a_warning():
    ((_, cycle),), problems = read(cycle="O-I-R-I")
    assert notation(cycle) == "O-I-R-I-O" and problems.warnings


@pytest.mark.parametrize(
    ("structure", "repairs", "inspections"),
    [("boiler", 3, 8), ("Compressors", 5, 18), ("pump", 5, 18), ("fan", 4, 20), ("metering_pump", 5, 12)],
)
def test_the_ready_structures_have_their_published_counts(structure, repairs, inspections):
    ((_, cycle),), _ = read(structure=structure)
    assert Counter(task.name for task in cycle) == dict(zip(NAMES, (inspections, repairs, 1), strict=True))


@pytest.mark.parametrize(
    ("policy", "words"),
    [
        ({"cycle": "O-I-X-O"}, 'name or code "X"'),
        ({"cycle": "overhual"}, 'Did you mean "overhaul"'),
        ({"cycle": "O" + "-I" * 401 + "-O"}, "The most is 400"),
        ({"structure": "boyler"}, 'Did you mean "boiler"'),
        ({"structure": "fan", "cycle": "O-I-O"}, "not both"),
        ({"inspections": "4..1", "current_repairs": "2"}, "rising range"),
        ({"inspections": "2"}, "also needs current_repairs"),
        ({"inspections": "0..50", "current_repairs": "0..50"}, "narrow the ranges"),
    ],
)
def test_a_bad_cycle_is_refused(policy, words):
    cycles, problems = read(**policy)
    assert not cycles and words in str(problems.errors[0])


@given(st.sampled_from(KITS), st.lists(st.sampled_from(NAMES), min_size=1, max_size=12))
def test_what_is_written_reads_back(tasks, names):
    cycle = tuple(tasks[name] for name in [*names, "overhaul"])
    assert read(tasks, cycle=notation(cycle))[0] == [("", cycle)]


@settings(max_examples=400)
@given(
    st.sampled_from(KITS),
    st.text("OIRKTОПТКРoir0129 -–—→>,;.()x×₁²\t\n\xa0", max_size=16) | st.text(max_size=8),
)
def test_any_text_gives_a_cycle_or_an_error_and_no_letter_is_lost(tasks, text):
    cycles, problems = read(tasks, cycle=text)
    assert bool(cycles) != bool(problems.errors)
    for _, cycle in cycles:
        letters = sum(sign.isalpha() for sign in text.upper().replace("ТР", "Т").replace("КР", "К"))
        assert len(cycle) >= min(letters, 1) and len(cycle) >= (letters - 1) / 2


@pytest.fixture
def planned(tmp_path):
    def run(*policies, asset, induced=0.0):
        figures = zip(NAMES, "IRO", (2, 10, 60), (100, 900, 6000), (0, 0.6, 1), strict=True)
        keys = ("name", "code", "duration", "cost", "renewal")
        case = {
            "format": 1,
            "assets": [{"id": "a", "downtime_cost": 50, **asset}],
            "tasks": [dict(zip(keys, row, strict=True), induced_failure=induced) for row in figures],
            "repairs": [{"name": "repair", "duration": 24, "cost": 4000, "renewal": 0}],
            "policies": [{"name": f"p{number}", **policy} for number, policy in enumerate(policies)],
            "plan": {"objective": "cost"},
        }
        (tmp_path / "case.yaml").write_text(json.dumps(case), encoding="utf-8")
        return plan(tmp_path).steps[0]

    return run


def test_the_best_structure_is_the_best_of_its_range(planned):
    asset = {"shape": 2.5, "scale": 9000, "hidden_share": 0.5}
    free = planned({"inspections": "0..2", "current_repairs": "1..2"}, asset=asset)
    each = [
        planned({"inspections": i, "current_repairs": r}, asset=asset).objective
        for i in range(3)
        for r in (1, 2)
    ]
    assert free.objective == pytest.approx(min(each), rel=1e-4) and max(each) > 1.02 * min(each)


def test_a_cycles_figures_under_a_constant_hazard(planned):
    step = planned(
        {"structure": "boiler", "interval": 730}, asset={"mean_life": 5000, "hours_per_year": 4380}
    )
    (cycle,) = cycle_figures(step.rows)
    assert (cycle.inspections, cycle.current_repairs, cycle.overhauls) == (8, 3, 1)
    assert (cycle.inspection_period, cycle.repair_period, cycle.length, cycle.years) == (730, 2190, 8760, 2)
    assert cycle.failure_free_chance == pytest.approx(math.exp(-8760 / 5000))
    assert cycle.failure_free_time == pytest.approx(5000 * (1 - math.exp(-8760 / 5000)))


def test_the_failure_free_time_agrees_with_a_simulation(planned):
    step = planned(
        {"structure": "boiler", "interval": 1000}, asset={"shape": 2.5, "scale": 6000}, induced=0.02
    )
    (cycle,) = cycle_figures(step.rows)
    random, size = np.random.default_rng(1), 200_000
    age, ran, sound = np.zeros(size), np.zeros(size), np.ones(size, dtype=bool)
    for task in step.rows[0].cycle:
        left = 6000 * ((age / 6000) ** 2.5 + random.exponential(size=size)) ** 0.4 - age
        ran += sound * np.minimum(left, 1000)
        through = sound & (left > 1000)
        sound = through & (random.random(size) > 0.02)
        age = np.where(random.random(size) < task.renewal, 0, age + 1000)
    assert cycle.failure_free_time == pytest.approx(ran.mean(), abs=4 * ran.std() / size**0.5)
    assert cycle.failure_free_chance == pytest.approx(through.mean(), abs=0.005)
