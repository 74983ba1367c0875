import io
import sys

import pytest

from maintopt import load_case
from maintopt.cli import console
from tests.importing.support import EQUIPMENT, LOG, PMS, routines, written
from tests.running import run


@pytest.fixture
def files(tmp_path):
    return written(tmp_path, equipment=EQUIPMENT, pms=PMS, log=LOG)


@pytest.fixture
def planner(monkeypatch):
    """Types each reply when the screen last showed its cue, and Enter at all else."""

    def at_terminal(*replies):
        waiting, screen = list(replies), []

        class Keyboard(io.StringIO):
            def readline(self):
                shown = "".join(screen)
                screen.clear()
                return f"{waiting.pop(0)[1]}\n" if waiting and waiting[0][0] in shown else "\n"

        write = console.write
        monkeypatch.setattr(console, "write", lambda text, **how: (screen.append(text), write(text, **how)))
        monkeypatch.setattr(console, "is_terminal", lambda stream: stream is not sys.stderr)
        monkeypatch.setattr(console, "has_colour", lambda: False)
        monkeypatch.setattr(sys, "stdin", Keyboard())
        return waiting

    return at_terminal


def test_three_files_reach_a_review_and_a_calendar(files, tmp_path):
    done = run("import", *files, "--out", tmp_path / "plant", "--yes", "--downtime-cost", "400")
    assert done.status == 0, done.err
    assert "log.csv: work-order export, 7 rows" in done.words
    planned = run("plan", tmp_path / "plant", "--out", tmp_path / "results", "--json")
    names = [[each["name"] for each in row["routines"]] for row in planned.json["steps"][0]["assets"]]
    assert names == [["Replace seal", "Grease"], ["Replace seal"], []]
    assert "Grease" in (tmp_path / "results" / "schedule.ics").read_text()


def test_a_pm_list_alone_is_scheduled(tmp_path):
    assert run("import", *written(tmp_path, pms=PMS), "--out", tmp_path, "--yes").status == 0
    jobs = run("schedule", tmp_path, "--json").json["jobs"]
    assert sum(job["task"] == "Grease" for job in jobs) == 12


def test_a_log_alone_gives_its_overview(tmp_path):
    done = run("import", *written(tmp_path, log=LOG), "--out", tmp_path, "--yes")
    assert "7 work orders on 3 assets" in done.words
    assert "with 3 failures" in done.words


@pytest.mark.real_data
@pytest.mark.parametrize(("name", "told"), [("excavators", "on 5 assets"), ("chillers", "4,249 work orders")])
def test_real_logs_give_their_overview(real_data, tmp_path, name, told):
    done = run("import", real_data / "logs" / f"{name}.csv", "--out", tmp_path, "--yes")
    assert (done.status, told in done.words) == (0, True)


@pytest.mark.parametrize(
    ("given", "flags", "told"),
    [
        (3, [], "Add --yes"),
        (3, ["--yes", "--downtime-cost", "-4"], "--downtime-cost"),
        (1, ["--yes"], "None of the files is known as a PM list"),
    ],
)
def test_a_refusal_says_why_and_writes_nothing(files, tmp_path, given, flags, told):
    done = run("import", *files[:given], "--out", tmp_path / "plant", *flags)
    assert (done.status, told in done.words) == (2, True)
    assert not (tmp_path / "plant").exists()


def test_enter_alone_gives_what_yes_gives(files, tmp_path, planner):
    run("import", *files, "--out", tmp_path / "yes", "--yes")
    planner()
    assert "[Mon-Fri]" in run("import", *files, "--out", tmp_path / "asked").out
    assert (tmp_path / "asked" / "case.yaml").read_text() == (tmp_path / "yes" / "case.yaml").read_text()


def test_each_kind_of_guess_is_corrected_by_picking(files, tmp_path, planner):
    waiting = planner(
        *(("log.csv: work-order", "99"), ("from 1 to 7", "6"), ('"Downtime" hold', "13")),
        *(("hour of downtime", "dear"), ("Answer", "120")),
        *(("mode to change", "1"), ("to move", "1"), ("which mode", "3"), ("Its name", "Gland")),
        *(("PM to correct", "2"), ('"Grease" do', "2"), ("which modes", "1"), ("stop for it", "1")),
    )
    done = run("import", *files, "--out", tmp_path / "plant")
    assert (done.status, waiting) == (0, [])
    file = load_case(tmp_path / "plant").file
    grease = routines(file)["P-1", "Grease"]
    assert (file.history.orders[0].duration, file.history.orders[0].labour_hours) == (None, 2)
    assert file.assets[0].downtime_cost == 120
    assert (grease.action, grease.modes, grease.online) == ("renew", ("Gland",), False)
