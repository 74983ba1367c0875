"""Runs the benchmarks: `python -m tests.benchmarks [NAME ...]`."""

import importlib
import subprocess
import sys
from pathlib import Path

VERDICT = {True: "met", False: "MISSED", None: "not measured"}


def names():
    sources = sorted(Path(__file__).parent.glob("[a-z]*.py"))
    return [path.stem for path in sources if "\ndef run(" in path.read_text(encoding="utf-8")]


def run_one(name):
    measures = importlib.import_module(f"tests.benchmarks.{name}").run()
    for measure in measures:
        print(f"[{VERDICT[measure.met]}] {measure.what}")
        print(f"    measured: {measure.measured}\n    target:   {measure.target}", flush=True)
    return int(any(measure.met is not None and not measure.met for measure in measures))


def main(wanted):
    if unknown := set(wanted) - set(names()):
        sys.exit(f"No benchmark {', '.join(sorted(unknown))}. Choose from: {', '.join(names())}.")
    if len(wanted) == 1:
        return run_one(wanted[0])
    # A process each, so that one benchmark's memory is not counted against the next.
    runs = [subprocess.run([sys.executable, "-m", "tests.benchmarks", name]) for name in wanted or names()]
    return int(any(run.returncode for run in runs))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
