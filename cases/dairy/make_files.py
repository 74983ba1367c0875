"""Writes the three files of an invented dairy. From the root of a clone: python -m cases.dairy.make_files

Every figure is invented. The work orders are four simulated years of the plant below under today's PMs.
"""

import csv
import datetime as dt
from pathlib import Path

import numpy as np

from tests.benchmarks.plants.history import orders_of

SEED, START, YEARS, LATENESS = 1, dt.datetime(2022, 7, 1), 4, 0.06
MONTHS = {"Quarterly": 3, "6 monthly": 6, "Annual": 12, "2 yearly": 24}


def mode(name, shape, scale, repair, texts, pf_interval=0, planned=(0, 0)):
    """A Weibull distribution in hours. A repair is its hours and its cost."""
    figures = ("repair_duration", "repair_cost", "planned_duration", "planned_cost")
    repairs = dict(zip(figures, repair + planned, strict=True))
    return {
        "name": name,
        "shape": shape,
        "scale": scale,
        "pf_interval": pf_interval,
        "texts": texts,
        **repairs,
    }


def pm(name, action, component, frequency, hours, cost, trade="Mech"):
    work = {"name": name, "action": action, "modes": [component] if component else [], "trade": trade}
    timing = {"frequency": frequency, "today": 730 * MONTHS[frequency], "online": action != "renew"}
    return {**work, **timing, "duration": hours, "cost": cost}


CLASSES = {
    "Pump": {
        "tags": ("P", 16, ("Raw milk", "Cream", "CIP supply", "Chilled water"), "Process", "B"),
        "modes": [
            mode(
                "Seal", 3.2, 10_500, (9, 1300), ("Seal leaking", "Mech seal blown", "Leak at seal, changed")
            ),
            mode("Bearing", 1.5, 24_000, (14, 2100), ("Bearing seized", "DE bearing failed"), 1700, (3, 600)),
        ],
        "routines": [
            pm("Replace seal", "renew", "Seal", "2 yearly", 2, 380),
            pm("Vibration check", "inspect", "Bearing", "Quarterly", 0.5, 45),
            pm("Grease and clean", "keep", "", "Quarterly", 0.5, 25),
        ],
    },
    "Conveyor": {
        "tags": ("CV", 12, ("Bottle", "Crate", "Pallet"), "Packing", "B"),
        "modes": [
            mode("Chain", 3.5, 21_000, (8, 1500), ("Chain snapped", "Chain jumped sprocket")),
            mode("Sensor", 1, 13_000, (2.5, 320), ("Sensor fault", "No signal from sensor")),
            mode("", 1, 60_000, (1.5, 120), ("Jam cleared", "Tripped, reset")),  # no component is entered
        ],
        "routines": [
            pm("Replace chain", "renew", "Chain", "6 monthly", 3, 700),
            pm("Replace sensor", "renew", "Sensor", "Annual", 1.5, 260, "Elec"),
            pm("Lubricate drive", "keep", "", "Quarterly", 0.5, 25),
        ],
    },
    "Fan": {
        "tags": ("F", 9, ("Cold store", "Dryer", "Condenser"), "Utilities", "C"),
        "modes": [mode("Belt", 2.8, 11_500, (5, 480), ("Belt broken", "Belts slipping, changed"))],
        "routines": [
            pm("Change belts", "renew", "Belt", "6 monthly", 1, 160),
            pm("Grease and clean", "keep", "", "6 monthly", 0.5, 25),
        ],
    },
    "Compressor": {
        "tags": ("K", 3, ("Air",), "Utilities", "A"),
        "modes": [mode("Valve", 2.2, 17_000, (12, 2600), ("Discharge valve cracked", "Valve passing"))],
        "routines": [
            pm("Replace valves", "renew", "Valve", "Annual", 4, 1100),
            pm("Change oil", "keep", "", "6 monthly", 1, 180),
            pm("Statutory receiver inspection", "keep", "", "Annual", 1, 350),
        ],
    },
}


def equipment():
    for hundreds, (name, own) in enumerate(CLASSES.items(), start=1):
        letters, count, duties, *rest = own["tags"]
        for at in range(count):
            description = f"{duties[at % len(duties)]} {name.lower()} {at // len(duties) + 1}"
            yield f"{letters}-{100 * hundreds + at + 1}", description, name, *rest


def pm_list(assets):
    lines = [(tag, each) for tag, _, name, *_ in assets for each in CLASSES[name]["routines"]]
    for number, (tag, each) in enumerate(lines, start=1001):
        task = (each["name"], "".join(each["modes"]), each["frequency"], each["trade"])
        yield f"PM{number}", tag, *task, each["duration"], each["cost"], "N" if each["online"] else "Y"


def work_orders(assets, rng):
    log = [
        order
        for number, (_, _, name, *_) in enumerate(assets)
        for order in orders_of(rng, CLASSES[name], number, YEARS, LATENESS)
    ]
    for number, order in enumerate(sorted(log, key=lambda order: order.start), start=220_001):
        name = order.subject["name"]
        if order.kind == "pm":
            what = ("PM", "".join(order.subject["modes"]), name)
        elif order.kind == "follow_up":
            what = ("PM follow-up", name, f"{name} noisy at check, replaced")
        else:
            what = ("Breakdown", name, rng.choice(order.subject["texts"]))
        dates = (f"{START + dt.timedelta(hours=order.start + h):%Y-%m-%d %H:%M}" for h in (0, order.hours))
        yield f"WO{number}", assets[order.asset][0], *what, *dates, order.downtime, order.cost, "Closed"


def write(name, headers, rows):
    with Path(__file__).with_name(name).open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([headers.split(","), *rows])


if __name__ == "__main__":
    assets = list(equipment())
    write("equipment.csv", "Asset No,Description,Class,Area,Criticality", assets)
    write(
        "pm-list.csv",
        "PM No,Asset No,Task,Component,Frequency,Trade,Est. hours,Est. cost,Shutdown required",
        pm_list(assets),
    )
    write(
        "work-orders.csv",
        "WO No,Asset No,Work type,Component,Description,Actual start,Actual finish,"
        "Downtime hours,Total cost,Status",
        work_orders(assets, np.random.default_rng(SEED)),
    )
