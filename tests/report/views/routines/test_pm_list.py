import csv
import datetime as dt
import io

import pandas as pd
import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook

import maintopt
from maintopt.report.views.routines.pm_list import download
from maintopt.study.routines.review import review_of
from maintopt.tabular.formats.workbooks import read_workbook
from tests.importing.support import case_of
from tests.study.routines.cases import pumps

HEAD = ["PM no", "Task", "Tag", "Kind", "Part", "Every", "Hours", "Price", "Remark"]
ROWS = [
    ["007", "grease", "P3", "keep", "", "1M", "0.25", "15", "=1+1"],
    ["1E5", "change seal", "P3", "renew", "seal", "Annual", "3.0", "650", "1/2"],
    ["009", "old job", "P3", "keep", "", "6M", "1", "5", "withdrawn"],
    ["010", "trip test", "", "inspect", "trip", "1M", "1", "120", "Ölprüfung"],
    ["011", "clean", "P1", "keep", "", "6M", "1", "5", ""],
]
SOURCE = {
    "columns": dict(
        zip(
            ["name", "applies_to", "action", "modes", "current_interval", "duration", "cost"],
            HEAD[1:],
            strict=False,
        )
    ),
    "skip": {"Remark": "withdrawn"},
}


def planned(file):
    data = pumps(frequencies=["monthly", "quarterly", "6 months", "yearly"])
    return maintopt.plan(data | {"routines": {"file": file, **SOURCE}})


def sheets(content):
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names}


def listed(tmp_path, name="list.csv"):
    with (path := tmp_path / name).open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([["PM list, May"], [], HEAD, *ROWS])
    return path


def test_their_rows_stand_as_typed_with_ours_beside_them(tmp_path):
    plan = planned(listed(tmp_path))
    plan.save(tmp_path / "out")
    title, _, head, *rows = sheets((tmp_path / "out" / "pm-review.xlsx").read_bytes())["list"]
    assert title[0] == "PM list, May"
    assert head[:12] == [*HEAD, "New frequency", "Change", "Gain (a year)"]
    assert [row[:9] for row in rows] == [[*row[:6], float(row[6]), float(row[7]), row[8]] for row in ROWS]
    assert [row[9:11] for row in rows[:3]] == [["1M", "keep"], ["6M", "shorten"], ["", "not reviewed"]]
    tests = [line for line in review_of(plan).lines if line.outcome.name == "trip test"]
    assert len({line.proposed for line in tests}) > 1
    assert all(line.row.asset.id in rows[3][9] for line in tests)
    assert rows[3][11] == pytest.approx(sum(line.gain or 0 for line in tests))


def test_a_rejected_line_keeps_its_frequency_and_the_totals_follow(tmp_path):
    plan = planned(listed(tmp_path))
    gain = next(line.gain for line in review_of(plan).lines if line.key == ("P3", "change seal"))
    found = sheets(download(review_of(plan, [("P3", "change seal")]))[1])
    assert found["list"][4][9:12] == ["Annual", "keep (rejected: every 6 months)", ""]
    assert found["Totals"][2][1] == pytest.approx(plan.total + gain, rel=1e-4)


def test_a_workbook_keeps_its_numbers_dates_and_text(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "list.xlsx", {"strings_to_formulas": False}) as book:
        sheet = book.add_worksheet("PMs")
        for number, row in enumerate([[*HEAD, "Changed"], *ROWS]):
            sheet.write_row(number, 0, row)
        sheet.write_number(1, 0, 7, book.add_format({"num_format": '"PM-"0000'}))
        sheet.write_datetime(1, 9, dt.date(2025, 3, 4), book.add_format({"num_format": "dd.mm.yyyy"}))
    content = download(review_of(planned(path)))[1]
    assert [row[:10] for row in sheets(content)["PMs"]] == sheets(path.read_bytes())["PMs"]
    assert read_workbook(content, "")[0].read().rows[1][0].shown == "PM-0007"


def test_a_frame_is_given_back_too():
    frame = pd.DataFrame(ROWS, columns=HEAD, index=list("abcde"))
    head, *rows = next(iter(sheets(download(review_of(planned(frame)))[1]).values()))
    assert [row[:9] for row in (head, *rows)] == [HEAD, *ROWS]
    assert rows[1][9] == "6M"


def test_their_file_is_never_written_over(tmp_path):
    planned(listed(tmp_path)).save(tmp_path / "out")
    own = tmp_path / "out" / "pm-review.xlsx"
    before, again = own.read_bytes(), planned(own)
    with pytest.raises(maintopt.InputError, match="would replace this input"):
        again.save(tmp_path / "out")
    assert own.read_bytes() == before
    head = sheets(download(review_of(again))[1])["list"][2]
    assert len(set(head)) == len(head)


def test_lines_that_an_import_leaves_out_stay_in_the_download(tmp_path):
    lines = ["P-1,Replace seal,6M,Active", "P-2,Replace seal,6M,Inactive", "P-1,Grease,as needed,Active"]
    case_of(tmp_path, pms="\n".join(["Tag,Task,Frequency,Status", *lines]))
    case = tmp_path / "case" / "case.yaml"
    case.write_text(case.read_text("utf-8").partition("\nschedule:")[0], "utf-8")
    head, *rows = sheets(download(review_of(maintopt.plan(case)))[1])["pms"]
    assert [",".join(row[:4]) for row in rows] == lines
    assert [row[head.index("Change")] == "not reviewed" for row in rows] == [False, True, True]
    assert "leaves this line out" in rows[1][head.index("Why")]
