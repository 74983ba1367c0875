"""Reads a case, and says what is in it."""

from __future__ import annotations

from collections import Counter

import numpy as np

from maintopt.case.register.file import CaseSource
from maintopt.study.catalogue import Catalogue
from maintopt.study.check.result import Check
from maintopt.study.check.trial import doubt_of
from maintopt.study.plan.steps import pinned
from maintopt.study.preparing import prepared
from maintopt.study.routines.choices import POLICY

_TABLES = ("assets", "tasks", "repairs", "policies", "options", "groups", "strategy_sets")


def check(source: CaseSource) -> Check:
    """Raises `InputError` with every problem found."""
    case, _ = prepared(source)
    case.require_plannable()
    catalogue = Catalogue(case, only=pinned)
    notes = catalogue.reasons(~catalogue.batches.each(lambda batch: batch.viable, bool))
    listed: list[tuple[int, str, str | None, str]] = [
        (unit, each.policy.name, each.repair.name, note)
        for unit, each, note in zip(catalogue.unit.tolist(), catalogue.strategies, notes, strict=True)
    ]
    given = catalogue.given("availability")
    listed += [(unit, row.policy, row.repair, "" if row.viable else row.note) for unit, row in given]
    listed += [(unit, POLICY, None, "") for unit, _ in catalogue.with_routines()]
    counts: Counter[tuple[str, str | None, str]] = Counter()
    viable = np.zeros(len(catalogue.units), dtype=bool)
    for unit, policy, repair, note in listed:
        counts[policy, repair, note] += len(catalogue.units[unit].members)
        viable[unit] |= not note
    catalogue.require_strategies(~viable, given)
    tables = (*_TABLES, *("modes", "routines") * bool(case.applicability.pm_lists))
    return Check(
        case=case,
        rows={table: len(getattr(case.file, table)) for table in tables},
        strategies=counts.total(),
        not_viable={key: count for key, count in counts.items() if key[2]},
        warnings=tuple(dict.fromkeys([*case.warnings, *catalogue.warnings])),
        inputs=case.inputs,
        doubt=doubt_of(case, len(listed)),
    )
