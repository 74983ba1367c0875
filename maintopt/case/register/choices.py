"""Checks that each asset has something to choose from, and that what the case names is among it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from maintopt.case.register.applicability import Applicability, Strategy
from maintopt.case.register.arrays import batches_of, has_life, law_name
from maintopt.case.register.checks import Checker
from maintopt.case.register.schema import Asset, Option
from maintopt.errors import Problem, suggest

NEVER_FOUND = "a hidden failure is never found. Give the policy a task with detection above 0"
NEVER_RENEWED = (
    "the hazard changes with age and nothing renews the asset. Give a task or the repair a renewal above 0"
)


def why_not_viable(assets: Sequence[Asset], strategies: Sequence[Strategy]) -> list[str]:
    """For each pair, the reason, or nothing if it is viable."""
    batches = batches_of(assets, strategies)
    lost, aged = (
        batches.each(lambda rows: rows.never_found, bool),
        batches.each(lambda rows: rows.never_renewed, bool),
    )
    return np.where(lost, NEVER_FOUND, np.where(aged, NEVER_RENEWED, "")).tolist()


def check_choices(check: Checker, kits: Applicability, options: Mapping[str, Sequence[Option]]) -> None:
    file, problems = check.file, check.problems
    lacking: dict[str, list[Asset]] = defaultdict(list)
    for asset in file.assets:
        if asset.model:
            continue
        modelled = has_life(asset) or asset.id not in options
        policies, repairs = (kits.policies.of(asset), kits.repairs.of(asset)) if modelled else ({}, {})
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
    remedies = {"policies": ("policy", "; an empty cycle means no planned work"), "repairs": ("repair", "")}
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


def without_viable_strategy(assets: Sequence[Asset], kits: Applicability) -> list[Problem]:
    """`assets` are sound records that have a life law and nothing else to choose from."""
    alike: dict[tuple[object, ...], list[Asset]] = defaultdict(list)
    for asset in assets:
        alike[id(kits.of(asset)), asset.hidden_share > 0, law_name(asset), asset.shape in (None, 1)].append(
            asset
        )
    pairs = [(members[0], strategy) for members in alike.values() for strategy in kits.of(members[0])]
    reasons = iter(why_not_viable([asset for asset, _ in pairs], [strategy for _, strategy in pairs]))
    problems = []
    for members in alike.values():
        own = [next(reasons) for _ in kits.of(members[0])]
        if own and all(own):
            why = ". Or else: ".join(dict.fromkeys(own))
            problems += [
                Problem(f'Asset "{asset.id}" has no viable strategy: {why}.', asset.place("id"))
                for asset in members
            ]
    return problems
