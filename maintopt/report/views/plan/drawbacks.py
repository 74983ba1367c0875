"""What gets worse under a plan, said outright."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from operator import attrgetter

from maintopt import phrases
from maintopt.errors import some_of
from maintopt.report.views.plan.proposal import Proposal, from_to, stops
from maintopt.study import wording
from maintopt.study.rows import StrategyRow

_NOTICED = 0.02  # a smaller rise on one asset is not worth a manager's time
_NOTICED_IN_ALL = 0.005  # nor is this on the whole plant
_LEAST_FAILURES, _LEAST_HOURS = 0.01, 0.1  # a year, likewise


def drawbacks(proposal: Proposal) -> list[str]:
    """The fleet's totals first."""
    if not proposal.baseline:
        return []
    return [*_in_all(proposal), *_on_assets(proposal), *_less_care(proposal)]


def _in_all(proposal: Proposal) -> list[str]:
    if not proposal.baseline:
        return []
    currency, told, figures = f" {proposal.case.file.currency}".rstrip(), [], []
    for subject, figure, unit in (
        ("Failures rise", "failures", ""),
        ("Downtime rises", "downtime", " h"),
        ("Maintenance spend rises", "spend", currency),
        ("The loss to downtime and failures rises", "loss", currency),
        ("Labour rises", "crew_hours", " h"),
    ):
        before, after = map(attrgetter(figure), (proposal.baseline.totals, proposal.totals))
        figures.append((subject, before, after, unit))
    before, after = stops(proposal.baseline.rows), stops(proposal.review.rows)
    if before and after and after < before * (1 + _NOTICED):  # the same rhythm, on a line that runs more
        after = before
    figures.append(("Planned line stops rise", before, after, ""))
    for subject, before, after, unit in figures:
        if before is not None and after is not None and after > (1 + _NOTICED_IN_ALL) * before:
            by = f" by {wording.gap(after / before - 1)}," if before else ""
            told.append(f"{subject}{by} {from_to(before, after)}{unit} a year.")
    return told


def _on_assets(proposal: Proposal) -> list[str]:
    currency = f" {proposal.case.file.currency}".rstrip()
    failures = _by_asset(proposal, attrgetter("failures"), lines_as_one=False)
    downtime, cost = (
        _by_asset(proposal, read, lines_as_one=True) for read in (attrgetter("downtime"), _cost)
    )
    told = [
        _rises(failures, _LEAST_FAILURES, "fails more often", "fail more often", ""),
        _rises(downtime, _LEAST_HOURS, "is down longer", "are down longer", " h"),
        _failure_modes(proposal),
        _rises(cost, 1.0, "costs more", "cost more", currency),
    ]
    return [*_protection(proposal), *filter(None, told)]


def _by_asset(
    proposal: Proposal, read: Callable[[StrategyRow], float | None], *, lines_as_one: bool
) -> dict[str, list[float]]:
    """Before and after. A member's part of a line's stops says little alone."""
    figures: dict[str, list[float]] = defaultdict(lambda: [0.0, 0.0])
    for old, new in proposal.pairs:
        if (before := read(old)) is not None and (after := read(new)) is not None:
            own = figures[f'line "{new.in_line.line.name}"' if new.in_line and lines_as_one else new.asset.id]
            own[:] = own[0] + before, own[1] + after
    return figures


def _failure_modes(proposal: Proposal) -> str:
    """Those that become more frequent, which the asset's other gains would hide."""
    counts: dict[str, list[float]] = defaultdict(lambda: [0.0, 0.0])
    for pair in proposal.changed:
        for side, row in enumerate(pair):
            for each in row.modes:
                kind = f" ({row.asset.type})" if row.asset.type else ""
                counts[f'"{each.name}"{kind}'][side] += each.failures
    rises = [
        (after - before, f"{name} {from_to(before, after)}")
        for name, (before, after) in counts.items()
        if after - before > max(_LEAST_FAILURES, _NOTICED * before)
    ]
    told = some_of((text for _, text in sorted(rises, reverse=True)), 2)
    return told and f"Some failures come more often, in a year: {told}."


def _protection(proposal: Proposal) -> Iterator[str]:
    weaker, unseen = [], []
    for old, new in proposal.pairs:
        before = {each.name: each.unavailability for each in old.modes}
        weaker += [
            (each.unavailability, before[each.name], new.asset.id, each.name)
            for each in new.modes
            if each.mode.protective and each.unavailability > (1 + _NOTICED) * before.get(each.name, 1)
        ]
        was, now = (row.asset.hours_per_year * (row.shares["hidden"] or 0) for row in (old, new))
        if now - was > max(_LEAST_HOURS, _NOTICED * was):
            unseen.append((now - was, was, now, new.asset.id))
    if weaker:
        after, earlier, asset, name = max(weaker)
        count = phrases.count(len({each[2] for each in weaker}), "asset")
        yield (
            f'Protection is weaker on {count}: the chance that "{name}" of {asset} does not work when '
            f"it is needed goes {from_to(100 * earlier, 100 * after)} in 100."
        )
    if unseen:
        _, was, now, asset = max(unseen)
        yield (
            f"Failures go unnoticed for longer on {phrases.count(len(unseen), 'asset')}; "
            f"on {asset} {from_to(was, now)} h a year."
        )


def _less_care(proposal: Proposal) -> list[str]:
    counts = Counter(line.change for line in proposal.accepted)
    dropped, extended = counts["drop"], counts["extend"]
    idle = [
        new.asset.id for old, new in proposal.changed if new.strategy and old.interval and not new.interval
    ]
    parts = [f"{phrases.count(dropped, 'PM is', 'PMs are')} dropped"] * bool(dropped)
    parts += [f"{phrases.count(extended, 'PM is', 'PMs are')} done less often"] * bool(extended)
    parts += [f"{some_of(idle, 2)} will be run to failure"] * bool(idle)
    check = "Check first that no law, warranty or insurer asks for that work."
    return [f"{'; '.join(parts)}. {check}"] if parts else []


def _rises(figures: Mapping[str, Sequence[float]], least: float, one: str, many: str, unit: str) -> str:
    found = [
        (after - before, before, after, name)
        for name, (before, after) in figures.items()
        if after - before > max(least, _NOTICED * before)
    ]
    if not found or len(figures) == 1:  # the totals say it
        return ""
    _, before, after, name = max(found)
    told = f"{from_to(before, after)}{unit} a year"
    if len(found) == 1:
        return f"{name} {one}: {told}."
    count = "All " * (2 < len(found) == len(figures)) + phrases.count(len(found), "asset")
    return f"{count} {many}; most of all {name}, {told}."


def _cost(row: StrategyRow) -> float:
    return (row.spend or 0) + (row.loss or 0)
