"""An invented plant as a planner has it: an equipment list, a PM list and an export of work orders."""

import csv
import datetime as dt
from dataclasses import dataclass

import numpy as np

from tests.benchmarks.plants.history import orders_of
from tests.benchmarks.plants.truth import MONTH, random_truth, score
from tests.benchmarks.plants.words import EXPORTS

_KINDS = ("pm", "breakdown", "follow_up")
_START = dt.datetime(2021, 3, 1)


@dataclass(frozen=True)
class Plant:
    seed: int
    truth: dict
    years: float
    export: str = "plain"
    lateness: float = 0.0
    components: bool = True  # there is a column for them; else only the text tells, and not always
    pm_costs: bool = True

    @classmethod
    def random(cls, seed, years):
        rng = np.random.default_rng([seed, 0])
        truth = random_truth(rng, rng.choice([0.5, 1, 1, 2]))
        export, late = list(EXPORTS)[seed % len(EXPORTS)], float(rng.choice([0, 0.04, 0.12]))
        return cls(seed, truth, years, export, late, rng.random() > 0.3, rng.random() > 0.3)

    @property
    def assets(self):
        """Each one's tag and class."""
        classes = [name for name, own in self.truth["classes"].items() for _ in range(own["assets"])]
        return [(f"{name[:2].upper()}-{number}", name) for number, name in enumerate(classes, start=101)]

    def write(self, folder):
        """Returns the three files."""
        rng, export, classes = (
            np.random.default_rng([self.seed, 1]),
            EXPORTS[self.export],
            self.truth["classes"],
        )
        words, assets = export.language, self.assets

        def component(names):
            return "; ".join(map(words.noun, names))

        def pick(choices):
            return choices[int(rng.random() * len(choices))]

        kinds = {name: " ".join([words.noun(name.split()[0]), *name.split()[1:]]) for name in classes}
        equipment = [(tag, f"{kinds[name]} {tag[3:]}", kinds[name], "B") for tag, name in assets]
        lines = [(tag, routine) for tag, name in assets for routine in classes[name]["routines"]]
        pms = [
            (
                *(f"PM{number}", tag, words.task(routine), component(routine["modes"])),
                *(pick(words.frequencies[routine["today"] // MONTH]), routine["duration"], routine["cost"]),
                words.yes_no[routine["online"]],
            )
            for number, (tag, routine) in enumerate(lines, start=1000)
        ]
        log = [
            order
            for number, (_, name) in enumerate(assets)
            for order in orders_of(rng, classes[name], number, self.years, self.lateness)
        ]
        log.sort(key=lambda order: order.start)

        def orders():
            for number, order in enumerate(log, start=40_000):
                names = order.subject.get("modes", [order.subject["name"]])
                if order.kind == "pm":
                    text = words.task(order.subject)
                else:
                    forms = words.vague if rng.random() < 0.08 else words.breakdowns
                    text = words.text(words.follow_up if order.kind == "follow_up" else pick(forms), *names)
                start = _START + dt.timedelta(minutes=round(60 * order.start))
                dates = (f"{start + dt.timedelta(hours=after):{export.dates}}" for after in (0, order.hours))
                what = (export.kinds[_KINDS.index(order.kind)], component(names), text)
                yield (
                    f"WO{number}",
                    assets[order.asset][0],
                    *what,
                    *dates,
                    order.downtime,
                    order.cost,
                    words.closed,
                )

        no_component = [3] * (not self.components)
        return [
            _write(folder / "equipment.csv", export, export.equipment, equipment, []),
            _write(folder / "pm-list.csv", export, export.pms, pms, no_component + [6] * (not self.pm_costs)),
            _write(folder / "work-orders.csv", export, export.orders, orders(), no_component),
        ]

    def score(self, rows):
        """Of the assets of a plan's JSON."""
        task, classes = EXPORTS[self.export].language.task, self.truth["classes"]
        planned = {row["asset"]: {each["name"]: each["interval"] for each in row["routines"]} for row in rows}
        advice = [
            (name, tuple(planned[tag][task(routine)] for routine in classes[name]["routines"]))
            for tag, name in self.assets
        ]
        return score(self.truth, advice)


def _write(path, export, headers, rows, left_out):
    def cell(value):
        return str(value).replace(".", ",") if export.separator == ";" and isinstance(value, float) else value

    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file, delimiter=export.separator)
        writer.writerow(value for at, value in enumerate(headers.split("|")) if at not in left_out)
        writer.writerows([cell(value) for at, value in enumerate(row) if at not in left_out] for row in rows)
    return path
