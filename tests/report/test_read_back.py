"""What maintopt writes, it reads again with the same ids."""

import json
import random

import pytest

import maintopt
from maintopt.report import data
from maintopt.report.page import Column, Table
from tests.running import run

IDS = ["007", "7", "=A1", "-5", "+5", "@A", "1.10", "1.1", "1E5", "100000", "'=A1", "''-5", "'t Hof", "1,5"]
IDS += [
    "TRUE",
    "NA",
    "null",
    "#1",
    "3/4",
    "2027-01-04",
    "a;b",
    "a|b",
    'say "no"',
    '="008"',
    "Насос",
    "-",
    "sep=;",
]
CASE = {
    "format": 1,
    "tasks": [{"name": "=task", "duration": 24, "cost": 1}],
    "repairs": [{"name": "-repair", "duration": 90, "cost": 5}],
    "policies": [{"name": "+policy", "cycle": ["=task"], "interval": 6000}],
}


def read_back(folder, ids):
    table = Table("", [Column("Id"), Column("Mean life", "time")], [[name, 9000.5] for name in ids])
    (folder / "assets.csv").write_bytes(data.csv_bytes(table))
    return [asset.id for asset in maintopt.load_case(CASE | {"assets": folder / "assets.csv"}).file.assets]


@pytest.mark.parametrize("ids", [IDS, IDS[::-1], ["007", "1.10", "1E5", "-5"], *([name] for name in IDS)])
def test_ids_read_back_as_they_were(tmp_path, ids):
    assert read_back(tmp_path, ids) == ids


def test_random_ids_read_back_as_they_were(tmp_path):
    draw = random.Random(1)
    for _ in range(30):
        made = ("".join(draw.choices("'=+-@01.E,;|\"# é", k=draw.randint(1, 5))).strip() for _ in range(20))
        ids = list(dict.fromkeys(filter(None, made)))
        assert read_back(tmp_path, ids) == ids


def test_a_plans_files_feed_other_commands(tmp_path):
    def command(name, content, *flags):
        (tmp_path / f"{name}.json").write_text(json.dumps({"format": 1, **content}))
        done = run(name, tmp_path / f"{name}.json", "--json", *flags)
        assert done.status == 0, done.err
        return done.json

    assets = [{"id": name, "shape": 2, "scale": 9000} for name in IDS]
    dated = {"assets": assets, "schedule": {"start": "2027-01-01"}}
    jobs = command("plan", CASE | dated, "--out", tmp_path / "out")["schedule"]["jobs"]
    assert {job["asset"] for job in jobs} == set(IDS)

    columns = {name: name for name in ("asset", "policy", "availability", "spend")}
    ready = {
        "assets": [{"id": name} for name in IDS],
        "options": {"file": "out/plan.csv", "columns": columns},
    }
    rows = command("plan", ready)["steps"][0]["assets"]
    assert [(row["asset"], row["policy"]) for row in rows] == [(name, "+policy") for name in IDS]

    units = [{"id": name, "capacity": 1, "mean_life": 1000, "mean_repair": 10} for name in IDS]
    station = {"units": units, "load": [{"load": 20}] * 400, "load_step": "1 d", "load_start": "2027-01-01"}
    found = command("system", station, "--outages", tmp_path / "out/jobs.csv")
    assert not [warning for warning in found["warnings"] if "does not hold" in warning]
