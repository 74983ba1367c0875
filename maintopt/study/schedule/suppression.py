"""PM suppression in the calendar: a job is not booked where a larger PM that includes it is due."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from maintopt.case.register.applicability import PmList
from maintopt.errors import some_of
from maintopt.study.schedule.chain import Chain
from maintopt.study.schedule.work import Work, Worklist


class Suppression:
    """For work outside the stops of a line, which do this themselves."""

    def __init__(self, worklist: Worklist) -> None:
        self.worklist = worklist
        self.apart: list[str] = []  # series that never meet the larger PM
        self.watched: list[str] = []  # series whose every job is needed to keep a longest wait

    def works(self, chains: Sequence[Chain], pm_list: PmList) -> Iterator[list[Work]]:
        """The jobs of each chain of one asset."""
        works = {chain.series.source.name: list(chain.works()) for chain in chains}
        names = [each.name for each in pm_list.routines]
        replaced_by = dict(zip(names, pm_list.replaced_by, strict=True))
        for chain in chains:
            own = works[chain.series.source.name]
            others = (names[at] for at in replaced_by.get(chain.series.source.name, ()))
            larger = [work for name in others for work in works.get(name, ())]
            met = _met(own, larger)
            if met and chain.series.longest:
                self.watched.append(chain.series.name)
            elif own and larger and not met:
                self.apart.append(chain.series.name)
            yield own if chain.series.longest else list(_without(own, met))

    def warn(self) -> None:
        for names, why in (
            (self.apart, "their due dates do not meet. To bring them together, give both one due_on"),
            (self.watched, "only its own jobs show that max_interval is kept. Close it with the larger one"),
        ):
            if names:
                self.worklist.problems.warn(
                    f"The plan counts on a larger PM taking the place of {some_of(names)} at times. Every "
                    f"job of it is booked all the same, as {why}.",
                    self.worklist.section.place(),
                )


def _met(own: Sequence[Work], larger: Sequence[Work]) -> set[int]:
    """The jobs within whose tolerance a larger one is due; one for each."""
    met = set()
    for due in {work.job.due for work in larger}:
        near = [at for at, work in enumerate(own) if work.job.earliest <= due <= work.job.latest]
        if near and not own[at := min(near, key=lambda at: abs(own[at].job.due - due))].pinned:
            met.add(at)
    return met


def _without(own: Sequence[Work], met: set[int]) -> Iterator[Work]:
    for at, work in enumerate(own):
        if at not in met:
            yield replace(work, job=replace(work.job, longest_gap=None)) if at - 1 in met else work
