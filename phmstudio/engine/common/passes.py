"""Each of these passes over an array once, in place of many NumPy calls. They are used only when they are compiled.

Besides saving trips through memory, they hold the interpreter's lock far less often, which lets threads overlap.
"""

from phmstudio.engine.common.compilable import (
    Bits,
    FloatArray,
    GivenFlags,
    GivenFloats,
    GivenIntegers,
    GivenKeys,
    part,
    routine,
    without_python,
)

_ALL_BITS = 0xFFFFFFFFFFFFFFFF


@routine
def uniform(key: Bits, purpose: Bits, number: Bits) -> float:
    """Return one of the numbers that `draws.uniforms` gives."""
    state: Bits = (key + purpose + number * 0x9E3779B97F4A7C15) & _ALL_BITS
    state = ((state ^ (state >> 30)) * 0xBF58476D1CE4E5B9) & _ALL_BITS
    state = ((state ^ (state >> 27)) * 0x94D049BB133111EB) & _ALL_BITS
    return (float(int((state ^ (state >> 31)) >> 12)) + 0.5) * 2.220446049250313e-16


@part
class Passes:
    def uniforms(self, keys: GivenKeys, counters: GivenKeys, purpose: Bits, out: FloatArray) -> None:
        """Fill a row for each counter, across the keys. Only their sum matters, so the two can change places."""
        width = len(keys)
        with without_python():
            for row in range(len(counters)):
                for column in range(width):
                    out[row * width + column] = uniform(keys[column], purpose + counters[row], 0)

    def add_at(self, table: FloatArray, cells: GivenIntegers, amounts: GivenFloats) -> bool:
        """Add the amounts to the cells, and return whether every cell was in the table. One amount stands for all."""
        step = 1 if len(amounts) > 1 else 0
        size = len(table)
        inside: bool = True
        with without_python():
            # A fleet's records come in long runs for one cell, and going through memory for each would be slow.
            cell: int = 0
            total = table[0]
            for at in range(len(cells)):
                if cells[at] != cell:
                    table[cell] = total
                    inside = inside and 0 <= cells[at] < size
                    cell = cells[at] if inside else 0
                    total = table[cell]
                total += amounts[at * step]
            table[cell] = total
        return inside

    def choose(self, flags: GivenFlags, if_true: GivenFloats, if_false: GivenFloats, out: FloatArray) -> None:
        """Choose one of two values by each flag. One value stands for all, and `out` has an entry to spare.

        Each is looked up by its flag, as a branch would be guessed wrong half the time.
        """
        true_step, false_step = int(len(if_true) > 1), int(len(if_false) > 1)
        with without_python():
            for at in range(len(flags)):
                out[at], out[at + 1] = if_false[at * false_step], if_true[at * true_step]
                out[at] = out[at + flags[at]]

    def accumulate(self, rows: FloatArray, width: int) -> None:
        """Add each row to the next, in place."""
        with without_python():
            for at in range(width, len(rows)):
                rows[at] += rows[at - width]

    def moments(self, rows: GivenFloats, width: int, kept: int, sums: FloatArray, squares: FloatArray) -> None:
        """Sum each row's offsets from its first entry, and their squares, in `kept` totals so that they vectorise."""
        with without_python():
            for row in range(len(sums) // kept):
                origin, first, start = rows[row * width], row * kept, row * width
                while start < (row + 1) * width:
                    count: int = min(kept, (row + 1) * width - start)
                    for at in range(count):
                        offset = rows[start + at] - origin
                        sums[first + at] += offset
                        squares[first + at] += offset * offset
                    start += kept

    def difference(self, first: GivenFloats, second: GivenFloats, rounding: float, out: FloatArray) -> None:
        """Subtract the second from the first. A gap within the share `rounding` of the first counts as none."""
        with without_python():
            for at in range(len(out)):
                gap = first[at] - second[at]
                out[at] = 0.0 if max(gap, -gap) <= rounding * max(first[at], -first[at]) else gap
