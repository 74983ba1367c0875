"""The three exports of a small invented plant, whose fans' belts wear out long before their yearly change."""

import datetime as dt
import random

START = dt.datetime(2023, 1, 2, 8)
FANS = [f"F-{n}" for n in range(101, 107)]
BELTS = "Replace <b>belts</b>"  # markup in a user's text


def equipment():
    return "Tag,Description,Equipment class\n" + "".join(f"{tag},Roof fan {tag},Fan\n" for tag in FANS)


def pm_list():
    lines = [
        f"{tag},{BELTS},Belt,Yearly,1,100,Yes,shelf 4\n{tag},Grease bearings,,6M,0.5,20,No,shelf 9\n"
        for tag in FANS
    ]
    return "Tag,Task,Component,Frequency,Est. hours,Est. cost,Shutdown required,Kept at\n" + "".join(lines)


def orders(days=1100):
    """No one could guess that ZZ7 holds the costs. A longer log begins as a shorter one does."""
    work = []
    for number, tag in enumerate(FANS):
        rng = random.Random(number)
        for change in range(9 * number, days, 365):
            work.append((change, tag, "PM", "Belt", BELTS, 1, 100))
            work += [(change + day, tag, "PM", "", "Grease bearings", 0, 20) for day in (5, 187)]
            day = change
            while (day := day + rng.weibullvariate(230, 4)) < change + 363:
                work.append((day, tag, "Breakdown", "Belt", "Belt snapped", 12, 900))
    rows = [
        f"WO{1000 + number},{tag},{kind},{part},{text},"
        f"{START + dt.timedelta(days=day):%Y-%m-%d %H:%M},{down},{2 * cost},{cost}\n"
        for number, (day, tag, kind, part, text, down, cost) in enumerate(sorted(work))
        if day < days
    ]
    return "WO No,Tag,Work type,Component,Description,Actual start,Downtime hours,ZZ6,ZZ7\n" + "".join(rows)


def exports():
    return {"equipment.csv": equipment(), "pms.csv": pm_list(), "january.csv": orders()}
