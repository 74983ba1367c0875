"""The ways into the views of fits. Each is imported when used, so a plan without a history pays for none."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from maintopt.report.page import Block, Page
    from maintopt.study.fit.evidence import Evidence
    from maintopt.study.fit.life_fit import LifeFit
    from maintopt.study.fit.result import HistoryFit
    from maintopt.study.fit.state_fit import StateFit


def page(result: HistoryFit | LifeFit | StateFit) -> Page:
    from maintopt.report.views.fit import lives, states
    from maintopt.study.fit.groups import GroupFit
    from maintopt.study.fit.life_fit import LifeFit
    from maintopt.study.fit.result import HistoryFit
    from maintopt.study.fit.samples import Sample
    from maintopt.study.fit.state_fit import StateFit

    if isinstance(result, LifeFit):  # laid out as a history of one group
        group = GroupFit(Sample(None, result.fit.lives, ()), [result], {})
        result = HistoryFit(name="lives", unit="", group_fits=[group])
    return states.page(result) if isinstance(result, StateFit) else lives.page(result)


def evidence_blocks(evidence: Evidence | None) -> list[Block]:
    """The section of a plan's or an evaluation's report on the fits that came from its history."""
    if evidence is None:
        return []
    from maintopt.report.views.fit import evidence as fit_evidence

    return fit_evidence.blocks(evidence)
