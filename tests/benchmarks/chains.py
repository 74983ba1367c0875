"""Large coupled Markov chains: speed against Storm, and memory."""

import importlib.util
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy import sparse

from maintopt.markov.stationary import stationary
from maintopt.markov.transient.kolmogorov import transient
from tests.benchmarks.measure import Measure, timed

CREWS, MOST_DOWN, TIME = 2, 2, 100.0


def rates_of(units):
    return np.linspace(0.001, 0.004, units), np.linspace(0.05, 0.2, units)


def coupled_chain(units):
    """Unlike units share two crews, and each that is down loads the others. No product form holds.

    A state's bit k is set while unit k is down. The whole is up while at most two are.
    """
    states = np.arange(2**units, dtype=np.int32)
    down = (states[:, None] >> np.arange(units, dtype=np.int32)) & 1 == 1
    count = down.sum(axis=1, keepdims=True)
    failure, repair = rates_of(units)
    rates = np.where(down, repair * (down.cumsum(axis=1) <= CREWS), failure * (1 + 0.1 * count))
    targets = states[:, None] ^ (1 << np.arange(units, dtype=np.int32))
    matrix = sparse.csr_array((rates.ravel(), targets.ravel(), units * np.arange(len(states) + 1)))
    matrix.eliminate_zeros()
    matrix.sort_indices()
    return matrix, count[:, 0] > MOST_DOWN


def solve(matrix, failed):
    """The long-run vector, and the unavailability in the long run and at TIME."""
    limit = stationary(matrix)
    course = transient(matrix, 0, [TIME], measures=failed[:, None] * 1.0, limit=limit)
    return limit, float(limit @ failed), float(course.point[0, 0])


def imbalance(matrix, limit):
    """The worst state's flow in against its flow out."""
    return float(np.abs(limit @ matrix / (limit * matrix.sum(axis=1)) - 1).max())


def prism_text(units):
    """The same chain in the PRISM language, so that Storm builds it for itself."""
    down = [f"x{k}" for k in range(units)]
    lines = ["ctmc", f"formula down = {' + '.join(down)};", "module plant"]
    lines += [f"{name} : [0..1] init 0;" for name in down]
    for k, (failure, repair) in enumerate(zip(*rates_of(units), strict=True)):
        lines.append(f"<> x{k} = 0 -> {failure} * (1 + 0.1 * down) : (x{k}' = 1);")
        lines.append(f"<> x{k} = 1 & {' + '.join(down[: k + 1])} <= {CREWS} -> {repair} : (x{k}' = 0);")
    return "\n".join([*lines, "endmodule", f'label "failed" = down > {MOST_DOWN};'])


def storm_figures(units):
    """Seconds and value, for the long run and for one time."""
    import stormpy

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "plant.sm")
        path.write_text(prism_text(units), encoding="ascii")
        program = stormpy.parse_prism_program(str(path))
    model = stormpy.build_model(program)
    assert model.nr_states == 2**units
    formulas = stormpy.parse_properties(f'LRA=? ["failed"]; P=? [F[{TIME},{TIME}] "failed"]')
    start = model.initial_states[0]
    return [timed(lambda one=one: float(stormpy.model_checking(model, one)[start]), 9) for one in formulas]


def against_storm():
    """Neither side's building of the chain is counted."""
    both = "2^14 coupled states: the long run and the course together, against one time point by stormpy"
    alone = "2^14 coupled states: the long run, against stormpy's"
    if importlib.util.find_spec("stormpy") is None:
        return [Measure(what, "stormpy is not installed", "no slower", None) for what in (both, alone)]
    matrix, failed = coupled_chain(14)
    whole, (limit, *figures) = timed(lambda: solve(matrix, failed), 9)
    steady, _ = timed(lambda: stationary(matrix), 9)
    (long, at_length), (short, at_time) = storm_figures(14)
    apart = np.abs(np.array([at_length, at_time]) / figures - 1)
    return [
        Measure(
            both,
            f"{whole / short:.2f} x its time ({whole:.3f} s against {short:.3f} s), and {whole / long:.2f} x "
            f"that of its long run, its quickest measure; answers {apart[1]:.0e} apart",
            "no slower",
            bool(whole <= short and apart[1] < 1e-5),
        ),
        Measure(
            alone,
            f"{steady / long:.2f} x its time ({steady:.3f} s against {long:.3f} s); answers {apart[0]:.0e} "
            f"apart; our worst balance {imbalance(matrix, limit):.0e}",
            "no slower",
            bool(steady <= long and apart[0] < 1e-5),
        ),
    ]


def largest():
    """In a process of its own, so that its peak is this chain's alone."""
    done = subprocess.run([sys.executable, "-m", __name__], capture_output=True, text=True, check=True)
    peak, seconds, worst = map(float, done.stdout.split())
    return Measure(
        "2^18 coupled states: the long run and the course",
        f"{peak / 1e9:.2f} GB at the peak, {seconds:.1f} s; worst balance {worst:.0e}",
        "under 2 GB",
        peak < 2e9 and worst < 1e-8,
    )


def run():
    return [largest(), *against_storm()]


if __name__ == "__main__":
    import resource

    chain, down = coupled_chain(18)
    seconds, (weights, _, _) = timed(lambda: solve(chain, down))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(peak, seconds, imbalance(chain, weights))
