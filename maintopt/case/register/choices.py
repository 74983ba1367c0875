"""Checks that each asset has something to choose from, and that what the case names is among it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from operator import attrgetter

from maintopt.case.register.applicability import Applicability
from maintopt.case.register.arrays import batches_of, has_life
from maintopt.case.register.checks import Checker
from maintopt.case.register.schema import Asset, Option
from maintopt.errors import Problem, suggest

_NAMING = attrgetter("current_policy", "pinned_policy", "current_repair", "pinned_repair", "current_interval")


def check_choices(check: Checker, applicable: Applicability, options: Mapping[str, Sequence[Option]]) -> None:
    file, problems = check.file, check.problems
    lacking: dict[str, list[Asset]] = defaultdict(list)
    sound: set[tuple[str | None, ...]] = set()  # the reaches that give an asset policies and repairs
    for asset in file.assets:
        if applicable.has_own_model(asset) or asset.id in check.of_both_kinds:
            continue
        if (reach := applicable.reach(asset)) in sound and not any(_NAMING(asset)):
            continue
        modelled = has_life(asset) or asset.id not in options
        policies, repairs = (
            (applicable.policies.of(asset), applicable.repairs.of(asset)) if modelled else ({}, {})
        )
        if policies and repairs:
            sound.add(reach)
        if asset.id not in options:
            for table, rows in (("policies", policies), ("repairs", repairs)):
                if not rows:
                    lacking[table].append(asset)
        names = {
            "policy": [*policies, *(option.policy for option in options.get(asset.id, ()))],
            "repair": [*repairs],
        }
        for column in ("current_policy", "pinned_policy", "current_repair", "pinned_repair"):
            kind, name = column.split("_")[1], getattr(asset, column)
            if name is not None and name not in names[kind]:
                message = f'No {kind} "{name}" applies to "{asset.id}". {suggest(name, names[kind])}'
                problems.error(message.strip(), asset.place(column))
        if asset.current_policy is None and (asset.current_repair or asset.current_interval):
            problems.error(
                "Today's repair or interval needs today's policy. Fill it in.", asset.place("current_policy")
            )
    remedies = {"policies": ("policy", "; an empty cycle means no PM"), "repairs": ("repair", "")}
    for table, assets in lacking.items():
        noun, hint = remedies[table]
        if not getattr(file, table):
            problems.error(f"The case has no {table}. Add at least one {noun}{hint}.", file.place(table))
        for asset in assets if getattr(file, table) else ():
            message = (
                f'No {noun} applies to "{asset.id}". Add one for its id or type, or with applies_to empty.'
            )
            problems.error(message, asset.place("id"))
    if not any(asset.model for asset in file.assets):
        policy_names = [
            *(policy.name for policy in file.policies),
            *(option.policy for option in file.options),
        ]
        check.known(file.strategy_sets, "policies", policy_names, "a policy")
        check.known(file.strategy_sets, "repairs", [repair.name for repair in file.repairs], "a repair")


def without_viable_strategy(assets: Sequence[Asset], applicable: Applicability) -> list[Problem]:
    """`assets` are sound records that have a life law and nothing else to choose from."""
    reasons: list[list[str]] = [[] for _ in assets]
    doubtful, tried = list(range(len(assets))), 0
    strategies = list(map(applicable.of, assets))
    while doubtful := [at for at in doubtful if len(strategies[at]) > tried and all(reasons[at])]:
        some = [assets[at] for at in doubtful]
        batches = batches_of(some, [strategies[at][tried] for at in doubtful])
        for at, reason in zip(
            doubtful, batches.each(lambda batch: batch.why_not_viable(), object), strict=True
        ):
            reasons[at].append(reason)
        tried += 1
    message = 'Asset "{}" has no viable strategy: {}.'
    return [
        Problem(message.format(asset.id, ". Or else: ".join(dict.fromkeys(own))), asset.place("id"))
        for asset, own in zip(assets, reasons, strict=True)
        if own and all(own)
    ]
