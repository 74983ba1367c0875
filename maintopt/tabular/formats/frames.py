"""What a Python caller gives, as the cells and sheets that a file would give."""

from __future__ import annotations

import math
import os
import sys
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Self, TypeAlias, TypeGuard

from maintopt.errors import InputError, Place
from maintopt.tabular.formats.grids import Sheet, check_size
from maintopt.tabular.formats.tree import Map, Seq

if TYPE_CHECKING:
    import pandas as pd


# A file, or what it would hold.
FileSource: TypeAlias = str | os.PathLike[str] | Mapping[str, object]
TableSource: TypeAlias = "FileSource | pd.DataFrame | Sequence[Mapping[str, object]]"


def wrong_type(value: object, accepted: str, argument: str = "") -> InputError:
    return InputError(f"Expected {accepted}, not {type(value).__name__}.", Place(key=argument))


class RowLabel(int):
    """A frame's row. It counts from 1, as a file's rows do, and a message shows its index label."""

    label: str

    def __new__(cls, number: int, label: str = "") -> Self:
        row = super().__new__(cls, number)
        row.label = label
        return row

    def __str__(self) -> str:
        return self.label


@dataclass(frozen=True)
class Frame(Sheet):
    """A DataFrame's cells. Its header is known, and is not among its `rows`."""

    headers: list[str] = field(default_factory=list)
    labels: list[int] = field(default_factory=list)

    def __str__(self) -> str:
        return "a DataFrame"


def is_frame(value: object) -> TypeGuard[pd.DataFrame]:
    # Whoever has a frame has imported pandas, and no one else need wait for it.
    return "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].DataFrame)


def plain(value: object, path: str = "", in_row: bool = False) -> Any:
    """`value` in Python's own types, with a `Frame` for each DataFrame, named by its `path` of keys.

    NaN is an empty cell in a row. As a setting it stays, to be refused: a budget of NaN is not "no budget".
    """
    if value is None or type(value) in (str, int, bool) or isinstance(value, Map | Seq | Sheet):
        return value
    if is_frame(value):
        return _frame(value, path.removesuffix("file").rstrip(".") or "DataFrame")
    if isinstance(value, Mapping):
        return {plain(key): plain(item, f"{path}.{key}".lstrip("."), in_row) for key, item in value.items()}
    if isinstance(value, set | frozenset):
        value = sorted(value, key=str)
    if isinstance(value, list | tuple | range | Iterator) or getattr(value, "ndim", 0) > 0:
        return [plain(item, path, isinstance(item, Mapping)) for item in value]  # type: ignore[attr-defined]
    value = _scalar(value)
    return None if in_row and isinstance(value, float) and math.isnan(value) else value


def _scalar(value: Any) -> Any:
    """NaN stands for every kind of missing value."""
    if type(value) is float:
        return value
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Decimal | Fraction):
        return int(value) if math.isfinite(value) and value == int(value) else float(value)
    if type(value).__module__.partition(".")[0] not in ("numpy", "pandas"):
        return value
    import numpy as np

    if isinstance(value, np.floating):
        return float(str(value))  # the digits that were typed: a float32's 0.1 is not 0.10000000149
    if isinstance(value, np.ndarray):
        return _scalar(value[()])
    if isinstance(value, np.generic) and not isinstance(value, np.datetime64 | np.timedelta64):
        return value.item()
    import pandas as pd

    if pd.isna(value) is True:
        return math.nan
    if isinstance(value, np.datetime64 | pd.Timestamp):
        return pd.Timestamp(value).to_pydatetime(warn=False)
    if isinstance(value, np.timedelta64) and np.datetime_data(value.dtype)[0] in ("Y", "M"):
        return str(value)  # such as "3 months"
    if isinstance(value, np.timedelta64 | pd.Timedelta):
        return pd.Timedelta(value).to_pytimedelta()
    return str(value)


def _frame(frame: pd.DataFrame, name: str) -> Frame:
    check_size(len(frame), frame.shape[1], Place(name))
    index = frame.index
    columns = [
        (level, index.get_level_values(at))
        for at, level in enumerate(index.names)
        if level is not None and level not in frame.columns
    ]
    columns += frame.items()
    rows = [list(row) for row in zip(*(_cells(column) for _, column in columns), strict=True)]
    labels = [f'"{label}"' if isinstance(label, str) else str(label) for label in index.tolist()]
    if index.has_duplicates:  # as pd.concat leaves them
        labels = [f"{label} (iloc {at})" for at, label in enumerate(labels)]
    return Frame(
        "",
        rows,
        file=name,
        headers=[_header(label) for label, _ in columns],
        labels=[RowLabel(number, label) for number, label in enumerate(labels[: len(rows)], 1)],
    )


def _header(label: object) -> str:
    """The levels of a header in two rows, such as a name over a unit, are read as one."""
    parts = (plain(part, in_row=True) for part in (label if isinstance(label, tuple) else (label,)))
    texts = [str(part) for part in parts if part is not None]
    return " ".join(" ".join(text for text in texts if not text.startswith("Unnamed: ")).split())


def _cells(column: pd.Series | pd.Index) -> list[Any]:
    if str(column.dtype) in ("int64", "float64", "bool"):  # most columns, and much the quicker
        return ["" if value != value else value for value in column.tolist()]
    # tolist() would widen a float32.
    narrow = column.dtype.kind == "f" and not str(column.dtype).lower().startswith(("float64", "double"))
    values = column.to_numpy(na_value=math.nan) if narrow else column.tolist()
    return [value.strip() if type(value) is str else _cell(plain(value, in_row=True)) for value in values]


def _cell(value: object) -> object:
    """The reader gathers cells in sets, so each must have a hash."""
    if isinstance(value, list | dict):
        return _List(value) if isinstance(value, list) else _Dict(value)
    if isinstance(value, str) or not isinstance(value, Hashable):
        return str(value).strip()
    return "" if value is None else value


class _List(list[object]):
    def __hash__(self) -> int:  # type: ignore[override]
        return hash(repr(self))


class _Dict(dict[object, object]):
    def __hash__(self) -> int:  # type: ignore[override]
        return hash(repr(self))
