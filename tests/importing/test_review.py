"""What the import knows reaches the plan's review."""

import openpyxl
from pytest import approx

from maintopt import plan
from maintopt.study.routines.review import review_of
from tests.importing.support import LOG, PMS, case_of
from tests.running import run

VAGUE = LOG + "".join(f"{9 + n},P-{n},CM,Leaking,2024-12-1{n},5,500\n" for n in (1, 2, 3))


def test_each_kept_line_says_why_and_what_would_decide_it(tmp_path):
    case_of(tmp_path, log=VAGUE)
    lines = {line.key: line for line in review_of(plan(tmp_path / "case")).lines}
    seal, grease = lines["P-1", "Replace seal"], lines["P-1", "Grease"]
    assert (seal.grade, seal.needs) == ("undecided", "Record the failed component on each breakdown.")
    assert "lubrication" in grease.reason and not grease.needs

    shown = " ".join(run("plan", tmp_path / "case", "--full", "--out", tmp_path / "out").out.split())
    sheet = openpyxl.load_workbook(tmp_path / "out" / "pm-review.xlsx").worksheets[0]
    for told in (shown, (tmp_path / "out" / "report.html").read_text(), str(list(sheet.values))):
        assert "4 of the 6 failures of its assets name no component" in told and seal.needs in told


def test_a_kept_line_whose_text_differs_by_component_has_its_reason(tmp_path):
    pms = "Tag,Task,Component,Frequency\nP-1,Grease,Bearing,1M\nP-2,Grease,Coupling,1M\n"
    _, file = case_of(tmp_path, pms=pms)
    assert all("lubrication" in each.why_kept for each in file.routines)


def test_a_rare_component_counts_as_other(tmp_path):
    """The plan is the same whether or not its one failure is named."""
    found = []
    for text in ("Bearing seized", "Stopped"):
        (folder := tmp_path / text).mkdir()
        _, file = case_of(folder, pms=PMS, log=f"{LOG}8,P-2,CM,{text},2024-10-02,4,200\n")
        assert [mode.name for mode in file.modes] == ["Seal", "other"]
        result = plan(folder / "case")
        assert not any("no such mode" in str(each) for each in result.warnings)
        found.append([row.failures for row in result.steps[0].rows])
    assert found[0] == approx(found[1])
