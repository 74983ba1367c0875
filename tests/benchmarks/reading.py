"""Reading 100,000 rows takes seconds, and time and memory grow in line with the rows."""

import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from maintopt.case.register.schema import CaseFile
from maintopt.tabular.read.loading import load_file
from maintopt.tabular.write.saving import workbook_bytes, yaml_bytes
from tests.benchmarks.measure import Measure

FEW, MANY = 25_000, 100_000
MEMORY_CAP = 3 * 2**30

_CHILD = f"""
import json, re, resource, sys, time
resource.setrlimit(resource.RLIMIT_AS, ({MEMORY_CAP}, {MEMORY_CAP}))
from maintopt.tabular.read.loading import load_file
from maintopt.case.register.schema import CaseFile
from maintopt.errors import InputError
def peak():  # getrusage would count the parent's peak too
    return int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1024
start, before, rows, refusal = time.process_time(), peak(), 0, ""
try:
    rows = len(load_file(sys.argv[1], CaseFile).value.assets)
except InputError as error:
    refusal = error.problems[0].message
print(json.dumps([time.process_time() - start, peak() - before, rows, refusal]))
"""


class Reading(NamedTuple):
    seconds: float  # of CPU
    megabytes: float
    rows: int
    refusal: str


def read(path):
    """Loads a case, or a table as a case's assets, in a process of its own with capped memory and time."""
    if path.suffix == ".csv":
        path = _case_of(path)
    child = subprocess.run([sys.executable, "-c", _CHILD, path], capture_output=True, timeout=300, check=True)
    return Reading(*json.loads(child.stdout))


def _case_of(table):
    table.with_suffix(".yml").write_text(f"format: 1\nassets: {table.name}")
    return table.with_suffix(".yml")


def register(rows):
    draw = random.Random(1).uniform
    return "id,type,shape,scale,hidden_share,downtime_cost\n" + "".join(
        f"A{n},t{n % 50},{draw(1, 4):.4f},{draw(1e3, 2e4):.1f},{draw(0, 0.3):.4f},{draw(1, 9e3):.0f}\n"
        for n in range(rows)
    )


def _write(folder, rows):
    files = {
        "CSV": folder / "plain.csv",
        "CSV in UTF-16 with decimal commas": folder / "commas.csv",
        "YAML": folder / "case.yaml",
        "xlsx": folder / "case.xlsx",
    }
    plain, commas, inline, book = files.values()
    plain.write_text(register(rows))
    commas.write_text(register(rows).replace(",", ";").replace(".", ","), encoding="utf-16")
    file = load_file(_case_of(plain), CaseFile).value
    inline.write_bytes(yaml_bytes(file))
    book.write_bytes(workbook_bytes(file))
    return files


def run():
    with tempfile.TemporaryDirectory() as folder:
        few, many = (
            {kind: read(path) for kind, path in _write(Path(folder), n).items()} for n in (FEW, MANY)
        )
    measures = []
    for kind, large in many.items():
        time, memory = large.seconds / few[kind].seconds, large.megabytes / few[kind].megabytes
        measures.append(
            Measure(
                f"Reading {MANY:,} assets from {kind}",
                f"{large.seconds:.1f} s and {large.megabytes:.0f} MB: {time:.1f} and {memory:.1f} times "
                f"those of {FEW:,}",
                "under 10 s; 4 times the rows take at most 6 times the time and 5 times the memory",
                large.rows == MANY and large.seconds < 10 and time <= 6 and memory <= 5,
            )
        )
    return measures
