"""What the columns of several tables have in common."""

from typing import Literal

LawName = Literal["weibull", "exponential", "lognormal", "gamma", "normal"]
DUE_ON = "One of its due dates, past or to come: a fixed day of the year, or a 31st for month ends."
APPLIES_TO = "An asset's id or type; empty for all assets. Of rows with one name, the most specific applies."

FOR_PEOPLE = frozenset({"instructions", "parts", "pm_number"})
INSTRUCTIONS = "How to do it, for the work sheets."
PARTS = "What to draw from stores, for the work sheets."
PM_NUMBER = "Its number in your maintenance system."
