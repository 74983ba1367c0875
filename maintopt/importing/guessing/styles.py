"""How a table writes its numbers and dates, where its own cells leave that open."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from maintopt.errors import some_of
from maintopt.importing.interview import Interview
from maintopt.importing.listings import PLACEHOLDERS, reads
from maintopt.importing.views import View
from maintopt.importing.writing.sources import ANY, Entries, Recipe
from maintopt.tabular.schema import cell_types, dates
from maintopt.tabular.schema.cell_types import Style
from maintopt.units import Ambiguous, decimal_mark

_DATES = ("start", "end", "last_done")
_FIGURES = (
    "cost",
    "cost_part",
    "downtime",
    "duration",
    "labour",
    "downtime_cost",
    "hours_per_year",
    "reading",
)
_ORDERS = {"day first": "dmy", "month first": "mdy", "year first": "ymd"}
_MARKS = {"comma": ",", "point": "."}
_ENOUGH = 20_000  # distinct cells of a column


def style_of(recipe: Recipe, interview: Interview, name: str) -> Style:
    """Asks where no cell decides, and puts the answer into the source."""
    view = recipe.view
    days, figures = _texts(view, _DATES), _texts(view, _FIGURES)
    orders, marks = set(map(dates.date_order, days)) - {""}, set(map(decimal_mark, figures)) - {""}
    order, mark = orders.pop() if len(orders) == 1 else "", marks.pop() if len(marks) == 1 else ""
    if not order and (doubtful := _ambiguous(days, cell_types.moment, Style())):
        american = any(text[-1:] in "mM" for text in days)
        answer = interview.ask(
            f"date order of the {name}",
            "reading",
            f'How is "{doubtful}" in the {name} to be read?',
            "month first" if american else "day first",
            "No date there settles it. " + ("Its times have AM and PM." if american else "Most write it so."),
            list(_ORDERS),
        )
        recipe.settings["date_order"] = order = _ORDERS[answer]
    own = view.parts[0].listing.table.sheet.decimal
    if not mark and (doubtful := _ambiguous(figures, cell_types.signed_money, Style(own))):
        answer = interview.ask(
            f"decimal mark of the {name}",
            "reading",
            f'Which is the decimal mark in the {name}, which holds "{doubtful}"?',
            "point" if "," in doubtful else "comma",
            "No figure there settles it. Costs and hours seldom have three decimals.",
            list(_MARKS),
        )
        recipe.settings["decimal"], mark = answer, _MARKS[answer]
    return Style(mark or own, order)


def _texts(view: View, meanings: Iterable[str]) -> list[str]:
    columns = (column for meaning in meanings for column in view.columns(meaning))
    distinct = (
        [cell for cell in dict.fromkeys(column.cells) if type(cell) is str and cell] for column in columns
    )
    return [text for texts in distinct for text in texts[:: len(texts) // _ENOUGH + 1]]


def _ambiguous(texts: Iterable[str], read: Callable[[object, Style], object], style: Style) -> str:
    for text in texts:
        try:
            read(text, style)
        except Ambiguous:
            return text
        except ValueError:
            pass
    return ""


def take_figures(
    recipe: Recipe,
    ours: str,
    meaning: str,
    read: Callable[[object, Style], object],
    style: Style,
    interview: Interview,
) -> None:
    """A cell that is no such figure is read as empty, so that its row is not lost."""
    entries = Entries()
    for column in recipe.view.columns(meaning):
        texts = [
            cell for cell in dict.fromkeys(column.cells) if type(cell) is str and cell and not cell.isdigit()
        ]
        bad = [text for text in texts if text.casefold() not in PLACEHOLDERS and not dates.is_zero(text)]
        if bad := [text for text in bad if not reads(read, text, style)]:
            named = some_of(f'"{text}"' for text in bad)
            interview.notes.append(f'In "{column.key}", these cannot be read and count as empty: {named}.')
        for text in bad:
            entries.exact(text, None)
    recipe.take(ours, meaning, values=entries and entries.pattern(ANY, ANY))
