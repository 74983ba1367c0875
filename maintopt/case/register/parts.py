"""The table of spare parts, as users write it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import ClassVar, Literal, Self

from pydantic import Field, PrivateAttr

from maintopt.tabular.schema.fields import Count, Money, Record, Text, Time, YearlyShare
from maintopt.units import HOURS_PER_YEAR

PART = "The spare part that it uses, by its name in parts."


class Part(Record):
    """A spare part that repairs use. Each one used is reordered."""

    synonyms: ClassVar[Mapping[str, tuple[str, ...]]] = {
        "name": ("part", "part name"),
        "price": ("unit price", "unit cost"),
        "lead_time": ("delivery time",),
    }

    name: Text = Field(description="What repairs and failure modes call this part.")
    price: Money = Field(description="The value of one in the store. The cost of a repair includes it.")
    lead_time: Time = Field(description="Calendar time from order to delivery, such as 12 weeks.")
    holding_rate: YearlyShare = Field(
        default=0.2, description="What a year in stock costs, as a share of the price."
    )
    stock: Count | Literal["optimal"] = Field(
        default="optimal",
        description="How many are kept, on the shelf or on order; or optimal to have it chosen.",
    )


class UsesPart(Record):
    """A repair, which may have to wait for its part."""

    _wait: float = PrivateAttr(default=0.0)

    @property
    def wait(self) -> float:
        """The mean, in calendar hours. A study works it out from the stock; it is never stored."""
        return self._wait

    def wait_in_use(self, hours_per_year: float) -> float:
        return self._wait * hours_per_year / HOURS_PER_YEAR

    def waiting(self, hours: float) -> Self:
        other = self.model_copy()
        other._wait = hours
        return other
