"""A case that has been read and checked."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from maintopt.advice import Study
from maintopt.case.register.applicability import Applicability, Strategy
from maintopt.case.register.arrays import has_life
from maintopt.case.register.checks import Checker, check_tables
from maintopt.case.register.choices import check_choices, without_viable_strategy
from maintopt.case.register.intervals import check_intervals
from maintopt.case.register.line_checks import check_lines
from maintopt.case.register.pm_lists import warn_of_pm_list
from maintopt.case.register.routine_checks import check_routines
from maintopt.case.register.schema import Asset, CaseFile, Option, Task
from maintopt.case.register.usage import in_hours
from maintopt.case.schedule.checks import check_schedule, check_stops
from maintopt.errors import InputError, Place, Problem, Problems
from maintopt.tabular.formats.frames import FileSource, wrong_type
from maintopt.tabular.read.loading import Loaded, causes, load_data, load_file

if TYPE_CHECKING:
    from maintopt.case.graph.file import StateGraph

CASE_NAMES = ("case.yaml", "case.yml", "case.xlsx")


@dataclass(frozen=True, eq=False, repr=False)
class Case:
    """Pass it to a study. `name` and `warnings` are public; the rest serves the studies."""

    loaded: Loaded[CaseFile]
    warnings: tuple[Problem, ...]
    inputs: tuple[Path, ...]
    applicability: Applicability
    options: Mapping[str, Sequence[Option]]  # by asset
    graphs: Mapping[str, StateGraph]  # by an asset's `model`
    # Assets with no viable strategy. They can be evaluated, to see why, but not planned.
    unplannable: tuple[Problem, ...]

    @property
    def file(self) -> CaseFile:
        return self.loaded.value

    @property
    def path(self) -> Path | None:
        return self.loaded.path

    @property
    def name(self) -> str:
        if self.file.name or self.path is None:
            return self.file.name or "Case"
        return self.path.resolve().parent.name if self.path.name in CASE_NAMES else self.path.stem

    @cached_property
    def weighs_importance(self) -> bool:
        return any(asset.importance != 1 for asset in self.file.assets)

    @property
    def only_routines(self) -> bool:
        """Whether every asset has a PM list, so that policies and repairs have no part in it."""
        return len(self.applicability.pm_lists) == len(self.file.assets)

    def __repr__(self) -> str:
        return f"<Case {self.name!r}: {len(self.file.assets):,} assets>"

    def strategies(self, asset: Asset) -> tuple[Strategy, ...]:
        """The strategies of an asset that has a life law."""
        return self.applicability.of(asset) if has_life(asset) else ()

    def changed(self, warnings: Iterable[Problem] = (), **tables: object) -> Case:
        """This case with some tables or sections replaced, checked again."""
        file = self.file.model_copy(update=tables)
        loaded = replace(self.loaded, value=file, warnings=(*self.loaded.warnings, *warnings))
        return _checked(loaded, Problems(), self)

    def require_plannable(self) -> None:
        if self.unplannable:
            raise InputError(self.unplannable)


CaseSource = Case | FileSource


def load_case(path: CaseSource) -> Case:
    """Read and check a case.

    Args:
        path: A YAML file, a workbook, or a folder that holds `case.yaml`. Or a dict of what the file would
            hold, in which a table is a DataFrame, a list of dicts, a path, or a source such as
            `{"file": frame, "columns": {"id": "Tag"}}`. The case keeps a copy, and changes no frame.

    Raises:
        InputError: With every problem found.
    """
    problems = Problems()
    if isinstance(path, Case):
        return path
    if isinstance(path, Mapping):
        return case_from(load_data(path, CaseFile, problems=problems), problems)
    if not isinstance(path, str | PathLike):
        raise wrong_type(path, 'a case from load_case, its path, or a dict such as {"assets": frame, ...}')
    return case_from(load_file(case_path(Path(path)), CaseFile, problems=problems), problems)


def case_path(path: Path) -> Path:
    if not path.is_dir():
        return path
    found = [path / name for name in CASE_NAMES if (path / name).is_file()]
    if not found:
        start = f", or start one with: {init}" if (init := Study("init", file="DIR")) else "."
        raise InputError(f"This folder holds no case.yaml. Name the case's file{start}", Place(str(path)))
    if len(found) > 1:
        names = " and ".join(each.name for each in found)
        raise InputError(f"This folder holds both {names}. Name the one that you mean.", Place(str(path)))
    return found[0]


def case_from(loaded: Loaded[CaseFile], problems: Problems | None = None) -> Case:
    """Check what was read. `problems` holds the errors of reading, which are raised with the rest."""
    return _checked(loaded, problems or Problems(), None)


def _checked(loaded: Loaded[CaseFile], problems: Problems, earlier: Case | None) -> Case:
    if earlier is None:
        loaded = replace(loaded, value=in_hours(loaded.value, problems))
    file, check = loaded.value, Checker(loaded, problems)
    check_tables(check)
    check_lines(check)
    options: dict[str, list[Option]] = defaultdict(list)
    for option in file.options:
        options[option.asset].append(option)

    applicability = Applicability(
        _with_unread_tasks(loaded), Problems() if "tasks" in loaded.unread else problems
    )
    modelled = [
        asset
        for asset in file.assets
        if not applicability.has_own_model(asset) and (has_life(asset) or asset.id not in options)
    ]
    for asset in modelled:
        applicability.of(asset)
    check_intervals(file, applicability, modelled, problems)
    warn_of_pm_list(file, applicability, modelled, problems)
    check_routines(check, applicability)
    unplannable = []
    if check.whole("repairs", "policies", "options", "modes", "routines"):
        check_choices(check, applicability, options)
    if check.whole("tasks", "repairs", "policies", "options") and not applicability.incomplete:
        alone = [asset for asset in modelled if has_life(asset) and asset.id not in options]
        unplannable = without_viable_strategy(
            [asset for asset in alone if asset.id not in check.bad_lives], applicability
        )
    if file.schedule is not None and file.assets and check.whole("assets"):
        check_schedule(file.schedule, file.assets, problems)
        if check.whole("plan.lines"):
            check_stops(file.schedule, file.plan.lines, problems)
    graphs = _graphs(loaded, problems, earlier.graphs if earlier else {})
    if problems.errors:
        raise InputError([*causes(loaded, problems.errors), *problems.errors, *unplannable])
    warnings = tuple(dict.fromkeys([*loaded.warnings, *problems.warnings]))
    inputs = (*loaded.inputs, *(path for graph in graphs.values() for path in graph.inputs))
    return Case(
        loaded,
        warnings,
        tuple(dict.fromkeys(inputs)),
        applicability,
        dict(options),
        graphs,
        tuple(unplannable),
    )


def _graphs(
    loaded: Loaded[CaseFile], problems: Problems, known: Mapping[str, StateGraph]
) -> dict[str, StateGraph]:
    graphs = {}
    for model, asset in {
        asset.model: asset for asset in reversed(loaded.value.assets) if asset.model
    }.items():
        from maintopt.case.graph.file import load_graph

        try:
            graphs[model] = known.get(model) or load_graph(
                loaded.resolve(model, asset.place("model")), within=loaded.within
            )
            problems.warnings += graphs[model].warnings
        except InputError as error:
            problems.errors += error.problems
    return graphs


def _with_unread_tasks(loaded: Loaded[CaseFile]) -> CaseFile:
    """A task with a bad cell keeps its name, so that the cycles which name it are not blamed too."""
    unread = [row.values for row in loaded.set_aside if row.table == "tasks" and row.values.get("name")]
    stand_ins = [Task.model_construct(**{"duration": 0.0, "cost": 0.0, **values}) for values in unread]
    return loaded.value.model_copy(update={"tasks": (*loaded.value.tasks, *stand_ins)})
