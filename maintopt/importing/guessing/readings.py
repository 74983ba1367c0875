"""A list of meter readings as a source."""

from __future__ import annotations

from maintopt.case.history.schema import Reading
from maintopt.errors import some_of
from maintopt.importing.guessing.equipment import Register
from maintopt.importing.guessing.styles import style_of, take_figures
from maintopt.importing.interview import Interview
from maintopt.importing.listings import reads
from maintopt.importing.views import View
from maintopt.importing.writing.sources import Recipe
from maintopt.tabular.schema import cell_types
from maintopt.tabular.schema.fields import AGE


def readings_of(view: View, register: Register, interview: Interview) -> Recipe:
    recipe = Recipe(view, Reading)
    recipe.take("asset", "asset", values=register.tags(view, interview, "list of readings")[1])
    recipe.take("date", "start")
    take_figures(recipe, "reading", "reading", AGE.read, style_of(recipe, interview, "readings"), interview)
    if "" in view.counts("asset"):
        recipe.skip.append(({"asset": [""]}, "No tag"))
    if "" in view.counts("start"):
        recipe.skip.append(({"start": [""]}, "No date"))
        interview.notes.append("Meter readings with no date are left out.")
    if "unit" in view:
        _by_unit(recipe, interview)
    elif "kilometerstand" in view.header("reading").casefold():
        recipe.units["reading"] = "km"
    return recipe


def _by_unit(recipe: Recipe, interview: Interview) -> None:
    """A source has one unit. Such lists hold gauges too, such as temperatures, which count no use."""
    units = [unit for unit, _ in recipe.view.counts("unit").most_common()]
    hours = [unit for unit in units if not unit or reads(_as_hours, f"1 {unit}")]
    kept = hours or [unit for unit in units if reads(AGE.read, f"1 {unit}")][:1]
    if kept and not hours:
        recipe.units["reading"] = kept[0]
    if others := [unit for unit in units if unit not in kept]:
        recipe.skip.append(({"unit": others}, "Another kind of meter"))
        interview.notes.append(f"Meter readings in {some_of(others)} are left out.")


def _as_hours(text: object, style: cell_types.Style) -> None:
    if cell_types.time(text, style) != 1:
        raise ValueError(text)
