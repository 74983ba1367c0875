"""How a station's work grows with its size, and how soon a model too large is refused."""

import math

import numpy as np

from maintopt.errors import InputError
from maintopt.study.system.run import solve_system
from tests.benchmarks.measure import Measure, timed
from tests.support import CASES


def unlike(count):
    rng = np.random.default_rng(count)
    figures = zip(
        rng.integers(10, 400, count), rng.uniform(500, 3000, count), rng.uniform(20, 90, count), strict=True
    )
    return [
        {"id": f"u{n}", "capacity": int(size), "mean_life": float(life), "mean_repair": float(repair)}
        for n, (size, life, repair) in enumerate(figures)
    ]


def solved(**file):
    return timed(lambda: solve_system({"format": 1, **file}))


def refusal(**file):
    try:
        solve_system({"format": 1, **file})
    except InputError as error:
        return str(error)
    return ""


def run():
    solve_system(CASES / "three-machines")  # imports and schemas are paid for here
    ieee, _ = timed(lambda: solve_system(CASES / "ieee-rts-load"), 3)

    def measure(what, seconds, error):
        measured = f"{seconds / ieee:.1f} times the IEEE case ({seconds:.2f} s), relative error {error:.0e}"
        return Measure(what, measured, "under 30 times, and 1e-9", seconds < 30 * ieee and error < 1e-9)

    units = unlike(1000)
    free, result = solved(units=units, load=[190_000])
    mean = math.fsum(u["capacity"] * u["mean_life"] / (u["mean_life"] + u["mean_repair"]) for u in units)
    free_error = abs(result.long_run.table.mean() / mean - 1)

    like = {"id": "u", "quantity": 1000, "mean_life": 100, "mean_repair": 10}
    coupled, result = solved(units=[like], crews=1)
    erlang = 1 / math.fsum(10**n / math.factorial(n) for n in range(1001))  # Erlang's loss formula
    coupled_error = abs(result.long_run.unavailability / erlang - 1)

    refused, message = timed(lambda: refusal(units=unlike(40), crews=2, repair_order="queue"))
    return [
        measure("1,000 unlike independent units against a load, with their ranking", free, free_error),
        measure("1,000 like units with one crew, with the quantiles of life", coupled, coupled_error),
        Measure(
            "Refusing a repair queue of 40 unlike units",
            f"{refused / ieee:.1f} times the IEEE case ({refused:.2f} s)",
            "under 10 times",
            refused < 10 * ieee and "30,000 states" in message,
        ),
    ]
