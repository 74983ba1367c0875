import datetime as dt

import pytest

from maintopt.case.system.file import load_system
from maintopt.errors import InputError
from maintopt.system.adequacy import Outage

PUMP = {"id": "pump", "quantity": 2, "capacity": 10, "mean_life": 900, "mean_repair": 100}
LOAD = {"load": [10] * 10, "load_step": "1 d", "load_start": "2027-01-01"}


def read(unit=None, **settings):
    return load_system({"format": 1, "units": [PUMP | (unit or {})], **settings})


@pytest.mark.parametrize(
    "figures",
    [
        {"failure_rate": 1 / 900, "repair_rate": "0.24 per day"},
        {"scale": "37.5 d", "shape": 1, "mean_repair": 100},
        {"mean_life": 900, "availability": "90%"},
        {"mean_repair": 100, "forced_outage_rate": 0.1},
        {"law": "gamma", "shape": 3, "scale": 300, "repair_rate": 0.01},
        {"law": "lognormal", "shape": 1, "mean_life": 900, "mean_repair": 100, "availability": 0.9},
    ],
)
def test_any_two_of_life_repair_and_availability_fix_the_third(figures):
    system = load_system({"format": 1, "units": [{"id": "a", **figures}]})
    (machine,) = system.group.members
    assert (machine.life.moments[0], machine.mean_repair) == pytest.approx((900, 100))
    assert system.warnings == ()


def test_an_availability_of_many_nines_keeps_its_unavailability():
    system = load_system({"format": 1, "units": [{"id": "a", "availability": 0.999999999999}]})
    assert system.group.members[0].probabilities.down == 1e-12


def block(name, **more):
    return {"name": name, **more}


def job(asset="pump", start="2027-01-02", end="2027-01-03"):
    return {"asset": asset, "start": start, "end": end}


@pytest.mark.parametrize(
    ("unit", "settings", "key", "words"),
    [
        ({"failure_rate": 0.1}, {}, "mean_life", "Keep one"),
        ({"repair_rate": 0.1}, {}, "mean_repair", "Keep one"),
        ({"mean_life": None}, {}, "failure_rate", "has no life"),
        ({"mean_life": None, "failure_rate": 0.1, "shape": 2}, {}, "failure_rate", "give scale or mean_life"),
        ({"mean_life": None, "failure_rate": -1}, {}, "failure_rate", "negative"),
        ({"mean_life": 1e40}, {}, "mean_life", "Check its unit"),
        ({"law": "weibull"}, {}, "shape", "needs a shape"),
        ({"shape": 3000}, {}, "shape", "Is it the scale"),
        ({"mean_repair": None, "availability": 1}, {}, "availability", "No repair gives"),
        ({"quantity": 0}, {}, "quantity", "Write 1 or more"),
        ({"quantity": 10_001}, {}, "units", "the limit is 10,000"),
        ({"capacity": 1e200}, {}, "capacity", "Use another unit"),
        ({}, {"needed": 3}, "needed", "has 2 members"),
        ({}, {"neded": 2}, "neded", 'Did you mean "needed"'),
        ({}, {"crews": 0}, "crews", "Write 1 or more"),
        ({}, {"standby": "warm"}, "standby", "needs standby_factor"),
        ({}, {"standby_factor": 0.1}, "standby_factor", "Set standby to warm"),
        ({}, {"layout": "series", "needed": 1}, "needed", "needs every member"),
        ({}, {"layout": "series", "standby": "cold"}, "standby", "has no spares"),
        ({}, {"units": [PUMP, PUMP]}, "id", "Duplicate"),
        ({"part_of": "pair"}, {"blocks": [block("pairs")]}, "part_of", 'Did you mean "pairs"'),
        ({}, {"blocks": [block("empty")]}, "name", "Nothing is part of"),
        ({}, {"blocks": [block("a", part_of="b"), block("b", part_of="a")]}, "part_of", "part of themselves"),
        ({}, {"derated": [{"unit": "pump", "capacity": 10, "share": 0.1}]}, "capacity", "not below"),
        ({}, {"derated": [{"unit": "pump", "capacity": 5, "share": 0.6}] * 2}, "share", "add up to 1.2"),
        ({}, {"derated": [{"unit": "pomp", "capacity": 5, "share": 0.6}]}, "unit", "Did you mean"),
        ({}, {"failure_flow": [{"unit": "pump", "time": 0, "failure_rate": 1}]}, "mean_life", "failure_flow"),
        ({}, {"outages": [job()]}, "load", "Add a load table"),
        ({}, {"load": [5], "outages": [job()]}, "load_start", "load_start: 2027-01-01"),
        ({}, LOAD | {"outages": [job(end="2027-01-01")]}, "end", "ends before it starts"),
        ({}, LOAD | {"outages": [job("pump-3")]}, "asset", "does not hold"),
        ({}, LOAD | {"outages": [job()] * 3}, "asset", "3 of .pump. out at once"),
        ({}, LOAD | {"outages": [job(start="2028-01-01", end="2028-01-02")]}, "start", "outside the load"),
        ({}, {"sizing": {"max_added": 3}}, "sizing", "needs a budget or one of"),
        ({}, {"sizing": {"min_availability": 1}}, "min_availability", "below 100%"),
        ({}, {"sizing": {"min_reliability": 0.9}}, "min_reliability", "Give mission"),
        ({}, {"sizing": {"max_lole": 1}}, "max_lole", "needs a load"),
        ({}, {"sizing": {"budget": 100}}, "budget", "Give a cost"),
        ({}, {"sizing": {"min_availability": 0.9, "min_mean_life": 5}}, "min_mean_life", "one target"),
        ({}, {"sweep": {"failure_rate": [1] * 21, "repair_rate": [1] * 20}}, "sweep", "Keep to 400"),
        ({}, {"sweep": {"failure_rate": [1], "units": ["fan"]}}, "units", "not the id of a unit"),
    ],
)
def test_a_fault_is_named_with_its_place_and_remedy(unit, settings, key, words):
    with pytest.raises(InputError, match=words) as caught:
        read(unit, **settings)
    (problem,) = caught.value.problems
    assert problem.place.key.endswith(key)


