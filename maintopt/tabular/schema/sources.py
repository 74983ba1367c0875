"""The settings that say how a table is read."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from pydantic import Field, field_validator

from maintopt.advice import Edit, Setting
from maintopt.tabular.schema.fields import Flag, Names, Record, Text
from maintopt.units import Ambiguous, shown

_SPELLED = {".": "point", ",": "comma"}
READING = "reading"  # the key under which any file may hold a `Reading`

Rule = dict[Text, object]  # their header: a value or a list of values


def listed(names: str | tuple[str, ...] | None) -> tuple[str, ...]:
    """A setting that takes one name or several."""
    return (names,) if isinstance(names, str) else names or ()


class Reading(Record):
    """Settles what a table's own cells leave open."""

    decimal: Literal[".", ",", "point", "comma"] | None = Field(
        default=None, description="The decimal mark, where a number such as 1,234 leaves it open."
    )
    date_order: Literal["dmy", "mdy", "ymd"] | None = Field(
        default=None,
        description="The order of day and month, where a date such as 03/04/2027 leaves it open.",
    )
    encoding: Text | None = Field(
        default=None, description="The code page of tables that are not Unicode, such as cp1251."
    )
    empty: Names = Field(default=(), description="Texts that stand for an empty cell, such as NA.")
    totals: Flag = Field(
        default=True, description="Leave out totals rows. If false, Total is a name like any."
    )

    @field_validator("encoding")
    @classmethod
    def _is_known(cls, encoding: str | None) -> str | None:
        try:
            if encoding is not None and b"a,1 ".decode(encoding, "replace") == "":
                raise LookupError(encoding)
        except (LookupError, ValueError):
            raise ValueError(
                f"{shown(encoding)} is no known encoding. Write one such as utf-8, cp1252 or cp1251."
            ) from None
        return encoding

    @property
    def mark(self) -> str:
        return {"point": ".", "comma": ","}.get(self.decimal or "", self.decimal or "")


class Source(Reading):
    """Reads another system's export without editing it."""

    file: Text | tuple[Text, ...] | None = Field(
        default=None, description="The table's file, relative to this one; or a list, or a pattern with *."
    )
    sheet: Text | tuple[Text, ...] | None = Field(
        default=None, description="The sheet, or a list of sheets, if the file is a workbook."
    )
    columns: dict[Text, Text | tuple[Text, ...] | None] = Field(
        default={}, description="Our column: their header, or several to join. Other columns are left alone."
    )
    values: dict[Text, dict[Text, object]] = Field(
        default={}, description="Our column: each of their values with ours. * is any text."
    )
    units: dict[Text, Text] = Field(default={}, description="Our column: the unit of its bare numbers.")
    defaults: dict[Text, object] = Field(
        default={}, description="Our column: its value where the table has none."
    )
    skip: Rule | tuple[Rule, ...] = Field(
        default={}, description="Their header: values whose rows are left out. * is any text."
    )
    keep: Rule | tuple[Rule, ...] = Field(
        default={}, description="Their header: values whose rows alone are read. * is any text."
    )

    header: Flag = Field(
        default=True, description="If false, there is none, and columns are #1, #2 and so on."
    )
    fill_down: Names = Field(
        default=(), description="Their headers: an empty cell there takes the value above it."
    )
    repeats: Literal["skip", "number"] | None = Field(
        default=None, description="What becomes of a row whose id or name an earlier row has."
    )

    @property
    def skip_rules(self) -> list[Rule]:
        """A row is left out if it meets one of these in each of its columns."""
        if isinstance(self.skip, dict):
            return [{header: values} for header, values in self.skip.items()]
        return list(filter(None, self.skip))

    @property
    def keep_rules(self) -> list[Rule]:
        return list(filter(None, [self.keep] if isinstance(self.keep, dict) else self.keep))

    @property
    def filter_headers(self) -> list[str]:
        return [header for rule in (*self.skip_rules, *self.keep_rules) for header in rule]

    def under(self, reading: Reading) -> Source:
        """With the whole file's settings wherever it has none of its own."""
        inherited = reading.model_fields_set - self.model_fields_set
        return self.model_copy(update={name: vars(reading)[name] for name in inherited})


@dataclass(frozen=True)
class Advice:
    """Words a remedy for where the user can give a setting: a YAML file, a workbook or the command line."""

    medium: Literal["yaml", "workbook", "flags"] = "yaml"

    def __call__(self, setting: str, value: str) -> str:
        value = _SPELLED.get(value, value)
        if self.medium == "flags":
            return f"give {Setting(setting, value, READING)}"
        if self.medium == "workbook" and setting in Reading.model_fields:
            return f"set {READING}.{setting} to {value} on the settings sheet"
        if setting in Reading.model_fields:
            return f"add {READING}: {{{setting}: {value}}} to the YAML file"
        return f"give {setting}: {value} in the table's source"

    def settle(self, error: Ambiguous, remark: str = "") -> str:
        (first, reading), (second, other) = error.choices.items()
        remedy = f"For {reading}, {self(error.setting, first)}. "
        remedy += f"For {other}, the setting is {_SPELLED.get(second, second)}."
        return f"{error.text} may be {reading} or {other}.{remark} {Edit('ambiguous', remedy)}"
