"""Lines with shared stops as cases. Their routines all say keep, so the plan has nothing to choose."""

from datetime import date, timedelta

from tests.schedule.pm_lists import case_of, routine


def pm(asset, every="1 months", **more):
    return routine(**{"every": every, "applies_to": asset, "tolerance": "4 d", **more})


def line_case(*routines, line=(), outside=(), **section):
    ids = list(dict.fromkeys(each["applies_to"] for each in routines))
    members = [name for name in ids if name not in outside]
    lines = [{"name": "L", "assets": members, "shared_stops": True, "stop_duration": 1, **dict(line)}]
    assets = [{"id": name} for name in ids]
    return case_of(*routines, assets=assets, tables={"plan": {"lines": lines}}, **section)


def random_lines(draw, lines=2, assets=3, periods=200):
    start, routines, found = date(2027, 1, 4), [], []
    for name in range(lines):
        kinds = draw.choice(
            [
                [("1 months", 4), ("3 months", 12), ("6 months", 35)],
                [("14 days", 2), ("28 days", 4), ("84 days", 15)],
                [("2 months", 6), ("3 months", 9)],
                [("14 days", 3), ("1 months", 4), ("45 days", 0)],
            ]
        )
        members = [f"a{name}.{number}" for number in range(assets)]
        for asset in members:
            for number in range(draw.randint(1, 2)):
                every, slack = draw.choice(kinds)
                own = pm(asset, every, name=f"pm{number}", tolerance=f"{slack} d", trade=draw.choice("xy"))
                own |= {"duration": draw.choice([1, 2, 5]), "crew": draw.choice([1, 2])}
                own["counts_from"] = draw.choice(["due", "due", "completion"])
                if draw.random() < 0.7:
                    own["last_done"] = str(start - timedelta(draw.randint(1, 50)))
                if slack and draw.random() < 0.15:
                    own |= {"online": True, "duration": 1, "crew": 1}
                elif draw.random() < 0.15:
                    own["max_interval"] = every
                routines.append(own)
        found.append({"name": f"L{name}", "assets": members, "shared_stops": True})
        found[-1] |= {"stop_duration": draw.choice([0, 2])} | draw.choice([{}, {"stop_crew": 3}])
    section = {"periods": periods, "working_days": "Mon-Fri", "working_hours": draw.choice([8, 16])}
    section["crews"] = [{"trade": trade, "people": draw.choice([2, 4]) * lines} for trade in "xy"]
    if draw.random() < 0.4:
        first = start + timedelta(draw.randint(20, 150))
        barred = {"start": str(first), "end": str(first + timedelta(draw.choice([2, 9])))}
        section["blackouts"] = [barred | draw.choice([{}, {"assets": ["a0.0"]}])]
    if draw.random() < 0.3:
        fixed = [{"repeat": "first Tuesday of each month"}, {"dates": "2027-05-10", "duration": 40}]
        section["stops"] = [{"line": "L0", **draw.choice(fixed)}]
    assets = [{"id": name} for line in found for name in line["assets"]]
    return case_of(*routines, assets=assets, tables={"plan": {"lines": found}}, **section)
