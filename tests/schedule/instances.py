"""Schedule sections for tests and benchmarks."""

import json
import math
import random
from datetime import date, timedelta

# The IEEE Reliability Test System (1979): each week's peak in per cent of 2850 MW.
WEEKLY_PEAK = """
86.2 90.0 87.8 83.4 88.0 84.1 83.2 80.6 74.0 73.7 71.5 72.7 70.4
75.0 72.1 80.0 75.4 83.7 87.0 88.0 85.6 81.1 90.0 88.7 89.6 86.1
75.5 81.6 80.1 88.0 72.2 77.6 80.0 72.9 72.6 70.5 78.0 69.5 72.4
72.4 74.3 74.4 80.0 88.1 88.5 90.9 94.0 89.0 94.2 97.0 100.0 95.2
"""
# Its 32 units as a maintenance problem, after Schlünz and van Vuuren. The windows, crews and exclusion sets
# were recalled by a model and not checked against their paper. Capacity, earliest, latest, crew by week.
_UNITS = [
    *[(20, 1, 25, [7, 7])] * 2,
    (76, 1, 24, [12, 10, 10]),
    (76, 27, 50, [12, 10, 10]),
    (20, 1, 25, [7, 7]),
    (20, 27, 51, [7, 7]),
    (76, 1, 24, [12, 10, 10]),
    (76, 27, 50, [12, 10, 10]),
    *[(100, 1, 50, [10, 10, 15])] * 2,
    (100, 1, 50, [15, 10, 10]),
    *[(197, 1, 23, [8, 10, 10, 8])] * 2,
    (197, 27, 49, [8, 10, 10, 8]),
    *[(12, 1, 51, [4, 4])] * 5,
    (155, 1, 23, [5, 15, 10, 10]),
    (155, 27, 49, [5, 15, 10, 10]),
    (400, 1, 21, [15, 10, 10, 10, 10, 5]),
    (400, 27, 47, [15, 10, 10, 10, 10, 5]),
    *[(50, 1, 51, [6, 6])] * 6,
    (155, 1, 23, [12, 12, 8, 8]),
    (155, 1, 49, [12, 12, 8, 8]),
    (350, 1, 48, [5, 10, 15, 15, 5]),
]
_EXCLUDED = [(1, 4, 2), (5, 8, 2), (9, 11, 1), (12, 14, 1), (15, 20, 3), (24, 29, 3), (30, 32, 1)]


def write(folder, section, name="jobs.yaml"):
    path = folder / name
    path.write_text(json.dumps({"format": 1, "schedule": section}), encoding="utf-8")
    return path


def generators(units, **limits):
    jobs = [
        {"id": f"j{n}", "asset": f"u{n}", "capacity": size, "earliest": first, "latest": last}
        | {"periods": len(crew), "crew": crew}
        for n, (size, first, last, crew) in enumerate(units, 1)
    ]
    section = {"start": "2027-01-04", "period": "1 week", "periods": 52, "objective": "level_reserve"}
    return {**section, "jobs": jobs, **limits}


def units21(real_data):
    data = json.loads((real_data / "scheduling" / "units21.json").read_text(encoding="utf-8"))
    keys = ("capacity_mw", "earliest_start", "latest_start", "crew_by_week")
    units = [[unit[key] for key in keys] for unit in data["units"]]
    return generators(units, crew_limit=data["crew_available"], demand=data["demand_mw"])


def units32(crew_limit=25):
    return generators(
        _UNITS,
        crew_limit=crew_limit,
        demand=[round(28.5 * float(share) + 1e-9) for share in WEEKLY_PEAK.split()],
        reserve_margin=0.15,
        exclusions=[
            {"assets": [f"u{n}" for n in range(a, b + 1)], "max_out": most} for a, b, most in _EXCLUDED
        ],
    )


