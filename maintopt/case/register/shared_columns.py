"""What the columns of several tables have in common."""

from typing import Literal

LawName = Literal["weibull", "exponential", "lognormal", "gamma", "normal"]
APPLIES_TO = "An asset's id or type; empty for all assets. Of rows with one name, the most specific applies."
