"""A state graph estimated from a state log."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from maintopt import phrases
from maintopt.advice import Output, Study
from maintopt.arrays import FloatArray
from maintopt.case.history.states import StateLog
from maintopt.errors import InputError, some_of, suggest
from maintopt.markov import estimation
from maintopt.markov.estimation import Exit, State
from maintopt.study.fit.account import Account
from maintopt.study.fit.entries import AccountEntry, FitEntry, StateEntry
from maintopt.study.fit.life_fit import FEW_FAILURES, outcome_entry
from maintopt.study.fit.samples import folded_name
from maintopt.study.fit.states import stays_of
from maintopt.study.keyed import Json, as_json
from maintopt.study.result import Result, finite
from maintopt.tabular.read.loading import Loaded
from maintopt.units import format_time

_MOST_STATES = 200


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class StateFit(Result):
    """A state graph estimated from a log. `solve_model` takes its `graph`."""

    KEYS = "fits availability observed_availability states graph log"

    name: str
    names: Sequence[str]
    up: Sequence[bool]
    estimates: Sequence[State]
    start: int
    shares: FloatArray  # the model's, in the long run
    assets: int
    step: float  # between readings; zero for intervals
    account: Account
    fits: Sequence[FitEntry] = ()

    @property
    def observed(self) -> FloatArray:
        times = np.array([state.time for state in self.estimates])
        return times / times.sum()

    @property
    def availability(self) -> float:
        """The model's."""
        return float(self.shares @ np.array(self.up))

    @property
    def observed_availability(self) -> float:
        return float(self.observed @ np.array(self.up))

    @property
    def deviations(self) -> FloatArray:
        """The model's share less the observed, in per cent of the observed."""
        return 100 * (self.shares / self.observed - 1)

    @property
    def kind(self) -> str:
        return "Markov" if all(state.memoryless for state in self.estimates) else "semi-Markov"

    def sentences(self) -> list[str]:
        model, observed = self.availability, self.observed_availability
        worst = int(np.argmax(np.abs(self.deviations)))
        rejected = [name for name, s in zip(self.names, self.estimates, strict=True) if s.exponential.rejects]
        stays = "No state's stays are shown to differ from exponential."
        if rejected:
            so = (
                "though the model takes them to be"
                if self.kind == "Markov"
                else "so they have distributions of their own"
            )
            stays = f"The stays in {some_of(rejected)} are not exponential, {so}."
        deviation = round(self.deviations[worst], 1)
        return [
            f"The log of {phrases.count(self.assets, 'asset')} gives a {self.kind} model of "
            f"{phrases.count(len(self.names), 'state')} with an availability of {phrases.share(model)}, "
            f"against {phrases.share(observed)} observed.",
            f"The largest deviation of a state's share is {deviation:+.1f}%, in {self.names[worst]}."
            if deviation
            else "No state's share deviates by as much as 0.1%.",
            stays,
            self.account.sentence(),
        ]

    def next_steps(self) -> list[str]:
        model = Study("model", file="DIR/model.yaml")
        return [f"Write the graph with {Output()}, add its costs, and {model:run}."]

    def summary(self) -> str:
        return " ".join(self.sentences() + self.next_steps())

    @property
    def graph(self) -> Json:
        """The model as a state graph file holds it, in hours."""
        return {
            "format": 1,
            "name": self.name,
            "start": self.names[self.start],
            "states": [{"name": name, "up": up} for name, up in zip(self.names, self.up, strict=True)],
            "transitions": [
                {"from": name, "to": self.names[way.target], **_timing(state, way)}
                for name, state in zip(self.names, self.estimates, strict=True)
                for way in state.exits
            ],
        }

    @property
    def states(self) -> list[StateEntry]:
        return [
            StateEntry(
                name=self.names[n],
                up=self.up[n],
                time=state.time,
                readings=round(state.time / self.step) if self.step else None,
                stays=state.stays,
                mean_sojourn=finite(state.mean_stay),
                observed_share=float(self.observed[n]),
                model_share=float(self.shares[n]),
                deviation_percent=float(self.deviations[n]),
                exponential=not state.exponential.rejects if state.exponential.applies else None,
                exponential_test=outcome_entry(state.exponential),
            )
            for n, state in enumerate(self.estimates)
        ]

    @property
    def log(self) -> AccountEntry:
        return self.account.entry()

    def _records(self) -> list[Json]:
        rows = as_json(self.states)
        return [{key: value for key, value in row.items() if key != "exponential_test"} for row in rows]


def _timing(state: State, way: Exit) -> Json:
    def short(value: float) -> float:
        return float(f"{value:.12g}")

    if state.memoryless:
        return {"rate": short(way.probability / state.mean_stay)}
    shape = {} if way.law == "exponential" else {"shape": short(way.shape)}
    after = short(way.mean) if way.law == "fixed" else {"law": way.law, **shape, "mean": short(way.mean)}
    return {"probability": short(way.probability), "after": after}


def fit_states(log: StateLog, loaded: Loaded[object], name: str) -> StateFit:
    table = "readings" if log.readings or "readings" in log.model_fields_set else "intervals"
    account = Account.opened(loaded, table, log.bad_rows)
    stays, names, assets = stays_of(log, account)
    if len(names) > _MOST_STATES:
        raise InputError(
            f"The log has {len(names):,} states. Map a column of a few names as state.", log.place(table)
        )
    keys, problems = [folded_name(each) for each in names], account.problems
    for wanted in log.up:
        if folded_name(wanted) not in keys:
            problems.error(f'No row has the state "{wanted}". {suggest(wanted, names)}', log.place("up"))
    if (stays.following == estimation.UNSEEN).all():
        pace = f"If readings are further apart than {format_time(log.every)}, set every."
        hint = pace if log.readings else "If it lists outages only, name the state between them as between."
        problems.error(f"The log shows no change from one state to another. {hint}", log.place(table))
    problems.raise_errors()

    states = estimation.estimate(stays, len(names), markov=log.model == "markov")
    up = [key in map(folded_name, log.up) for key in keys]
    start = max(range(len(names)), key=lambda n: (bool(states[n].exits), up[n], states[n].time))
    breaks = int((stays.following == estimation.UNSEEN).sum()) - assets
    if breaks:
        problems.warn(
            f"The log has {phrases.count(breaks, 'gap')}. No state and no change is counted across a gap."
        )
    for each, state in zip(names, states, strict=True):
        exits = sum(way.count for way in state.exits)
        if not exits:
            problems.warn(
                f'"{each}" is never left in the log, so the model stays there for ever once it gets there. '
                "Add its way out to the graph, or use a longer log."
            )
        elif exits < FEW_FAILURES:
            problems.warn(
                f'"{each}" is left only {phrases.count(exits, "time")}, too few to trust its mean stay.'
            )
    return StateFit(
        name=name,
        names=names,
        up=up,
        estimates=states,
        start=start,
        shares=estimation.long_run_shares(states, start),
        assets=assets,
        step=stays.step,
        account=account,
        warnings=(*loaded.warnings, *account.warnings()),
        inputs=loaded.inputs,
    )
