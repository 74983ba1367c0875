"""What must hold between a case's cells and tables, beyond each cell being readable."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Iterable, Iterator, Sequence

from maintopt.case.register.applicability import scopes as scopes_of
from maintopt.case.register.arrays import has_life, law_name
from maintopt.case.register.routine_schema import Mode, Routine
from maintopt.case.register.schema import Asset, CaseFile, Policy
from maintopt.errors import Place, Problem, Problems, some_of, suggest
from maintopt.life.laws import TIMES, shape_fault
from maintopt.tabular.read.loading import Loaded
from maintopt.tabular.schema.fields import Record
from maintopt.units import format_time

PER_STEP = ("budget", "min_availability", "fleet_availability", "max_restoration_time", "crew_hours")
_MOST_SUGGESTIONS = 50  # each one searches the whole register


class Checker:
    """A row that could not be read still lends its name, so that one fault is reported once."""

    def __init__(self, loaded: Loaded[CaseFile], problems: Problems) -> None:
        self.loaded, self.file, self.problems = loaded, loaded.value, problems
        self.bad_lives: set[str] = set()
        self.of_both_kinds: set[str] = set()  # they have routines beside another description
        self._suggestions = 0

    def names(self, table: str, *columns: str) -> Collection[str] | None:
        """The values in these columns, or None where the table could not be read."""
        if table in self.loaded.unread:
            return None
        values = [getattr(row, column) for row in getattr(self.file, table) for column in columns]
        values += [
            row.values.get(column)
            for row in self.loaded.set_aside
            if row.table == table
            for column in columns
        ]
        return dict.fromkeys(value for value in values if value is not None)

    def whole(self, *tables: str) -> bool:
        return not {*self.loaded.unread, *(row.table for row in self.loaded.set_aside)} & {*tables}

    def known(self, rows: Iterable[Record], column: str, names: Collection[str] | None, what: str) -> None:
        for row in rows if names is not None else ():
            value = getattr(row, column)
            for name in (value,) if isinstance(value, str) else value or ():
                if names is not None and name not in names:
                    self._suggestions += 1
                    hint = suggest(name, names) if self._suggestions <= _MOST_SUGGESTIONS else ""
                    if self.loaded.left_out.get("assets") and "asset's id" in what:
                        hint += " If skip or keep leaves that asset out, give this table the same."
                    self.problems.error(
                        f'"{name}" is not {what}. {hint.strip() or "Correct it, or add it."}',
                        row.place(column),
                    )

    def once(self, table: str, rows: Iterable[Record], *columns: str) -> None:
        keyed = [(tuple(getattr(row, column) for column in columns), row) for row in rows]
        first = {
            tuple(row.values.get(column) for column in columns): row.place
            for row in self.loaded.set_aside
            if row.table == table
        }
        seen: dict[tuple[object, ...], Record] = {}
        for key, row in keyed:
            if key in seen or key in first:
                other = seen[key].place() if key in seen else first[key]
                where = (
                    f"row {other.row}" if other.row else f"line {other.line}" if other.line else "another row"
                )
                if other.file != row.place().file or other.sheet != row.place().sheet:
                    where = str(other)
                scope = f' for "{key[1]}"' if len(key) > 1 and key[1] else ""
                self.problems.error(
                    f'Duplicate {columns[0]} "{key[0]}"{scope}: it is also in {where}. '
                    "Rename one or remove it.",
                    row.place(columns[0]),
                )
            seen.setdefault(key, row)


def check_tables(check: Checker) -> None:
    file = check.file
    if not file.assets and check.whole("assets"):
        check.problems.error("There are no assets. Add at least one row.", file.place("assets"))
    check.once("assets", file.assets, "id")
    ids, scopes = check.names("assets", "id"), check.names("assets", "id", "type")
    for table, name in (("tasks", "name"), ("repairs", "name"), ("policies", "name"), ("intensity", "step")):
        check.once(table, getattr(file, table), name, "applies_to")
        check.known(getattr(file, table), "applies_to", scopes, "an asset's id or type")
    check.once("options", file.options, "policy", "asset")
    check.known(file.options, "asset", ids, "an asset's id")
    with_options = check.names("options", "asset")
    with_routines = _scopes_with_routines(check)
    may_be_fitted = bool(file.history) or not check.whole("history")
    lifeless = [
        asset
        for asset in file.assets
        if not (with_options is None or asset.id in with_options or may_be_fitted)
        if not (
            has_life(asset) or asset.model or with_routines is None or with_routines & {*scopes_of(asset)}
        )
    ]
    _report_lifeless(check, lifeless)
    for asset in filter(has_life, file.assets):
        _check_life(check, asset)
    _query_empty_shapes(file.assets, check.problems)
    for policy in file.policies:
        _check_policy(policy, check.problems)
    _check_parts(check)
    _check_groups(check, ids)
    _check_plan(check, ids)


def _unread_figures(check: Checker, asset: Asset, words: str) -> list[Place]:
    """The headers of unread columns of figures in the asset's table; those that hold `words` come first."""
    table = asset.place()
    places = [
        column.place
        for column in check.loaded.unread_columns.get("assets", ())
        if (column.place.file, column.place.sheet) == (table.file, table.sheet) and column.place.column
        if any(re.match(r"\d[\d.,' ]*[^\W\d]*$", str(cell)) for cell in column.values)
    ]
    return sorted(places, key=lambda place: not re.search(words, place.column, re.IGNORECASE))


