"""A case with one kind of figure made lower or higher throughout."""

from __future__ import annotations

from typing import TypeVar

from maintopt.case.register.arrays import life_of
from maintopt.case.register.file import Case
from maintopt.case.register.routine_schema import Mode, Routine
from maintopt.case.register.schema import Asset, Repair, Task
from maintopt.life.laws import LifeLaw, has_constant_hazard, make_law

Row = TypeVar("Row", Task, Repair, Mode, Routine)
Failing = TypeVar("Failing", Asset, Mode)


def figures_in(case: Case) -> list[str]:
    """The kinds of figure that the case has."""
    file, policies = case.file, not case.only_routines
    looks = [each for each in file.routines if each.action != "keep"]
    has = {
        "lives": policies or file.modes,
        "shapes": policies or any(mode.shape for mode in file.modes),
        "task costs": True,
        "repair costs": policies or file.modes,
        "P-F intervals": any(mode.pf_interval for mode in file.modes),
        "effectiveness": looks,
    }
    return [figure for figure, present in has.items() if present]


def moved(case: Case, figure: str, factor: float) -> Case:
    file = case.file

    def scaled(rows: tuple[Row, ...], *names: str, most: float = float("inf")) -> tuple[Row, ...]:
        return tuple(
            row.model_copy(
                update={name: min(vars(row)[name] * factor, most) for name in names if vars(row)[name]}
            )
            for row in rows
        )

    match figure:
        case "task costs":
            return case.changed(tasks=scaled(file.tasks, "cost"), routines=scaled(file.routines, "cost"))
        case "repair costs":
            modes = scaled(file.modes, "repair_cost", "planned_cost")
            return case.changed(repairs=scaled(file.repairs, "cost"), modes=modes)
        case "P-F intervals":
            return case.changed(modes=scaled(file.modes, "pf_interval"))
        case "effectiveness":
            routines = (
                each if each.action == "keep" else scaled((each,), "effectiveness", most=1.0)[0]
                for each in file.routines
            )
            return case.changed(routines=tuple(routines))
    return case.changed(
        assets=tuple(_moved_life(asset, life_of(asset), figure, factor) for asset in file.assets),
        modes=tuple(_moved_life(mode, _life_of_mode(mode), figure, factor) for mode in file.modes),
    )


def _life_of_mode(mode: Mode) -> LifeLaw | None:
    unit = make_law(mode.law_name, mode.shape or 1.0, 1.0)
    scale = mode.scale or (mode.mean_life and mode.mean_life / float(unit.mean()))
    return make_law(mode.law_name, mode.shape or 1.0, scale) if scale else None


def _moved_life(row: Failing, life: LifeLaw | None, figure: str, factor: float) -> Failing:
    if life is None or (figure == "shapes" and has_constant_hazard(life)):
        return row
    mean = float(life.mean())
    update = {"mean_life": mean * factor} if figure == "lives" else {"shape": float(life.shape) * factor}
    return row.model_copy(update={"scale": None, "mean_life": mean, **update})
