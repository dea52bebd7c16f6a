"""Single passes over arrays, each in place of many NumPy calls. They are used only when they are compiled.

Besides saving trips through memory, they hold the interpreter's lock far less often, which lets threads overlap.
"""

from phmstudio.engine.loop.codes import Bits, GivenKeys, GivenReals, GivenWholes, Reals, without_python
from phmstudio.engine.loop.tape import Tape


class Passes:
    tape: Tape

    def uniforms(self, keys: GivenKeys, counters: GivenKeys, purpose: Bits, out: Reals) -> None:
        """A row for each counter, across the keys. The sum is all that matters, so the two can change places."""
        width = len(keys)
        with without_python():
            for row in range(len(counters)):
                for column in range(width):
                    out[row * width + column] = self.tape.uniform(keys[column], purpose + counters[row], 0)

    def add_at(self, table: Reals, cells: GivenWholes, amounts: GivenReals) -> bool:
        """One amount stands for all. Returns whether every cell was in the table."""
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

    def accumulate(self, rows: Reals, width: int) -> None:
        with without_python():
            for at in range(width, len(rows)):
                rows[at] += rows[at - width]

    def moments(self, rows: GivenReals, width: int, sums: Reals, squares: Reals) -> None:
        """Of each row's offsets from its first entry. Two running totals let the additions overlap."""
        with without_python():
            for row in range(len(sums)):
                start = row * width
                even, odd, even_squares, odd_squares = 0.0, 0.0, 0.0, 0.0
                for pair in range(width >> 1):
                    first = rows[start + (width & 1) + 2 * pair] - rows[start]
                    second = rows[start + (width & 1) + 2 * pair + 1] - rows[start]
                    even, odd = even + first, odd + second
                    even_squares, odd_squares = even_squares + first * first, odd_squares + second * second
                sums[row], squares[row] = even + odd, even_squares + odd_squares
