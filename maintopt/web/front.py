"""Advice in the page's words: its fields, views and downloads."""

from maintopt.advice import Advice, Edit, Front, Output, Setting, Study
from maintopt.web.calculators import CALCULATORS

_VIEWS = {
    name: f"the {name.title()} view"
    for name in ("plan", "compare", "frontier", "sensitivity", "forecast", "spares")
}
_VIEWS |= {"schedule": "the Schedule view", "simulate": "the Simulation view"}
_EDITS = {
    "schedule": "open the Schedule view",
    "case": "open the example under Start, and edit it",
    "life": "put the fitted figures into the Best interval calculator, or into a case's assets",
    "figure": "Fill in the figure named above",
    "log_rows": "",
    "stock_budget": 'fill in "Stock budget"',
    "load": "Fill in the load",
    "sizing": "try it with more machines",
}
_STEP_EDITS = {
    "labour_column": "pick that meaning for it under Files",
    "as_new": "A longer log would tell their ages",
}


class Browser(Front):
    verbs = {Study: "open", Output: "use"}  # noqa: RUF012

    def __init__(self, calculator: str = "") -> None:
        groups = CALCULATORS[calculator].groups if calculator else ()
        self._labels = {field.name: field.label for group in groups for field in group.fields}
        self._labels = self._labels or {"budget": "Budget a year"}
        self._has_tables = not calculator

    def offers(self, advice: Advice) -> bool:
        if isinstance(advice, Setting):
            return advice.name in self._labels or bool(advice.section and self._has_tables)
        return not isinstance(advice, Study) or advice.name in _VIEWS

    def words(self, advice: Advice) -> str:
        match advice:
            case Setting("replan"):
                return '"Plan anew" in the Schedule view'
            case Setting(name, value, section):
                to = "" if value is None else f" set to {value}"
                if name in self._labels or not section:
                    return f'"{self._labels.get(name, name.replace("_", " "))}"{to}'
                return f"{section}.{name}{to} (under Tables, settings)"
            case Study(name, setting):
                return _VIEWS.get(name, f"the {name} study") + (f" with {setting}" if setting else "")
            case Edit("ambiguous", words):
                return (
                    "Type the one that you mean." + f" Or settle all such cells. {words}" * self._has_tables
                )
            case Edit(name, words):
                return _EDITS.get(name, words)
        return "the Downloads view" if self._has_tables else "the workbook's download"


class Steps(Browser):
    """In a PM review, which has no tables and no views of studies. The rest is for its downloaded case."""

    def __init__(self) -> None:
        super().__init__()
        self._labels = {}

    def words(self, advice: Advice) -> str:
        match advice:
            case Setting("replan"):
                return '"Plan anew" under Downloads'
            case Setting(name, value, section) if section:
                return (
                    f"{section}.{name}{'' if value is None else f' set to {value}'} (in the downloaded case)"
                )
            case Study(name):
                return f"the downloaded case's {name} study"
            case Edit(name, words):
                return _STEP_EDITS.get(name, words)
        return super().words(advice)
