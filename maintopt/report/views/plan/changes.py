"""What one option for maintaining a fleet changes against another."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import attrgetter, itemgetter

from maintopt.case.register.file import Case
from maintopt.errors import some_of
from maintopt.report.page import Block, Column, Heading, Later, Table
from maintopt.report.views.fleet_tables import (
    Field,
    chosen,
    objective_column,
    strategy_fields,
    table,
    totals_fields,
    yearly,
)
from maintopt.study.plan.constraints import objective_of
from maintopt.study.plan.sets import Alternative, changes, same_strategy
from maintopt.study.routines.wording import contrast
from maintopt.study.rows import StrategyRow

_MOST_MOVES = 12


@dataclass(frozen=True)
class Change:
    option: str
    old: StrategyRow
    new: StrategyRow
    saved: float  # of the objective

    @property
    def extra_spend(self) -> float:
        return (self.new.spend or 0) - (self.old.spend or 0)


def changes_of(
    case: Case, option: str, before: Sequence[StrategyRow], after: Sequence[StrategyRow]
) -> list[Change]:
    """The greatest gain first."""
    pairs = changes(before, after)
    if not pairs:
        return []
    old, new = (objective_of(case.file.plan.objective, rows) for rows in zip(*pairs, strict=True))
    found = [Change(option, *pair, saved) for pair, saved in zip(pairs, (old - new).tolist(), strict=True)]
    return sorted(found, key=lambda change: -change.saved)


def change_fields(case: Case, option: Column) -> list[Field]:
    own = strategy_fields(case)
    return [
        Field(option, attrgetter("option")),
        own["asset"].via(attrgetter("new")),
        Field(Column("From", key="old_strategy"), lambda change: contrast(change.old, change.new)),
        own["interval"].but(title="Old interval", key="old_interval").via(attrgetter("old")),
        Field(Column("To", key="new_strategy"), lambda change: contrast(change.new, change.old)),
        own["interval"].but(title="New interval", key="new_interval").via(attrgetter("new")),
        Field(objective_column(case, "{} saved", "saved"), attrgetter("saved")),
        Field(Column("Extra spend", "money", yearly(case)), attrgetter("extra_spend")),
    ]


def baseline_blocks(case: Case, plan: Alternative, baselines: Sequence[Alternative]) -> Iterator[Block]:
    if not baselines:
        return
    fields = chosen(
        totals_fields(case),
        "availability downtime objective spend loss failures restoration_time",
        details="failures restoration_time",
    )
    fields = [
        Field(Column("Option", key="way"), attrgetter("name")),
        *(field.via(attrgetter("totals")) for field in fields),
        Field(Column("Limits broken", detail=True), lambda option: "; ".join(option.broken), True),
    ]
    yield Heading("What changes")
    # The terminal's key figures already say all of it.
    placing = {"name": "baselines", "sheet": "Before and after", "detail": case.only_routines}
    yield table("Before and after", fields, [*baselines, plan], **placing)

    def by_asset() -> Iterator[Table]:
        found = [changes_of(case, option.name, option.rows, plan.rows) for option in baselines]
        yield from (_moves(case, option, own) for option, own in zip(baselines, found, strict=True))
        yield table(
            "Changes asset by asset",
            change_fields(case, Column("Against", csv_only=len(baselines) == 1)),
            [change for own in found for change in own],
            name="changes",
            note=f"Against {' and '.join(option.title for option in baselines)}; the greatest gain first.",
            folded=True,
        )

    yield Later(by_asset)


def _moves(case: Case, option: Alternative, found: Sequence[Change]) -> Table:
    """Like changes together, so that the decision fits a page whatever the fleet's size."""
    alike: dict[tuple[str, str], list[Change]] = defaultdict(list)
    for each in found:
        if each.new.routines:  # the PM review tells those
            continue
        kept = same_strategy(each.old, each.new)
        alike[each.old.name, "the same, at a new interval" if kept else each.new.name].append(each)
    moves = sorted(alike.items(), key=lambda move: -sum(each.saved for each in move[1]))
    if len(moves) > _MOST_MOVES:
        largest = {key for key, _ in sorted(moves, key=lambda move: -len(move[1]))[: _MOST_MOVES - 1]}
        rest = [each for key, own in moves if key not in largest for each in own]
        moves = [*(move for move in moves if move[0] in largest), (("others", "others"), rest)]
    of_changes = [
        Field(Column("Assets", "count"), len),
        Field(objective_column(case, "{} saved"), lambda own: sum(each.saved for each in own)),
        Field(
            Column("Extra spend", "money", yearly(case)), lambda own: sum(each.extra_spend for each in own)
        ),
        Field(Column("Which"), lambda own: some_of((each.new.asset.id for each in own), 3)),
    ]
    fields = [
        Field(Column("From"), lambda move: move[0][0]),
        Field(Column("To"), lambda move: move[0][1]),
        *(field.via(itemgetter(1)) for field in of_changes),
    ]
    return table(f"Changes against {option.title}", fields, moves)
