"""The columns that each maintenance system imports, and the file in which a user gives their own."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Literal

from pydantic import Field

from maintopt.errors import InputError, Place, Problem, Problems, suggest
from maintopt.study.export.periods import HOURS, Periods, Unit
from maintopt.tabular.read.loading import load_file
from maintopt.tabular.schema.fields import Interval, Names, OneOrMany, Record, Text
from maintopt.tabular.schema.sources import listed

System = Literal["atlas", "erpnext", "odoo", "maximo", "sap"]


class TableLayout(Record):
    """One table that a system imports."""

    columns: dict[Text, Text | tuple[Text, ...] | None] = Field(
        default={}, description="Their header: our field or a column of your own, or several to join."
    )
    values: dict[Text, dict[Text, Text]] = Field(
        default={}, description="Their header: each of our values with theirs."
    )
    defaults: dict[Text, Text] = Field(default={}, description="Their header: its value where we have none.")
    required: Names = Field(default=(), description="Their headers: an empty cell there is reported.")


class LayoutFile(Record):
    """What a maintenance system imports."""

    format: Literal[1] = Field(description="The file format's version.")
    system: System | None = Field(default=None, description="A ready layout, to which this one adds.")
    units: OneOrMany[Unit] = Field(default=(), description="The units that it has; all four if empty.")
    frequencies: OneOrMany[Interval] = Field(default=(), description="The only frequencies that it has.")
    pms: TableLayout | None = None
    jobs: TableLayout | None = None


@dataclass(frozen=True)
class Form:
    """A `TableLayout`. A header without fields takes the user's own column of that name, if there is one."""

    columns: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    values: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    defaults: Mapping[str, str] = field(default_factory=dict)
    required: tuple[str, ...] = ()
    once: tuple[str, ...] = ()  # filled only in an asset's first row, which the others then belong to
    html: tuple[str, ...] = ()  # the system reads these as HTML
    place: Place = field(default_factory=Place)

    def but(self, own: TableLayout | None, problems: Problems) -> Form:
        if own is None:
            return self
        columns = {**self.columns, **{header: listed(ours) for header, ours in own.columns.items()}}
        columns |= {header: () for header in own.defaults if header not in columns}
        for key, headers in (("values", own.values), ("required", own.required)):
            for header in (header for header in headers if header not in columns):
                problems.error(
                    f'"{header}" is none of the columns. {suggest(header, columns)}', own.place(key)
                )
        inherited = {header: pairs for header, pairs in self.values.items() if header not in own.columns}
        return replace(
            self,
            columns=columns,
            values={**inherited, **own.values},
            defaults={**self.defaults, **own.defaults},
            required=(*self.required, *own.required),
            place=own.place("columns"),
        )


@dataclass(frozen=True)
class Layout:
    stem: str  # of its files' names
    name: str
    pms: Form = field(default_factory=Form)
    jobs: Form = field(default_factory=Form)
    periods: Periods = field(default_factory=Periods)
    csv: bool = True  # false where only a workbook's dates are read
    inputs: tuple[Path, ...] = ()
    warnings: tuple[Problem, ...] = ()


def _form(
    columns: Mapping[str, str],
    values: Mapping[str, Mapping[str, str]] | None = None,
    defaults: Mapping[str, str] | None = None,
) -> Form:
    """A star marks a required header."""
    fields = {header.rstrip("*"): tuple(ours.split()) for header, ours in columns.items()}
    required = tuple(header[:-1] for header in columns if header.endswith("*"))
    return Form(fields, values or {}, defaults or {}, required)


def _units(*theirs: str) -> dict[str, str]:
    return dict(zip(("day", "week", "month", "year"), theirs, strict=True))


_ATLAS_WORK = {
    "Description": "instructions",
    "Estimated Hours": "duration",
    "Asset Name": "asset",
    "Team Name": "trade",
}
_ATLAS = Layout(
    "atlas",
    "Atlas CMMS",
    _form(
        {
            "Name*": "asset task",
            "Title*": "task",
            "Starts On": "next_due",
            "Frequency*": "every",
            "Recurrence Type*": "unit",
            "Recurrence Based On*": "counts_from",
            "Days of Week": "weekday",
            **_ATLAS_WORK,
        },
        {
            "Recurrence Type": _units("Daily", "Weekly", "Monthly", "Yearly"),
            "Recurrence Based On": {"due": "Scheduled Date", "completion": "Completed Date"},
        },
    ),
    _form({"Title*": "task", "Due Date": "start", **_ATLAS_WORK}),
    csv=False,
)