def small(seed):
    """A few jobs under every kind of limit, few enough to try every schedule."""
    draw = random.Random(seed)
    periods = draw.randint(5, 8)
    daily = draw.random() < 0.5
    sizes = {f"u{n}": draw.choice([10, 25, 40, 62.5]) for n in range(draw.randint(2, 4))}
    rates = {name: draw.choice([0.02, 0.1, 0.3]) for name in sizes}
    jobs, dues = [], sorted(draw.randint(1, periods) for _ in range(draw.randint(2, 5)))
    for number, due in enumerate(dues):
        job = {"id": f"j{number}", "asset": draw.choice(list(sizes)), "due": due, "trade": draw.choice("ab")}
        job |= {"earliest": max(due - draw.randint(1, 5), 1), "latest": due + draw.randint(0, 5)}
        job["weight"] = draw.choice([1, 1, 2, 0.5])
        if draw.random() < 0.4:
            job |= {
                "duration": draw.choice([2, 6, 12] if daily else [2, 30, 50]),
                "crew": [draw.randint(1, 3)],
            }
        else:
            job["crew"] = [draw.randint(1, 3) for _ in range(draw.choice([1, 1, 2]))]
        jobs.append(job)
    installed = sum(sizes.values())
    section = {
        "start": "2027-01-06" if daily else "2027-01-04",
        "period": "1 d" if daily else "1 week",
        "periods": periods,
        "objective": ("min_shift", "level_crew", "level_reserve", "min_risk")[seed % 4],
        "demand": [round(installed * draw.uniform(0.1, 0.5)) for _ in range(periods)],
        "assets": [{"id": n, "capacity": sizes[n], "forced_outage_rate": rates[n]} for n in sizes],
        "jobs": jobs,
    }
    maybe = {
        "crew_limit": [draw.randint(2, 5) for _ in range(periods)],
        "crew_hours": draw.choice([20, 50] if daily else [100, 400]),
        "crews": [{"trade": "a", "people": draw.randint(2, 3)}],
        "working_days": "Mon-Fri",
        "working_hours": 8,
        "holidays": ["2027-01-08"],
        "reserve_margin": 0.15,
        "exclusions": [{"assets": ["u0", "u1"], "max_out": 1}],
        "blackouts": [{"start": "2027-01-12", "end": "2027-01-12", "assets": ["u0"]}],
    }
    section |= {key: value for key, value in maybe.items() if draw.random() < 0.4}
    if draw.random() < 0.2:
        section["pins"] = [{"job": "j1", "period": min(jobs[1]["earliest"] + 1, periods)}]
    return section


