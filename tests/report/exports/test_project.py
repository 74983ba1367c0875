"""A line's stops, for MS Project and on paper."""

import json
import shutil
import subprocess
import sys
from datetime import datetime
from importlib.util import find_spec
from xml.etree import ElementTree

import pytest
from lxml import html

import maintopt
from maintopt.report.exports.project import project_xml
from maintopt.report.work_sheets.files import for_crews

SPACE = {"": "http://schemas.microsoft.com/project"}


def routine(asset, name, hours, trade):
    own = {"name": name, "applies_to": asset, "duration": hours, "trade": trade}
    return own | {"action": "keep", "cost": 1, "crew": 2, "interval": "4 weeks", "last_done": "2026-12-11"}


@pytest.fixture(scope="module")
def schedule():
    """A stop on Friday 8 January, which goes on after the weekend and a holiday."""
    line = {"name": "A & B", "assets": ["007", "<b>"], "shared_stops": True, "stop_duration": 3}
    return maintopt.schedule_jobs(
        {
            "assets": [{"id": "007", "description": "Filler"}, {"id": "<b>"}],
            "routines": [
                routine("007", "strip", 6.5, "Mech") | {"instructions": "Isolate"},
                routine("007", "rewire", 2, "Elec"),
                routine("<b>", "align", 4, "Mech"),
            ],
            "plan": {"lines": [line]},
            "schedule": {
                "start": "2027-01-04",
                "periods": 50,
                "tolerance": 0,
                "working_days": "Mon-Fri",
                "working_hours": 8,
                "holidays": ["2027-01-11"],
            },
        }
    )


def tasks_of(content):
    tasks = ElementTree.fromstring(content).iterfind("Tasks/Task", SPACE)
    return [
        [
            task.findtext("Name", "", SPACE),
            *(task.findtext(key, "", SPACE)[:16] for key in ("Start", "Finish")),
        ]
        for task in tasks
    ]


def test_a_stop_runs_through_the_working_hours(schedule):
    tasks = tasks_of(project_xml(schedule))
    assert sorted(tasks[:6]) == [
        ["007: rewire", "2027-01-12T08:00", "2027-01-12T10:00"],
        ["007: strip", "2027-01-08T09:30", "2027-01-08T16:00"],
        ["<b>: align", "2027-01-08T09:30", "2027-01-08T13:30"],
        ["Shut down", "2027-01-08T08:00", "2027-01-08T09:30"],
        ["Start up", "2027-01-12T10:00", "2027-01-12T11:30"],
        ["Stop of A & B", "2027-01-08T08:00", "2027-01-12T11:30"],
    ]
    days = [tuple(datetime.fromisoformat(each).date() for each in task[1:]) for task in tasks[::6]]
    assert days == [(stop.start, stop.end) for stop in schedule.stops]


def test_each_stop_has_a_sheet_with_its_jobs_in_sequence(schedule):
    page = html.fromstring(for_crews(schedule)["work-sheets.html"])
    sheets = page.xpath('//section[@data-crew="Stops of A & B"]')
    assert len(sheets) == len(schedule.stops) == 2
    assert "Fri 8 Jan to Tue 12 Jan 2027" in sheets[0].text_content()
    assert "down for 11.5 h, of which 3 h" in sheets[0].text_content()
    assert "at most at once: 4 Mech, 2 Elec" in sheets[0].text_content()
    last = [" ".join(cell.text_content().split()) for cell in sheets[0].xpath(".//tbody/tr[3]/td")]
    assert last[:4] == ["6.5 to 8.5", "007 Filler", "rewire Elec", "2 × 2"]


# In a process of its own, since a JVM cannot be shut down again.
READ_BACK = """
import json, sys, jpype, mpxj
jpype.startJVM("-XX:TieredStopAtLevel=1", "-Dlog4j2.StatusLogger.level=OFF")
project = jpype.JClass("org.mpxj.reader.UniversalProjectReader")().read(sys.argv[1])
def tasks():
    found = (task for task in project.getTasks() if task.getID() > 0)
    return [[str(task.getName()), str(task.getStart()), str(task.getFinish())] for task in found]
read = tasks()
scheduler = jpype.JClass("org.mpxj.cpm.MicrosoftScheduler")()
scheduler.schedule(project, project.getProjectProperties().getStartDate())
print(json.dumps([read, tasks()]))
"""


@pytest.mark.skipif(
    not (find_spec("mpxj") and find_spec("jpype") and shutil.which("java")),
    reason="needs mpxj, jpype1 and Java",
)
def test_mpxj_reads_the_same_tasks_and_works_out_the_same_times(schedule, tmp_path):
    (path := tmp_path / "stops.xml").write_bytes(content := project_xml(schedule))
    done = subprocess.run([sys.executable, "-c", READ_BACK, path], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    read, scheduled = json.loads(done.stdout.splitlines()[-1])
    assert read == scheduled == tasks_of(content)