_TASKS = "asset_maintenance_tasks."  # how ERPNext's Data Import heads the columns of a child table
_PERIODICITY = {
    "1 day": "Daily",
    "1 week": "Weekly",
    "1 month": "Monthly",
    "3 months": "Quarterly",
    "6 months": "Half-yearly",
    "1 year": "Yearly",
    "2 years": "2 Yearly",
    "3 years": "3 Yearly",
}
_ERPNEXT = Layout(
    "erpnext",
    "ERPNext",
    replace(
        _form(
            {
                "asset_name*": "asset",
                "company*": "",
                "maintenance_team*": "",
                f"{_TASKS}maintenance_task*": "task",
                f"{_TASKS}maintenance_type": "",
                f"{_TASKS}maintenance_status*": "",
                f"{_TASKS}start_date*": "next_due",
                f"{_TASKS}periodicity*": "frequency",
                f"{_TASKS}next_due_date": "next_due",
                f"{_TASKS}assign_to*": "",
                f"{_TASKS}description": "instructions",
            },
            {f"{_TASKS}periodicity": _PERIODICITY},
            {f"{_TASKS}maintenance_type": "Preventive Maintenance", f"{_TASKS}maintenance_status": "Planned"},
        ),
        once=("asset_name", "company", "maintenance_team"),
        html=(f"{_TASKS}description",),
    ),
    replace(
        _form(
            {
                "subject*": "asset task",
                "exp_start_date": "start",
                "exp_end_date": "end",
                "expected_time": "duration",
                "description": "instructions",
            }
        ),
        html=("description",),
    ),
    Periods(only=(24.0, 168.0, *(months * HOURS["month"] for months in (1, 3, 6, 12, 24, 36)))),
)


def _request(day: str, more: Mapping[str, str]) -> Form:
    """Odoo's maintenance request, which is both a job and a recurring PM."""
    columns = {"name*": "task", "equipment_id": "asset", "maintenance_type": "", "schedule_date": day}
    columns |= {**more, "duration": "duration", "description": "instructions"}
    defaults = {"maintenance_type": "preventive", "recurring_maintenance": "TRUE"}
    return replace(_form(columns, defaults=defaults), html=("description",))


_ODOO = Layout(
    "odoo",
    "Odoo",
    _request("next_due", {"recurring_maintenance": "", "repeat_interval": "every", "repeat_unit": "unit"}),
    _request("start", {}),
)

_OF_MAXIMO = {"SITEID*": "", "ORGID*": "", "DESCRIPTION": "task", "ASSETNUM": "asset"}
_MAXIMO = Layout(
    "maximo",
    "Maximo",
    _form(
        {
            "PMNUM*": "pm_number",
            **_OF_MAXIMO,
            "FREQUENCY*": "every",
            "FREQUNIT*": "unit",
            "NEXTDATE": "next_due",
        },
        {"FREQUNIT": _units("DAYS", "WEEKS", "MONTHS", "YEARS")},
    ),
    _form(
        {
            "WONUM*": "",
            **_OF_MAXIMO,
            "PMNUM": "pm_number",
            "TARGSTARTDATE": "start",
            "TARGCOMPDATE": "end",
            "ESTDUR": "duration",
        }
    ),
)

_OF_SAP = {"Equipment": "asset", "Work centre": "trade"}
_SAP = Layout(
    "sap",
    "SAP PM",
    _form(
        {
            "Plan": "pm_number",
            "Description": "task",
            "Cycle": "every",
            "Cycle unit": "unit",
            **_OF_SAP,
            "Task list": "",
            "Next due": "next_due",
        },
        {"Cycle unit": _units("DAY", "WK", "MON", "YR")},
    ),
    _form(
        {
            "Order type*": "",
            "Description": "task",
            **_OF_SAP,
            "Basic start date": "start",
            "Basic finish date": "end",
            "Work": "labour_hours",
            "Plan": "pm_number",
        }
    ),
)

SYSTEMS = {layout.stem: layout for layout in (_ATLAS, _ERPNEXT, _ODOO, _MAXIMO, _SAP)}


def layout_of(to: str | PathLike[str]) -> Layout:
    """A system's name, or a layout file."""
    if isinstance(to, str) and to.casefold() in SYSTEMS:
        return SYSTEMS[to.casefold()]
    if not (path := Path(to)).suffix:
        raise InputError(
            f'"{to}" is no known system. Give {", ".join(SYSTEMS)}, or a layout file of your own.',
            Place.of_flag("to"),
        )
    loaded, problems = load_file(path, LayoutFile), Problems()
    own = loaded.value
    ready = SYSTEMS[own.system] if own.system else Layout("system", "your maintenance system")
    periods = Periods(own.units or ready.periods.units, own.frequencies or ready.periods.only)
    for each in periods.only:
        if not periods.exactly(each):
            message = f"{each:g} h is no whole number of {' or '.join(f'{unit}s' for unit in periods.units)}."
            problems.error(f"{message} Change frequencies or units.", own.place("frequencies"))
    pms, jobs = ready.pms.but(own.pms, problems), ready.jobs.but(own.jobs, problems)
    if not (pms.columns or jobs.columns):
        problems.error("The layout has no columns. Give system, or columns under pms or jobs.", own.place())
    problems.raise_errors()
    return replace(ready, pms=pms, jobs=jobs, periods=periods, inputs=loaded.inputs, warnings=loaded.warnings)
