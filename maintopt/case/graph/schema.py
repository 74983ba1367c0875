"""A state graph's file, as users write it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Annotated, Literal

from pydantic import Field

from maintopt import units
from maintopt.tabular.schema import cell_types
from maintopt.tabular.schema.cell_types import CellType, Style
from maintopt.tabular.schema.fields import Count, FilePath, Flag, Names, PositiveTime, Record, Rows, Text

StateKind = Literal["working", "hidden", "task", "repair"]
Goal = Literal["availability", "cost"]
Reader = Callable[[object, Style], float]


def is_name(value: object) -> bool:
    """A parameter's name starts with a letter; a figure does not, unless with a currency."""
    return isinstance(value, str) and value.strip()[:1].isalpha() and not units.currency_in(value)


def _or_name(read: Reader) -> Callable[[object, Style], float | str]:
    def read_either(value: object, style: Style) -> float | str:
        # A bare word such as "rub" may be a name, though it is a currency too.
        named = is_name(value) or (isinstance(value, str) and value.strip().isalpha())
        return cell_types.text(value) if named else read(value, style)

    return read_either


def parameter_value(value: object, style: Style) -> float | str:
    """A number, or a time or rate in one spelling. Each use of the parameter then checks that it fits."""
    for parse, unit in ((units.parse_number, ""), (units.parse_time, " h"), (units.parse_rate, "/h")):
        try:
            amount = parse(value, style.decimal)
        except units.Ambiguous:
            raise
        except ValueError:
            continue
        return f"{amount!r}{unit}" if unit else amount
    raise ValueError(
        f"{units.shown(value)} is no value for a parameter. "
        "Write optimal, a time such as 500 h, a rate such as 2 per year, or a number."
    )


TimeOrName = Annotated[float | str, CellType("time", _or_name(cell_types.time))]
ScaleOrName = Annotated[float | str, CellType("time", _or_name(cell_types.positive_time))]
RateOrName = Annotated[float | str, CellType("rate", _or_name(cell_types.rate))]
ShareOrName = Annotated[float | str, CellType("share", _or_name(cell_types.share))]
ShapeOrName = Annotated[float | str, CellType("number", _or_name(cell_types.positive))]
MoneyOrName = Annotated[float | str, CellType("money", _or_name(cell_types.money))]
HourlyOrName = Annotated[float | str, CellType("money", _or_name(cell_types.money), per=1.0)]
Value = Annotated[float | str, CellType("number", parameter_value)]


class Law(Record):
    """A random time."""

    law: Literal["weibull", "exponential", "lognormal", "gamma", "normal"] | None = Field(
        default=None, description="weibull if there is a shape, else exponential."
    )
    shape: ShapeOrName | None = Field(
        default=None, description="The distribution's shape. Lognormal: sigma. Normal: sigma over the mean."
    )
    scale: ScaleOrName | None = Field(default=None, description="Its scale. Give this or the mean.")
    mean: ScaleOrName | None = Field(default=None, description="The mean time.")
    mean_life: ScaleOrName | None = Field(
        default=None, description="The same as mean, as an asset's row spells it."
    )


class FreeTime(Record):
    """A time to be chosen, within limits."""

    min: PositiveTime | None = Field(default=None, description="The shortest time allowed.")
    max: PositiveTime | None = Field(default=None, description="The longest time allowed.")
    step: PositiveTime | None = Field(default=None, description="The time is a whole multiple of this.")


class State(Record):
    """One condition that the asset can be in."""

    name: Text = Field(description="The state's name; no two alike.")
    up: Flag = Field(default=False, description="The asset is available in this state.")
    cost_rate: HourlyOrName = Field(default=0.0, description="What an hour in this state costs.")
    kind: StateKind | None = Field(
        default=None, description="Why the asset is down: a planned task, a hidden failure or a repair."
    )


class Transition(Record):
    """One way out of a state."""

    from_: Text = Field(alias="from", description="The state that is left.")
    to: Text = Field(description="The state that is entered.")
    after: TimeOrName | Law | None = Field(
        default=None, description="A fixed time, a distribution, or a parameter's name."
    )
    rate: RateOrName | None = Field(default=None, description="A constant rate an hour, in place of after.")
    probability: ShareOrName | None = Field(
        default=None,
        description="The chance of this exit, or rest. Leave it out where a state's exits are clocks.",
    )
    cost: MoneyOrName = Field(default=0.0, description="What each passage costs.")
    variant: Text | None = Field(
        default=None, description="The exit belongs to this variant of its state only."
    )
    ages: Flag | None = Field(
        default=None, description="A plan's ageing speeds this exit up. By default it does so for failures."
    )


class Variant(Record):
    """An alternative that a state offers."""

    state: Text = Field(description="The state's name.")
    name: Text = Field(description="As in the variant column of the state's transitions.")
    cost_rate: HourlyOrName | None = Field(default=None, description="In place of the state's own cost rate.")


class Component(Record):
    """A part that runs, fails and is mended independently of the others."""

    name: Text = Field(description="What the rule for being up calls it.")
    model: FilePath = Field(description="Its state graph file.")
    quantity: Count = Field(default=1, ge=1, le=1000, description="How many alike there are.")


class ComponentGroup(Record):
    """Up while enough of its members are."""

    name: Text = Field(description="The group's name.")
    of: Names = Field(description="Components, or groups listed above this one.")
    needed: Count | None = Field(default=None, ge=1, description="How many must be up; all if left out.")


class GraphFile(Record):
    """A semi-Markov or Markov model: states with their transitions, or independent components."""

    format: Literal[1] = Field(description="The file format's version.")
    name: Text | None = Field(default=None, description="The title of reports.")
    note: Text | None = Field(default=None, description="Sources and assumptions; shown in reports.")
    currency: Text = Field(default="", description="Shown beside money; nothing is converted.")
    start: Text | None = Field(default=None, description="The state that is entered at time 0.")
    optimise: Goal = Field(
        default="availability", description="What optimal times and variants are chosen for."
    )
    parameters: dict[Text, Literal["optimal"] | Value | FreeTime] = Field(
        default_factory=dict, description="Named figures, and times to be chosen."
    )
    states: Rows[State] = ()
    transitions: Rows[Transition] = ()
    variants: Rows[Variant] = ()
    components: Rows[Component] = ()
    groups: Rows[ComponentGroup] = ()
    up_when: Text | None = Field(
        default=None,
        description="The group or component that must be up. By default, all that are in no group.",
    )
