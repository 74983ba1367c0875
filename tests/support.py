"""Helpers that many tests share."""

import json
from pathlib import Path

ROOT = Path(__file__).parent.parent
CASES = ROOT / "cases"
REFERENCE = ROOT / "tests" / "reference"
MILL = ROOT / "tests" / "format1" / "rolling-mill"  # as released, with a stop for each job


def reference(name):
    return json.loads((REFERENCE / name).read_text(encoding="utf-8"))


def pitfall(kind):
    """The input and the right answer of one entry of pitfalls.json."""
    (entry,) = (entry for entry in reference("pitfalls.json") if entry["kind"] == kind)
    return entry["input"], entry["expected"]
