"""From a planner's files to advice, by the commands that a planner would type."""

import csv
import json
import re
from unittest import mock

from tests.benchmarks.plants.truth import score
from tests.running import run
from tests.support import ROOT

REFERENCE = ROOT / "tests" / "reference"


def advised(files, folder, downtime_cost=None):
    """The assets of the plan's JSON."""
    cost = ("--downtime-cost", downtime_cost) if downtime_cost else ()
    # The overview, the back-test and the calendar change no advice, and would take most of the time.
    with mock.patch("maintopt.cli.commands.import_files._show_overview"):
        imported = run("import", *files, "--out", folder, "--yes", *cost)
    assert imported.status == 0, imported.err
    case = folder / "case.yaml"
    case.write_text(re.sub(r"(?m)^schedule:.*\n(?: .*\n)*", "", case.read_text("utf-8")), "utf-8")
    with mock.patch("maintopt.study.overview.run.overview_for_plan", return_value=None):
        planned = run("plan", case, "--json")
    assert planned.status == 0, planned.err
    return planned.json["steps"][0]["assets"]


def reference_score(folder):
    truth = json.loads((REFERENCE / "plant.truth.json").read_text(encoding="utf-8"))
    with (REFERENCE / "plant" / "equipment.csv").open(encoding="utf-8") as file:
        classes = {row["Tag"]: row["Equipment class"] for row in csv.DictReader(file)}
    advice = []
    for row in advised(sorted((REFERENCE / "plant").iterdir()), folder, truth["downtime_cost"]):
        name, planned = classes[row["asset"]], {each["name"]: each["interval"] for each in row["routines"]}
        advice.append((name, tuple(planned[each["name"]] for each in truth["classes"][name]["routines"])))
    return score(truth, advice)
