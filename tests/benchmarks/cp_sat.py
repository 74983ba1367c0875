"""A plain CP-SAT model of a list of whole-period jobs: `python cp_sat.py FILE SECONDS` prints its answer.

It runs in a process of its own, because OR-Tools and highspy each bring a copy of HiGHS.
"""

import json
import sys
from pathlib import Path


def solve(section, seconds):
    from ortools.sat.python import cp_model

    model, starts, shifts, ended = cp_model.CpModel(), [], [], {}
    work = {crew["trade"]: [] for crew in section["crews"]}
    for job in section["jobs"]:
        start, length = model.new_int_var(job["earliest"], job["latest"], ""), len(job["crew"])
        work[job["trade"]].append((model.new_fixed_size_interval_var(start, length, ""), job["crew"][0]))
        model.add(start >= ended.get(job["asset"], 0))
        ended[job["asset"]] = start + length
        shifts.append(model.new_int_var(0, section["periods"], ""))
        model.add_abs_equality(shifts[-1], start - job["due"])
        starts.append(start)
    for crew in section["crews"]:
        model.add_cumulative(*zip(*work[crew["trade"]], strict=True), crew["people"])
    model.minimize(sum(shifts))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return {
        "starts": [solver.value(s) for s in starts] if found else None,
        "bound": solver.best_objective_bound,
    }


if __name__ == "__main__":
    listed = json.loads(Path(sys.argv[1]).read_text(encoding="utf-8"))["schedule"]
    print(json.dumps(solve(listed, float(sys.argv[2]))))
