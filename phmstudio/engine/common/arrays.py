"""Names for the arrays that the engine passes around."""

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
    """The entries at flat positions; a plain float stands for all of them."""
    return numbers.take(positions) if isinstance(numbers, np.ndarray) else numbers


def choose(flags: Flags, if_true: Numbers, if_false: Numbers) -> Numbers:
    if not isinstance(if_true, np.ndarray) and not isinstance(if_false, np.ndarray) and if_true == if_false:
        return if_true
    if not compiled.passes or not {np.shape(if_true), np.shape(if_false)} <= {(), flags.shape}:
        return np.where(flags, if_true, if_false)
    chosen, values = np.empty(flags.size + 1), (np.asarray(one, np.float64).ravel() for one in (if_true, if_false))
    compiled.passes.choose(flags.ravel().view(np.uint8), *values, chosen)
    return chosen[:-1].reshape(flags.shape)


def spread(numbers: Numbers, shape: int | tuple[int, ...]) -> Floats:
    """A read-only array of the given shape."""
    if isinstance(numbers, np.ndarray) and numbers.shape == (shape if isinstance(shape, tuple) else (shape,)):
        return numbers
    if isinstance(numbers, float):  # ten times as quick as broadcasting
        lengths = shape if isinstance(shape, tuple) else (shape,)
        return np.ndarray(lengths, np.float64, np.float64(numbers).tobytes(), strides=(0,) * len(lengths))
    return np.broadcast_to(np.asarray(numbers, dtype=np.float64), shape)


def is_zero(numbers: Numbers) -> bool:
    return not isinstance(numbers, np.ndarray) and numbers == 0


def sum_rows(rows: Floats) -> Floats:
    """Adds rows in order. `sum` changes its order, and so its rounding, when there is only one column."""
    if rows.ndim == 2 and rows.shape[1] > 1 and rows.flags.c_contiguous:
        return np.asarray(rows.sum(axis=0))
    total = np.zeros(rows.shape[1:])
    for row in rows:
        total += row
    return total


def accumulate_rows(rows: Floats) -> Floats:
    """Running totals down the rows, in place; several times quicker than `cumsum` across a wide array."""
    if compiled.passes and rows.size and rows.flags.c_contiguous:
        compiled.passes.accumulate(rows.ravel(), rows[0].size)
        return rows
    for position in range(1, len(rows)):
        rows[position] += rows[position - 1]
    return rows


def add_at(table: Floats, cells: Integers, amounts: Numbers) -> None:
    """Adds to flat positions, in order. A table with no rows is not being kept."""
    if not table.size or is_zero(amounts):
        return
    if not compiled.passes:
        np.add.at(table.ravel(), cells, amounts)
    elif not compiled.passes.add_at(
        table.ravel(), np.ascontiguousarray(cells), np.ascontiguousarray(amounts, np.float64)
    ):
        raise IndexError("a cell lies outside its table")