def _lead_with_unread(check: Checker, asset: Asset, words: str, lacking: str, header: str) -> None:
    if not (places := _unread_figures(check, asset, words)):
        return
    others = some_of((f'"{place.column}"' for place in places[1:]), 8)
    cause = Problem(
        f"This column is not read, and no other gives the {lacking}. If it holds that, head it {header}, or "
        f"map it in a source, as in columns: {{{header}: {places[0].column}}}."
        + (f" Also not read: {others}." if others else ""),
        places[0],
    )
    check.problems.errors.insert(0, cause)


def _report_lifeless(check: Checker, assets: Sequence[Asset]) -> None:
    if assets and not any(map(has_life, check.file.assets)):
        words = r"li[fv]e|mt[bt]f|fail|scale|dauer|vida|срок|ресурс|наработ"
        _lead_with_unread(check, assets[0], words, "assets' lives", "mean_life")
    for asset in assets:
        check.bad_lives.add(asset.id)
        check.problems.error(
            f'Asset "{asset.id}" has no failure distribution. Give its scale or mean_life, '
            "or else ready-made options, a model or a history table. A PM list goes in modes and routines.",
            asset.place("scale"),
        )


def _query_empty_shapes(assets: Sequence[Asset], problems: Problems) -> None:
    """An empty shape means no wear-out. Among assets that have one, it has more likely been forgotten."""
    shaped = [asset for asset in assets if asset.shape is not None]
    empty = [asset for asset in assets if has_life(asset) and asset.shape is None and asset.law is None]
    types = {asset.type for asset in shaped}
    for asset in empty:
        if asset.type in types or (len(empty) <= len(shaped) and asset.place().row):
            problems.warn(
                f'Asset "{asset.id}" has no shape, though others have one, so it is taken to fail at random, '
                "and no renewal will pay. Give its shape, or set law to exponential if that is meant.",
                asset.place("shape"),
            )


def _scopes_with_routines(check: Checker) -> set[str | None] | None:
    """None where that is not known."""
    rows: tuple[Mode | Routine, ...] = (*check.file.modes, *check.file.routines)
    return {row.applies_to for row in rows} if check.whole("modes", "routines") else None


def _check_life(check: Checker, asset: Asset) -> None:
    law = law_name(asset)
    faults = list(law_faults(law, asset.shape, asset.scale, asset.mean_life))
    if asset.model:
        faults.append(
            ("A model stands in for the failure distribution, but this asset has both. Keep one.", "model")
        )
    if (
        law != "exponential"
        and asset is check.file.assets[0]
        and all(each.shape is None for each in check.file.assets)
    ):
        _lead_with_unread(check, asset, "shape|slope|weibull|form|sigma", "shape", "shape")
    for message, column in faults:
        check.bad_lives.add(asset.id)
        check.problems.error(message, asset.place(column))


def law_faults(
    law: str, shape: float | None, scale: float | None, mean_life: float | None
) -> Iterator[tuple[str, str]]:
    """What is wrong with a failure distribution, and in which column."""
    if scale is not None and mean_life is not None:
        yield "Both scale and mean_life are given, and one fixes the other. Keep one.", "mean_life"
    if not TIMES[0] <= (life := scale or mean_life or 0) <= TIMES[1]:
        column = "scale" if scale is not None else "mean_life"
        yield f"{life:g} h is outside {TIMES[0]:g} to {TIMES[1]:g} h. Check its unit.", column
    if law == "exponential":
        if shape not in (None, 1):
            yield "An exponential distribution has no shape. Clear it, or set law to weibull.", "shape"
    elif shape is None:
        yield f"A {law} distribution needs a shape. Give one, or set law to exponential.", "shape"
    elif fault := shape_fault(law, shape):
        yield fault, "shape"


