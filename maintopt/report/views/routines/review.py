"""The PM review: each routine's frequency beside today's, the largest gain first."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from operator import attrgetter, itemgetter

from maintopt import phrases
from maintopt.advice import Output, Study
from maintopt.case.register.file import Case
from maintopt.errors import some_of
from maintopt.report.page import Block, Column, Heading, Later, Table, Text
from maintopt.report.views.fleet_tables import Field, chosen, objective_column, table, yearly
from maintopt.study import wording
from maintopt.study.routines.evidence import in_words
from maintopt.study.routines.outcomes import Effect
from maintopt.study.routines.review import Line, Review

_MOST_GROUPS = 12
_MOST_REASONS = 3
_GROUPED_FROM = 30  # lines; the report shows fewer just as they are
_FILED = "asset routine change today proposed gain confidence spend downtime failures reason evidence needs"


def review_blocks(review: Review) -> Iterator[Block]:
    if not review.lines:
        return
    groups = like_lines([line for line in review.lines if line.outcome.changed])
    yield Heading("PM review")
    yield from _in_brief(review, groups)

    def in_report() -> Iterator[Block]:
        if len(review.lines) >= _GROUPED_FROM and 2 * len(groups) <= sum(map(len, groups)):
            first = Field(Column("Why"), lambda own: f"For {own[0].row.asset.id}: {why(own[0])}")
            yield table("Like changes together", [*_group_fields(review.case), first], groups, only="report")
        pm, assets, _, today, *_ = _group_fields(review.case)
        needs = Field(
            Column("What would decide it"),
            lambda own: f"{own[0].evidence or own[0].evidence_lacking} {own[0].needs}",
        )
        yield table(
            "Kept, since the data cannot decide",
            [pm, assets, today, needs],
            _undecided(review),
            only="report",
        )
        fields = line_fields(review.case)
        listed = [*chosen(fields, "asset routine change today proposed gain confidence"), _WHY]
        yield table("Every PM line", listed, review.lines, note=gain_note(review), only="report")

    yield Later(in_report)
    yield Later(lambda: [review_table(review)], for_files=True)


def review_steps(review: Review) -> list[str]:
    changed = [line for line in review.lines if line.outcome.changed]
    told = []
    if any(line.change in ("drop", "extend") for line in changed):
        told.append(
            "Before you drop or extend a PM, check that no law, warranty or insurer asks for it. "
            "If one does, give it a max_interval and plan again."
        )
    if changed:
        told.append(
            "Agree the changes with those who do the work, the largest gain first, and enter them in your "
            "maintenance system. Make an asset's changes together, since each counts on the others."
        )
        if export := Study("export"):
            told.append(f"For files that your maintenance system can import, see {export}.")
    elif review.lines and all(line.outcome.routine.action == "keep" for line in review.lines):
        told.append(wording.TO_REVIEW)
    return told


def review_table(review: Review) -> Table:
    fields = line_fields(review.case)
    listed = chosen(fields, _FILED, in_csv="current_interval interval chance")
    listed[2] = replace(listed[2], read=attrgetter("change"))
    listed[3:3] = [Field(Column("Required", "flag"), attrgetter("required"), True)]
    listed[4:4] = [fields["rejected"]] * any(line.rejected for line in review.lines)
    options = {"name": "routines", "sheet": "PM review", "only": "files", "first": True}
    return table(
        "Every PM line, the largest gain first", listed, review.lines, note=gain_note(review), **options
    )


def gain_note(review: Review) -> str:
    if not any(line.outcome.changed for line in review.lines):
        return ""
    note = (
        f"The gain is the {wording.objective_name(review.case)} that a change saves once the asset's other "
        "changes are made, so the gains on one asset do not add up to its total."
    )
    if any((line.gain or 0) < 0 for line in review.lines):
        note += " A change with a negative gain is made to meet a limit, such as the budget."
    if any(line.confidence is not None for line in review.lines):
        note += " Confidence is the chance, by the history, that the change pays, or that keeping is right."
    return note


def why(line: Line) -> str:
    return " ".join(filter(None, (line.reason, line.evidence, line.needs)))


_WHY = Field(Column("Why"), why)


def line_fields(case: Case) -> dict[str, Field]:
    def effect(column: Column, read: Callable[[Effect], float]) -> Field:
        return Field(column, lambda line: line.effect and read(line.effect), True)

    fields = {
        "asset": Field(Column("Asset"), attrgetter("row.asset.id")),
        "routine": Field(Column("PM"), attrgetter("outcome.name")),
        "change": Field(Column("Change"), lambda line: line.change + " (required)" * line.required),
        "rejected": Field(Column("Rejected", "flag"), attrgetter("rejected")),
        "today": Field(Column("Today"), attrgetter("today")),
        "proposed": Field(Column("Proposed"), attrgetter("proposed")),
        "gain": Field(objective_column(case, "Gain"), attrgetter("gain"), True),
        "confidence": Field(Column("Confidence"), lambda line: sureness([line]), True),
        "chance": Field(Column("Chance", "share"), attrgetter("confidence")),
        "spend": effect(Column("Change in spend", "money", yearly(case)), attrgetter("spend")),
        "downtime": effect(Column("Change in downtime", "time", "a year"), attrgetter("downtime")),
        "failures": effect(Column("Change in failures", "number", "a year"), attrgetter("failures")),
        "reason": Field(Column("Reason"), attrgetter("reason")),
        "evidence": Field(Column("Evidence"), attrgetter("evidence"), True),
        "needs": Field(Column("What would decide it"), attrgetter("needs"), True),
        "current_interval": Field(Column("Today", "time"), attrgetter("outcome.current_interval")),
        "interval": Field(Column("Proposed", "time"), attrgetter("outcome.interval")),
    }
    keys = {name: f"{name}_change" for name in ("spend", "downtime", "failures")}
    return {key: field.but(key=keys.get(key, key)) for key, field in fields.items()}


def sureness(lines: Sequence[Line]) -> str:
    """That of the least sure."""
    weighed = [(line.confidence, line.grade) for line in lines if line.confidence is not None]
    if not weighed:
        return next((line.grade for line in lines if line.grade), "")
    chance, grade = min(weighed)
    return f"{grade} ({in_words(chance)})"


def like_lines(lines: Sequence[Line]) -> list[list[Line]]:
    """The same change to the same PM of like assets. Unavoidable ones first, then by their gain together."""
    alike = defaultdict(list)
    for line in lines:
        alike[line.row.asset.type, line.outcome.name, line.today, line.proposed, line.required].append(line)
    return sorted(alike.values(), key=lambda own: (_gain(own) is not None, -(_gain(own) or 0)))


def _gain(lines: Sequence[Line]) -> float | None:
    gains = [gain for line in lines if (gain := line.gain) is not None]
    return sum(gains) if gains else None


def _which(lines: Sequence[Line]) -> str:
    asset = lines[0].row.asset
    if len(lines) <= 2:
        return ", ".join(line.row.asset.id for line in lines)
    return f"{len(lines):,} x {asset.type}" if asset.type else phrases.count(len(lines), "asset")


def _group_fields(case: Case) -> list[Field]:
    own = line_fields(case)
    routine, *others = (each.via(itemgetter(0)) for each in chosen(own, "routine change today proposed"))
    return [
        routine,
        Field(Column("Assets"), _which),
        *others,
        Field(own["gain"].column, _gain, True),
        Field(own["confidence"].column, sureness, True),
    ]


def _in_brief(review: Review, groups: Sequence[Sequence[Line]]) -> Iterator[Block]:
    """For the terminal and the notebook."""
    required = [own for own in groups if own[0].required][:_MOST_REASONS]
    shown = [
        *groups[:_MOST_GROUPS],
        *(own for own in groups[_MOST_GROUPS:] if own[0].required and own in required),
    ]
    rest = sum(map(len, groups)) - sum(map(len, shown))
    more = f"... and {phrases.count(rest, 'smaller change')}. " * bool(rest)
    more += f"{files:Add} for every line with its reason." if (files := Output()) else ""
    title = "Changes, the largest gain first"
    yield table(title, _group_fields(review.case), shown, note=more.strip(), only="terminal")
    if not groups:
        yield from _kept(review)
    firsts = {own[0].outcome.name: own[0] for own in reversed(shown)}  # one reason for each PM
    told = [own[0] for own in shown if firsts[own[0].outcome.name] is own[0]][:_MOST_REASONS]
    for line in {each.key: each for each in (*told, *(own[0] for own in required[:1]))}.values():
        yield Text(f"{line.outcome.name}, {line.row.asset.id}: {why(line)}", only="terminal")
    undecided = _undecided(review)
    for own in undecided[: _MOST_REASONS if groups else _MOST_GROUPS]:
        lacks = f"{own[0].evidence_lacking} {own[0].needs}".lstrip()
        yield Text(f"Undecided: {own[0].outcome.name}, {_which(own)}. {lacks}", only="terminal")


def _undecided(review: Review) -> list[list[Line]]:
    return sorted(like_lines([line for line in review.lines if line.needs]), key=len, reverse=True)


def _kept(review: Review) -> Iterator[Table]:
    groups = like_lines(review.lines)
    fields = [each for each in _group_fields(review.case) if each.column.key not in ("change", "proposed")]
    others = some_of(dict.fromkeys(own[0].outcome.name for own in groups[_MOST_GROUPS:]), 3)
    yield table("Kept", fields, groups[:_MOST_GROUPS], note=others and f"Also {others}.", only="terminal")


def asset_lines(case: Case, lines: Sequence[Line]) -> Table:
    fields = chosen(line_fields(case), "routine change today proposed gain confidence")
    return table("Its PM list", [*fields, _WHY], lines)
