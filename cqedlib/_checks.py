"""Checks on arguments. Every error names the argument and says what to do."""

import math
import operator
import os
import reprlib
import sys
from typing import Any, Union

import numpy as np
from numpy.typing import NDArray

from . import _names

Array = NDArray[Any]
Seed = Union[int, "np.random.Generator", None]  # quoted, since numpy.random is slow to import

MEMORY_VARIABLE = "CQEDLIB_MEMORY_GB"
DEFAULT_MEMORY_GB = 4.0
STATE_TOLERANCE = 1e-6
FEWER_SHOTS = "Run fewer shots in each call and combine what you need from them"


class TooLargeError(ValueError, MemoryError):
    """A request for an array beyond the memory limit."""


def memory(size: float, what: str, remedy: str) -> None:
    """Refuse an array of `size` bytes if it is beyond the limit."""
    setting = os.environ.get(MEMORY_VARIABLE, DEFAULT_MEMORY_GB)
    try:
        limit = float(setting)
    except ValueError:
        limit = math.nan
    if not limit > 0:
        raise ValueError(f"{MEMORY_VARIABLE} is {setting!r}; set it to a number of gigabytes.")
    if size > limit * 1e9:
        raise TooLargeError(
            f"{what} would take {size / 1e9:,.1f} GB of memory, and the limit is {limit:g} GB. "
            f"{remedy}, or raise the limit with the environment variable {MEMORY_VARIABLE}."
        )


def unmasked(value: Any, name: str) -> Any:
    """Refuse masked values: converting them would drop the mask and use what it hides."""
    masked = sys.modules.get("numpy.ma")  # slow to import, and without it there are no masks
    if masked and _has_mask(value, masked):
        raise ValueError(
            f"{name} has masked values, which would be read as if they were not masked; drop the "
            "shots that hold them, as np.ma.compress_rows does, or choose values with .filled()."
        )
    return value


def _has_mask(value: Any, masked: Any) -> bool:
    if not isinstance(value, list | tuple):
        return isinstance(value, masked.MaskedArray) and masked.is_masked(value)
    nested = any(issubclass(kind, list | tuple | np.ndarray) for kind in set(map(type, value)))
    return nested and any(_has_mask(part, masked) for part in value)


def numbers(value: Any, name: str, *, real: bool = False, infinite: bool = False) -> Array:
    """A new float or complex array of finite numbers."""
    unmasked(value, name)
    try:
        array = np.asarray(value)
    except ValueError:
        raise ValueError(f"{name} has rows of different lengths; make them equal.") from None
    if array.dtype.kind not in "iufc":
        raise ValueError(f"{name} must be numeric, but is {reprlib.repr(value)}; pass numbers.")
    if real and array.dtype.kind == "c":
        raise ValueError(f"{name} must be real, but is complex; pass real numbers.")
    array = array.astype(complex if array.dtype.kind == "c" else float, order="C")
    bad = np.isnan(array) if infinite else ~np.isfinite(array)
    if bad.any():
        place = tuple(int(i) for i in np.argwhere(bad)[0])
        where = f"{name}{list(place)}" if place else name
        raise ValueError(f"{where} is {array[place]}; replace it with a finite number.")
    return array


def time_last(value: Any) -> Any:
    """A DataArray with its dimension of time moved to the end. Anything else is left alone."""
    clocks = [dim for dim in getattr(value, "dims", ()) if _names.SAMPLE.fullmatch(str(dim))]
    return value.transpose(..., *clocks) if len(clocks) == 1 else value


def complex_number(value: Any, name: str) -> complex:
    return complex(_single(numbers(value, name), name))


def real_number(value: Any, name: str) -> float:
    return float(_single(numbers(value, name, real=True), name))


def _single(array: Array, name: str) -> Array:
    if array.ndim:
        raise ValueError(f"{name} has shape {array.shape}; pass a single number.")
    return array