def _check_policy(policy: Policy, problems: Problems) -> None:
    low, high, step = policy.min_interval or 0.0, policy.max_interval or math.inf, policy.interval_step
    if low > high:
        problems.error(
            f"min_interval, {format_time(low)}, is above max_interval, {format_time(high)}. Swap them.",
            policy.place("min_interval"),
        )
    elif policy.interval == "optimal":
        if step and max(1, math.ceil(low / step - 1e-9)) * step > high * (1 + 1e-9):
            problems.error(
                f"No multiple of {format_time(step)} lies within the policy's bounds. Widen them, "
                "or shorten the step.",
                policy.place("interval_step"),
            )
    elif not policy.has_tasks:
        problems.warn(
            f'Policy "{policy.name}" has an interval but no cycle, so it means no PM. '
            "Name its tasks under cycle, or clear the interval.",
            policy.place("interval"),
        )
    elif not low <= policy.interval <= high:
        problems.error(
            f"{format_time(policy.interval)} is outside the policy's own min_interval and max_interval. "
            "Change it, or write optimal.",
            policy.place("interval"),
        )


def _check_parts(check: Checker) -> None:
    """Without a table of parts, a repair's part is only a label."""
    file = check.file
    check.once("parts", file.parts, "name")
    # A workbook may have had a sheet of this name for its own ends, and must still open.
    faults = [each for each in check.problems.errors if each.place.sheet.strip().casefold() == "parts"]
    if faults and (not file.part_users or ("parts" in check.loaded.unread and len(faults) > 1)):
        check.problems.errors[:] = [each for each in check.problems.errors if each not in faults]
        check.problems.warn(
            f"This sheet is not read as spare parts. {faults[0].message}",
            faults[0].place,
        )
        return
    if names := check.names("parts", "name"):
        check.known((*file.repairs, *file.modes), "part", names, "in the table of parts")
    for part in file.parts:
        if 0 < part.lead_time < 24:
            check.problems.warn(
                f'The lead time of "{part.name}" is {format_time(part.lead_time)}. A bare time is in hours: '
                f"if days or weeks are meant, write the unit, as in {part.lead_time:g} weeks.",
                part.place("lead_time"),
            )


def _check_members(check: Checker, rows: Sequence[Record], ids: Collection[str] | None) -> None:
    check.known(rows, "assets", ids, "an asset's id")
    for row in rows:
        members: tuple[str, ...] = row.assets  # type: ignore[attr-defined]
        if not members or len(set(members)) < len(members):
            check.problems.error("List each of its assets, and each only once.", row.place("assets"))


def _check_groups(check: Checker, ids: Collection[str] | None) -> None:
    check.once("groups", check.file.groups, "name")
    _check_members(check, check.file.groups, ids)
    for group in check.file.groups:
        if group.assets and group.needed > len(group.assets):
            check.problems.error(
                f"{group.needed} are needed, but the group has {len(group.assets)}. Lower it, "
                "or add members.",
                group.place("needed"),
            )


def _check_plan(check: Checker, ids: Collection[str] | None) -> None:
    plan, problems = check.file.plan, check.problems
    _check_members(check, plan.lines, ids)
    if plan.discount_rate == 1:
        problems.error("This is 100% a year. For 1 per cent, write 1% or 0.01.", plan.place("discount_rate"))
    ready_made = {option.asset for option in check.file.options}
    plain = [asset.id for asset in check.file.assets if asset.model or asset.id in ready_made]
    if plan.discount_rate and any(line.shared_stops for line in plan.lines):
        problems.warn(
            "A line with shared stops is not discounted in the plan, which counts it at its long-run cost.",
            plan.place("discount_rate"),
        )
    if plan.discount_rate and plain:
        problems.warn(
            f"State graphs and ready-made options are not discounted, so those of {some_of(plain)} count at "
            "their long-run cost. To discount one, describe it by a failure distribution and policies.",
            plan.place("discount_rate"),
        )
    check.once("plan.department_budgets", plan.department_budgets, "department")
    check.known(
        plan.department_budgets, "department", check.names("assets", "department"), "any asset's department"
    )
    check.once("strategy_sets", check.file.strategy_sets, "name")
    settings: list[tuple[Record, str]] = [(plan, name) for name in PER_STEP]
    for record, name in settings + [(each, "budget") for each in plan.department_budgets]:
        values = getattr(record, name)
        if values is not None and len(values) not in (1, plan.steps):
            problems.error(
                f"There are {len(values)} values, but plan.steps is {plan.steps}. Give one value, "
                "or one a step.",
                record.place(name),
            )
    if (
        plan.fleet_availability
        and check.file.assets
        and not any(asset.importance for asset in check.file.assets)
    ):
        problems.error(
            "This mean is weighted by importance, and every importance is 0. Give some assets one.",
            plan.place("fleet_availability"),
        )
    for asset in check.file.assets:
        if abs(math.log10(1 + asset.ageing)) * (plan.steps - 1) > 12:
            problems.error(
                f"Over {plan.steps} steps this changes the hazard more than a million million times. "
                "For 5 per cent a step, write 5% or 0.05.",
                asset.place("ageing"),
            )
