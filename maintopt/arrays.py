"""The array types used throughout, and a few operations that numpy lacks."""

import ctypes
import sys
from contextlib import suppress
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

FloatArray: TypeAlias = NDArray[np.float64]
IntArray: TypeAlias = NDArray[np.int64]
BoolArray: TypeAlias = NDArray[np.bool_]
Index: TypeAlias = int | slice | list[int] | IntArray | BoolArray

# Zero and infinite times are legal, and both sides of a `where` are worked out.
quiet = np.errstate(all="ignore")


def compact(values: FloatArray) -> FloatArray:
    """The same, but read-only and taking no memory if all are equal."""
    return np.broadcast_to(values[0], values.shape) if len(values) and (values == values[0]).all() else values


def release_memory() -> None:
    """glibc keeps what freed arrays took, and Python's own objects cannot use it. Give it back."""
    if sys.platform == "linux":
        with suppress(AttributeError, OSError):  # another C library
            ctypes.CDLL(None).malloc_trim(0)


def spans(begin: IntArray, length: IntArray) -> IntArray:
    """The ranges from each `begin`, one after another."""
    return np.repeat(begin - np.cumsum(length) + length, length) + np.arange(length.sum())
