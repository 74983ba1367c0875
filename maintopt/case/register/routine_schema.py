"""The tables of failure modes and routines, as users write them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import ClassVar, Literal

from pydantic import Field, PrivateAttr

from maintopt.case.register.fitted import ModeFit, Untried
from maintopt.case.register.parts import UsesPart
from maintopt.case.register.shared_columns import (
    APPLIES_TO,
    DUE_ON,
    FOR_PEOPLE,
    INSTRUCTIONS,
    PARTS,
    PM_NUMBER,
    LawName,
)
from maintopt.tabular.schema.fields import (
    AssetInterval,
    Date,
    Flag,
    Lifespan,
    Money,
    Names,
    NonNegative,
    Positive,
    Record,
    Share,
    Text,
    Time,
)
from maintopt.tabular.schema.frequencies import Basis, Frequency

TO_DECIDE = "To decide it:"  # within why_kept, marks a PM that better data could judge
_FROM_LOG = "If empty, it comes from the work orders."


class Mode(UsesPart):
    """One way in which an asset fails, usually one component."""

    synonyms: ClassVar[Mapping[str, tuple[str, ...]]] = {
        "name": ("failure mode",),
        "repair_duration": ("mttr", "repair time"),
    }

    name: Text = Field(description="What routines call this failure mode.")
    applies_to: Text | None = Field(default=None, description=APPLIES_TO)
    law: LawName | None = Field(
        default=None, description="The failure distribution: weibull if there is a shape, else exponential."
    )
    shape: Positive | None = Field(default=None, description="As for an asset. Above 1 means wear-out.")
    scale: Lifespan | None = Field(default=None, description="Its scale. Give this or mean_life.")
    mean_life: Lifespan | None = Field(default=None, description="MTBF of this mode from new, with no PM.")
    hidden: Flag = Field(default=False, description="It stays failed until a routine finds or renews it.")
    protective: Flag = Field(
        default=False, description="It is hidden and does not stop the asset, as a trip or a relief valve."
    )
    max_unavailability: Share | None = Field(
        default=None,
        description="The most that a hidden mode may be failed: its probability of failure on demand.",
    )
    pf_interval: Lifespan | None = Field(
        default=None, description="The P-F interval: for how long a coming failure can be seen."
    )
    repair_duration: Time | None = Field(
        default=None, description=f"How long the asset is down for the repair of a failure. {_FROM_LOG}"
    )
    repair_cost: Money | None = Field(default=None, description=f"What that repair costs. {_FROM_LOG}")
    repair_renewal: Share = Field(
        default=1.0, description="The chance that it leaves this mode as new: 0 for a minimal repair."
    )
    planned_duration: Time | None = Field(
        default=None, description="For a failure that is caught in time; repair_duration if empty."
    )
    planned_cost: Money | None = Field(default=None, description="Likewise; repair_cost if empty.")
    failure_cost: Money | None = Field(
        default=None, description="What a failure costs beside its repair; the asset's if empty."
    )
    part: Text | None = Field(default=None, description="The spare part that its repair uses.")
    trade: Text | None = Field(default=None, description="Whose crew repairs it; that of its PM if empty.")

    _fit: ModeFit | None = PrivateAttr(default=None)

    @property
    def fit(self) -> ModeFit | None:
        """Where the history gave its failure distribution."""
        return self._fit

    def with_fit(self, fit: ModeFit, columns: Mapping[str, object]) -> Mode:
        fitted = self.model_copy(update=columns)
        fitted._fit = fit
        return fitted

    @property
    def has_law(self) -> bool:
        return bool(self.scale or self.mean_life)

    @property
    def is_hidden(self) -> bool:
        return self.hidden or self.protective

    @property
    def law_name(self) -> str:
        return self.law or ("exponential" if self.shape is None else "weibull")


class Routine(Record):
    """One line of a PM list. All of an asset's routines are done, each on its own interval."""

    descriptive: ClassVar[frozenset[str]] = FOR_PEOPLE
    # A log cannot tell two PMs of one name apart, so the second is not reviewed.
    when_repeated: ClassVar[Mapping[str, object]] = {"action": "keep", "modes": ()}

    synonyms: ClassVar[Mapping[str, tuple[str, ...]]] = {
        "name": ("pm", "pm name", "task"),
        "modes": ("failure modes", "failure mode", "mode"),
        "current_interval": ("current frequency", "frequency", "pm frequency", "freq", "периодичность"),
    }

    name: Text = Field(description="The PM's name.")
    applies_to: Text | None = Field(default=None, description=APPLIES_TO)
    action: Literal["inspect", "renew", "keep"] = Field(
        description="It looks for failures of its modes, renews them, or is simply kept, as greasing is."
    )
    modes: Names = Field(default=(), description="The failure modes that it acts on.")
    replaces: Names = Field(
        default=(), description="Smaller PMs whose work it includes. One that is due with it is not booked."
    )
    why_kept: Text | None = Field(default=None, description="For keep: the reason that the review gives.")
    effectiveness: Share = Field(default=1.0, description="The chance that it works on each mode, each time.")
    online: Flag = Field(default=False, description="It is done while the asset runs.")
    duration: Time | None = Field(default=None, description=f"How long it takes. {_FROM_LOG}")
    cost: Money | None = Field(default=None, description=f"What it costs each time. {_FROM_LOG}")
    crew: NonNegative = Field(default=1.0, description="People who work on it.")
    trade: Text | None = Field(default=None, description="Whose crew does it.")
    tolerance: Time | None = Field(
        default=None, description="How far it may move from its due date, either way."
    )
    current_interval: AssetInterval | None = Field(
        default=None,
        description="Today's frequency, such as monthly or 500 h. Empty if it is not done today.",
    )
    interval: AssetInterval | Literal["optimal"] = Field(
        default="optimal",
        description="A set frequency, or optimal to have it chosen. A kept routine has today's.",
    )
    min_interval: AssetInterval | None = Field(default=None, description="The shortest interval allowed.")
    max_interval: AssetInterval | None = Field(
        default=None, description="The longest interval allowed. With one, the routine is never dropped."
    )
    basis: Basis | None = Field(
        default=None,
        description="What its intervals count. If empty, hours are running time, and days calendar time.",
    )
    counts_from: Literal["due", "completion"] = Field(
        default="due",
        description="Whether the next date counts from the last due date or the last completion.",
    )
    last_done: Date | None = Field(default=None, description="The day on which it was last done.")
    due_on: Date | None = Field(default=None, description=DUE_ON)
    instructions: Text | None = Field(default=None, description=INSTRUCTIONS)
    parts: Text | None = Field(default=None, description=PARTS)
    pm_number: Text | None = Field(default=None, description=PM_NUMBER)

    _held_by: str = PrivateAttr(default="")
    _untried: Untried | None = PrivateAttr(default=None)

    @property
    def held_by(self) -> str:
        """What the history lacks, so that the routine must stay as it is."""
        return self._held_by

    def held(self, why: str) -> Routine:
        held = self.model_copy()
        held._held_by = why
        return held

    @property
    def untried(self) -> Untried | None:
        """Where the log has hardly seen today's interval."""
        return self._untried

    def as_untried(self, untried: Untried) -> Routine:
        marked = self.model_copy()
        marked._untried = untried
        return marked

    @property
    def today(self) -> Frequency | None:
        kept = self.interval if self.action == "keep" and self.interval != "optimal" else None
        return self.current_interval or kept

    def acts_on(self, mode: Mode) -> bool:
        return self.action != "keep" and mode.name in self.modes