def large_case(assets=500, loaded=0.85):
    """A plant on repair cycles, with about ten jobs an asset in the year, in two trades. It is invented."""
    draw, start = random.Random(1), date(2027, 1, 4)
    trades = {"pump": "fitters", "fan": "fitters", "motor": "electricians", "compressor": "electricians"}
    work = {"I": (4, 1), "R": (12, 2), "O": (32, 3)}  # hours and people
    cycle = "IIRIIRIIRIIO"
    days = {"pump": 28, "fan": 35, "motor": 42, "compressor": 45}
    register, labour = [], dict.fromkeys(trades.values(), 0.0)
    for number in range(assets):
        kind = draw.choice(list(trades))
        last = str(start - timedelta(draw.randint(1, days[kind] - 3)))
        register.append(
            {"id": f"{kind} {number}", "type": kind, "shape": 2, "scale": 20_000}
            | {"last_task_date": last, "last_task_place": draw.randint(1, len(cycle))}
        )
        labour[trades[kind]] += 365 / days[kind] * sum(math.prod(work[code]) for code in cycle) / len(cycle)
    tasks = [
        {"name": name, "code": code, "applies_to": kind, "trade": trade, "cost": 100, "renewal": renewal}
        | {"duration": work[code][0], "crew": work[code][1]}
        for kind, trade in trades.items()
        for name, code, renewal in (
            ("inspection", "I", 0),
            ("current repair", "R", 0.7),
            ("overhaul", "O", 1),
        )
    ]
    notation = "-".join("O" + cycle)
    return {
        "format": 1,
        "assets": register,
        "tasks": tasks,
        "repairs": [{"name": "repair", "duration": 24, "cost": 1000}],
        "policies": [
            {"name": "cycle", "applies_to": k, "cycle": notation, "interval": f"{n} d"}
            for k, n in days.items()
        ],
        "groups": [
            {"name": f"pair {n}", "assets": [a["id"] for a in register[n : n + 2]]}
            for n in range(0, assets // 5, 2)
        ],
        "schedule": {
            "start": str(start),
            "working_days": "Mon-Fri",
            "working_hours": 8,
            "tolerance": 0.2,
            "crews": [
                {"trade": trade, "people": round(hours / (261 * 8) / loaded)}
                for trade, hours in labour.items()
            ],
        },
    }


def large_list(assets=500, loaded=0.85, objective="min_shift"):
    """Ten jobs an asset, of whole weeks. Due dates crowd some seasons, so that the crew limit binds."""
    draw, jobs = random.Random(2), []
    for asset in range(assets):
        phase = draw.choice([1, 1, 2, 2, 3, 4, 5])
        for number in range(10):
            due, crew = phase + 5 * number, [draw.randint(1, 4)] * draw.choice([1, 1, 1, 2])
            window = {"earliest": max(due - 2, 1), "due": due, "latest": due + 2}
            jobs.append({"id": f"a{asset}-{number}", "asset": f"a{asset}", "crew": crew, **window})
    limit = round(sum(sum(job["crew"]) for job in jobs) / 52 / loaded)
    section = {"start": "2027-01-04", "period": "1 week", "periods": 52, "objective": objective}
    return {**section, "crew_limit": limit, "jobs": jobs}


def planted(assets, seed=0, people=(2, 3, 4), loaded=0.85, each=4):
    """Three small trades that share assets, with long overhauls, and starts that keep every limit.

    The starts come first. Each trade's year is filled to `loaded`, with overhauls for the labour that `each`
    short jobs an asset leave. Then every job gets a due date near its start, and a window round that.
    """
    draw, days, found = random.Random(seed), 365, []
    crews = dict(zip(("instrument", "electrical", "mechanical"), people, strict=True))
    for trade, most in crews.items():
        free, wanted = [most] * days, loaded * most * days
        short = min(1.3 * each * assets * most / sum(people), 0.6 * wanted)
        for _ in range(100 * days):
            if (left := wanted - most * days + sum(free)) <= 0:
                break
            if left > short:
                task, length, crew, reach = (
                    "overhaul",
                    draw.randint(10, 25),
                    draw.randint(2, min(most, 4)),
                    21,
                )
            elif draw.random() < 0.05:
                task, length, crew, reach = "repair", draw.randint(3, 5), draw.randint(1, 2), 10
            else:
                task, length, crew, reach = (
                    "inspection",
                    draw.choice([1] * 7 + [2]),
                    draw.choice([1, 1, 2]),
                    5,
                )
            start = draw.randint(0, days - length)
            if min(free[start : start + length]) >= crew:
                free[start : start + length] = [n - crew for n in free[start : start + length]]
                due = min(max(start + 1 + draw.randint(-reach, reach), 1), days - length + 1)
                job = {"task": task, "trade": trade, "crew": [crew] * length, "due": due}
                window = {"earliest": max(due - reach, 1), "latest": min(due + reach, days - length + 1)}
                found.append((start + 1, job | window))
    draw.shuffle(found)
    owned = [[] for _ in range(assets)]

    def follows(one, other):
        return one[0] >= other[0] + len(other[1]["crew"]) and one[1]["due"] > other[1]["due"]

    for number, one in enumerate(found):
        turn = (owned[(number + step) % assets] for step in range(assets))
        next(own for own in turn if all(follows(one, o) or follows(o, one) for o in own)).append(one)
    jobs, starts = [], []
    for asset, own in enumerate(owned):
        for number, (start, job) in enumerate(sorted(own, key=lambda one: one[0])):
            jobs.append({"id": f"A{asset}-{number}", "asset": f"A{asset}", **job})
            starts.append(start)
    section = {"start": "2027-01-04", "period": "1 d", "periods": days, "jobs": jobs}
    return section | {"crews": [{"trade": trade, "people": most} for trade, most in crews.items()]}, starts
