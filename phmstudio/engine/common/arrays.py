"""This module names the arrays that the engine passes around, and does a few sums on them quickly."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from phmstudio.engine.common import compiled

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]
Keys: TypeAlias = NDArray[np.uint64]
# A quantity that is the same everywhere stays a plain float, which spares a pass over an array.
Numbers: TypeAlias = float | Floats


def pick(numbers: Numbers, positions: Integers) -> Numbers:
    """Return the entries at these flat positions. A plain float stands for all of them."""
    return numbers.take(positions) if isinstance(numbers, np.ndarray) else numbers


def choose(flags: Flags, if_true: Numbers, if_false: Numbers) -> Numbers:
    """Return what `np.where` would, but more quickly, and as a plain float if both choices are the same one."""
    if not isinstance(if_true, np.ndarray) and not isinstance(if_false, np.ndarray) and if_true == if_false:
        return if_true
    if not compiled.passes or not {np.shape(if_true), np.shape(if_false)} <= {(), flags.shape}:
        return np.where(flags, if_true, if_false)
    chosen, values = np.empty(flags.size + 1), (np.asarray(one, np.float64).ravel() for one in (if_true, if_false))
    compiled.passes.choose(flags.ravel().view(np.uint8), *values, chosen)
    return chosen[:-1].reshape(flags.shape)


def broadcast(numbers: Numbers, shape: int | tuple[int, ...]) -> Floats:
    """Return the numbers as an array of this shape, which must not be written to."""
    if isinstance(numbers, np.ndarray) and numbers.shape == (shape if isinstance(shape, tuple) else (shape,)):
        return numbers
    if isinstance(numbers, float):  # ten times as quick as broadcasting
        lengths = shape if isinstance(shape, tuple) else (shape,)
        return np.ndarray(lengths, np.float64, np.float64(numbers).tobytes(), strides=(0,) * len(lengths))
    return np.broadcast_to(np.asarray(numbers, dtype=np.float64), shape)


def is_zero(numbers: Numbers) -> bool:
    """Return whether this is the plain float 0. An array of zeros does not count."""
    return not isinstance(numbers, np.ndarray) and numbers == 0


def differ(first: object, second: object) -> bool:
    """Return whether two inputs differ. They are taken to if a study has put an array in a number's place."""
    try:
        return bool(first != second)
    except ValueError:
        return True


def sum_rows(rows: Floats) -> Floats:
    """Add the rows in order. NumPy's `sum` changes its order, and so its rounding, when there is one column."""
    if rows.ndim == 2 and rows.shape[1] > 1 and rows.flags.c_contiguous:
        return np.asarray(rows.sum(axis=0))
    total = np.zeros(rows.shape[1:])
    for row in rows:
        total += row
    return total


def accumulate_rows(rows: Floats) -> Floats:
    """Turn the rows into running totals, in place. On a wide array this is several times quicker than `cumsum`."""
    if compiled.passes and rows.size and rows.flags.c_contiguous:
        compiled.passes.accumulate(rows.ravel(), rows[0].size)
        return rows
    for position in range(1, len(rows)):
        rows[position] += rows[position - 1]
    return rows


def add_at(table: Floats, cells: Integers, amounts: Numbers) -> None:
    """Add the amounts to the table at these flat positions, in order. An empty table is not being kept."""
    if not table.size or is_zero(amounts):
        return
    if not compiled.passes:
        np.add.at(table.ravel(), cells, amounts)
    elif not compiled.passes.add_at(
        table.ravel(), np.ascontiguousarray(cells), np.ascontiguousarray(amounts, np.float64)
    ):
        raise IndexError("a cell lies outside its table")
