"""The settings that say how a table is read."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal

from pydantic import Field, field_validator

from maintopt.tabular.schema.fields import Flag, Names, Record, Text
from maintopt.units import Ambiguous, shown

_SPELLED = {".": "point", ",": "comma"}
READING = "reading"  # the key under which any file may hold a `Reading`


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

    file: Text | None = Field(default=None, description="The table's file, relative to this one.")
    sheet: Text | None = Field(default=None, description="The sheet, if the file is a workbook.")
    columns: dict[Text, Text | None] = Field(
        default={}, description="Our column: their header. Other columns are left alone."
    )
    units: dict[Text, Text] = Field(default={}, description="Our column: the unit of its bare numbers.")
    defaults: dict[Text, Any] = Field(
        default={}, description="Our column: its value where the table has none."
    )
    skip: dict[Text, Any] = Field(default={}, description="Their header: values whose rows are left out.")
    keep: dict[Text, Any] = Field(default={}, description="Their header: values whose rows alone are read.")

    def under(self, reading: Reading) -> Source:
        """With the whole file's settings wherever it has none of its own."""
        inherited = reading.model_fields_set - self.model_fields_set
        return self.model_copy(update={name: getattr(reading, name) for name in inherited})


@dataclass(frozen=True)
class Advice:
    """Words a remedy for where the user can give a setting: a YAML file, a workbook or the command line."""

    medium: Literal["yaml", "workbook", "flags"] = "yaml"

    def __call__(self, setting: str, value: str) -> str:
        value = _SPELLED.get(value, value)
        if self.medium == "flags":
            return f"give --{setting.replace('_', '-')} {value}"
        if self.medium == "workbook" and setting in Reading.model_fields:
            return f"set {READING}.{setting} to {value} on the settings sheet"
        if setting in Reading.model_fields:
            return f"add {READING}: {{{setting}: {value}}} to the YAML file"
        return f"give {setting}: {value} in the table's source"

    def settle(self, error: Ambiguous, remark: str = "") -> str:
        (first, reading), (second, other) = error.choices.items()
        return (
            f"{error.text} may be {reading} or {other}.{remark} "
            f"For {reading}, {self(error.setting, first)}. "
            f"For {other}, the setting is {_SPELLED.get(second, second)}."
        )