@pytest.mark.parametrize(
    ("unit", "settings", "words"),
    [
        ({"availability": 0.99}, {}, "the life and the repair give 90%"),
        ({"capacity": None}, {"load": [5]}, "so it is 1"),
        ({"mean_repair": None}, {"load": [5]}, "no unit is repaired"),
        ({}, {"units": [PUMP, PUMP | {"id": "fan", "mean_repair": None}]}, "Never repaired"),
        ({}, {"standby": "cold", "standby_factor": 0.2}, "not used"),
        ({}, LOAD | {"outages": [job(), job("fan")]}, "1 outage of fan"),
    ],
)
def test_what_is_not_used_as_written_gets_a_warning(unit, settings, words):
    (warning,) = read(unit, **settings).warnings
    assert words in warning.message


def test_a_bare_end_is_the_last_day_and_jobs_on_one_unit_are_joined():
    jobs = [
        job("pump-1", "2027-01-02", dt.date(2027, 1, 3)),
        job("pump-1", "2027-01-03", "2027-01-05 00:00"),
        job("pump-2", "2027-01-02 06:00", "2027-01-02 18:30"),
        job("pump", "2027-01-09", "2027-01-09"),
    ]
    expected = Outage("pump", 24, 96), Outage("pump", 30, 42.5), Outage("pump", 192, 216)
    assert read(outages=jobs, **LOAD).outages == expected


def test_a_table_names_the_row_and_column_of_every_fault(tmp_path):
    (tmp_path / "units.csv").write_text("Unit;MTBF (h);Failure rate;Shape\na;900;0,1;\nb;900;;\nc;;;2,5\n")
    (tmp_path / "system.yaml").write_text("format: 1\nunits: units.csv\n")
    with pytest.raises(InputError) as caught:
        load_system(tmp_path)
    assert [(p.place.row, p.place.column) for p in caught.value.problems] == [(2, "MTBF (h)"), (4, "scale")]


def test_an_empty_cell_inside_the_load_is_not_passed_over_in_silence(tmp_path):
    (tmp_path / "load.csv").write_text("load\n5\n6\n\n7\n\n")
    (warning,) = read(load=str(tmp_path / "load.csv")).warnings
    assert warning.place.row == 4 and "1 row" in warning.message
    (tmp_path / "load.csv").write_text("area,load\na,5\nb,6\na,7\n")
    kept = read(load={"file": str(tmp_path / "load.csv"), "keep": {"area": ["a"]}})
    assert not any("Empty" in warning.message for warning in kept.warnings)


def test_a_job_list_outside_the_allowed_folder_is_not_read(tmp_path):
    (tmp_path / "jobs.csv").write_text("asset,start,end\npump,2027-01-02,2027-01-03\n")
    (inner := tmp_path / "inner").mkdir()
    data = {"format": 1, "units": [PUMP], **LOAD}
    assert len(load_system(data, tmp_path / "jobs.csv", tmp_path).outages) == 1
    with pytest.raises(InputError):
        load_system(data, tmp_path / "jobs.csv", inner)


def test_crews_may_be_written_as_unlimited():
    assert read(crews="unlimited").group.crews is None
    with pytest.raises(InputError, match="crews: 0 is below 1"):
        read(crews=0)