def positive(value: Any, name: str, *, or_zero: bool = False) -> float:
    number = real_number(value, name)
    if number < 0 or (number == 0 and not or_zero):
        wanted = "zero or a positive number" if or_zero else "a positive number"
        raise ValueError(f"{name} is {number:g}; pass {wanted}.")
    return number


def fraction(value: Any, name: str) -> float:
    number = real_number(value, name)
    if not 0 <= number <= 1:
        hint = f" For {number:g}%, pass {number / 100:g}." if 1 < number <= 100 else ""
        raise ValueError(f"{name} is {number:g}; pass a fraction between 0 and 1.{hint}")
    return number


def count(value: Any, name: str, *, least: int = 1) -> int:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    try:
        number = operator.index(value)
    except TypeError:
        number = least - 1
    if number < least or isinstance(value, bool):
        raise ValueError(f"{name} is {value!r}; pass a whole number, {least} or more.")
    return number


def generator(seed: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise ValueError(
            f"seed is {seed!r}; pass a whole number that is not negative, a numpy Generator, "
            "or None for fresh noise."
        ) from None


def edges(value: Any, name: str = "times", *, infinite: bool = False) -> Array:
    """The edges of consecutive intervals."""
    times = numbers(value, name, real=True, infinite=infinite)
    if times.ndim != 1 or len(times) < 2:
        raise ValueError(
            f"{name} has shape {times.shape}; pass a flat list of two or more edges, "
            "such as np.linspace(0, duration, steps + 1)."
        )
    backwards = np.flatnonzero(times[1:] <= times[:-1])
    if backwards.size:
        i = backwards[0]
        raise ValueError(
            f"{name} must increase, but {name}[{i + 1}] = {times[i + 1]:g} follows {times[i]:g}; "
            "sort the values and remove repeats."
        )
    return times


def single_rounding(grid: Array) -> float:
    """How far float32 may have moved the points of a grid; 0 if it cannot have held them.

    The values tell, not the type, so that a grid still counts after a conversion. The answer is
    never more than a twentieth of a step, or unequal steps could pass for rounded ones.
    """
    largest = np.abs(grid).max()
    if (
        len(grid) < 2
        or largest > np.finfo(np.float32).max
        or (grid.astype(np.float32) != grid).any()
    ):
        return 0.0
    return float(min(2.0**-22 * largest, np.abs(np.diff(grid)).min() / 20))


def density_matrix(state: Any, levels: int, name: str = "state") -> Array:
    """The density matrix of a state given as a vector, a matrix or a QuTiP object."""
    array = numbers(state.full() if hasattr(state, "full") else state, name).astype(complex)
    if array.shape in ((levels,), (levels, 1)):
        norm = np.linalg.norm(array)
        if abs(norm - 1) > STATE_TOLERANCE:
            raise ValueError(
                f"{name} has norm {norm:.7g}, not 1. A vector holds amplitudes, not "
                "probabilities; normalise it by dividing by np.linalg.norm."
            )
        return np.outer(array, array.conj()) / norm**2
    if array.shape != (levels, levels):
        raise ValueError(
            f"{name} has shape {array.shape}; for {levels} levels pass a vector of {levels} "
            f"amplitudes or a {levels}×{levels} density matrix."
        )
    if np.abs(array - array.conj().T).max() > STATE_TOLERANCE:
        raise ValueError(f"{name} is not Hermitian; make [j, k] the conjugate of [k, j].")
    trace = array.trace().real
    if abs(trace - 1) > STATE_TOLERANCE:
        raise ValueError(f"{name} has trace {trace:.7g}, not 1; divide it by its trace.")
    array = (array + array.conj().T) / (2 * trace)
    lowest = np.linalg.eigvalsh(array)[0]
    if lowest < -STATE_TOLERANCE:
        raise ValueError(
            f"{name} has the negative eigenvalue {lowest:.3g}, so it is not a density matrix; "
            "keep the diagonal positive and |ρ_jk|² no larger than ρ_jj ρ_kk."
        )
    return array


def read_only(array: Array) -> Array:
    array.flags.writeable = False
    return array
