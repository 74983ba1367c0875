"""The overview of a log of work orders, alone or in a case."""

from __future__ import annotations

from maintopt.case.history.file import Mapped, open_history
from maintopt.case.register.file import Case, CaseSource
from maintopt.errors import InputError
from maintopt.study.fit.account import Account
from maintopt.study.fit.evidence import Evidence
from maintopt.study.fit.log.reader import read_orders
from maintopt.study.overview.back_test.run import back_test
from maintopt.study.overview.plant import Plant
from maintopt.study.overview.result import Overview

_NO_ORDERS = "An overview needs work orders. Give them under history, as orders."


def overview(source: CaseSource | Mapped, *, tested: bool = True) -> Overview:
    """What the work orders say. It needs no failure distribution, no PM list and no plan.

    Args:
        source: A case, or a file or dict that holds only `history`.
        tested: Whether to run the back-test too.
    """
    opened = open_history(source, {})
    if not isinstance(opened, Mapped):
        raise InputError(_NO_ORDERS)
    loaded, plant = opened.loaded, Plant(opened.loaded.value)
    if not plant.section.orders and "orders" not in plant.section.model_fields_set:
        raise InputError(_NO_ORDERS, loaded.value.place("history"))
    account = Account.opened(loaded, "orders", plant.section.bad_rows)
    account.needs_failures = False
    log = read_orders(plant.section, plant.register, account)
    warnings = (*loaded.warnings, *account.warnings())
    test = back_test(log, plant) if tested else None
    return Overview(
        name=opened.name, log=log, plant=plant, back_test=test, warnings=warnings, inputs=loaded.inputs
    )


def overview_for_plan(case: Case, evidence: Evidence | None) -> Overview | None:
    """`case` is as the user wrote it. The back-test is run where the plan rests on fits from the log."""
    plant = Plant(case.file)
    if evidence and evidence.log:
        test = back_test(evidence.log, plant) if evidence.assigned or evidence.modes else None
        return Overview(name=case.name, log=evidence.log, plant=plant, back_test=test)
    try:
        return overview(case, tested=False)
    except InputError:  # the plan takes nothing from this log, and a warning says so
        return None
