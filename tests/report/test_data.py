import csv
import io
import json
import math
from datetime import date

import numpy as np

from maintopt.report import data
from maintopt.report.page import Column, Table


def read(content):
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def test_json_has_no_nan_and_takes_numpy():
    content = {"a": [math.nan, -math.inf, np.float64(0.1)], "b": np.array([1, np.inf]), "c": np.True_}
    assert json.loads(data.json_text(content)) == {"a": [None, None, 0.1], "b": [1, None], "c": True}
    assert json.loads(data.json_text({"n": np.int64(3), "d": date(2027, 1, 4)})) == {
        "n": 3,
        "d": "2027-01-04",
    }


def test_csv_keeps_every_digit():
    columns = [Column("Mean life", "time"), Column("Share", "share", key="p"), Column("Viable", "flag")]
    content = data.csv_bytes(
        Table("T", columns, [[np.float64(1 / 3), -1e-17, np.True_], [math.inf, None, False]])
    )
    assert content.startswith(b"mean_life,p,viable")
    assert read(content)[1:] == [[repr(1 / 3), "-1e-17", "true"], ["", "", "false"]]


def test_csv_text_is_no_formula():
    risky = ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "\t=1"]
    safe = ["a=b", 'say "x",\nthen y', "Насос", "007"]
    content = data.csv_bytes(Table("T", [Column("Name")], [[name] for name in risky + safe]))
    assert [name for (name,) in read(content)[1:]] == [f"'{name}" for name in risky] + safe
    assert content.startswith(b"\xef\xbb\xbf")  # or Excel would garble the Cyrillic


def test_long_json_holds_the_same_values_in_ascii():
    rows = [
        {"id": f"насос 😀 {at}", "x": at / 7e9, "y": float("nan"), "z": np.int64(at)} for at in range(15_500)
    ]
    rows[7000]["id"] = "\ud83d"
    text = data.json_text({"steps": [{"assets": rows, "none": []}], "last": {}})
    expected = [row | {"y": None} for row in rows]
    assert text.isascii() and text.count("\n") == 1
    assert json.loads(text) == {"steps": [{"assets": expected, "none": []}], "last": {}}
