"""This is NumPy's side of the loop. It fills the buffer with draws, and takes the rows of each full record table."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from phmstudio.engine.common.arrays import Floats, Integers, Numbers
from phmstudio.engine.loop.buffer import READ_AHEAD, StreamLayout
from phmstudio.engine.loop.records import TableLayout

_LONGEST_BLOCK = 8192
_MOST_DRAWS_HELD = 30_000_000
_DRAWS_AT_ONCE = 32_768
_MOST_ROWS_HELD = 2_000_000
_LONGEST_TABLE = 16_384


@dataclass(frozen=True)
class Stream:
    """A stream supplies draws to the loop. Without `draw`, it is a constant.

    `draw` takes a column of lanes, numbered through the batch, and a row of draw numbers.
    """

    lanes: int = 1  # in one history
    expected: float = 0.0  # draws from each lane
    draw: Callable[[Integers, Integers], Sequence[Numbers]] | None = None
    width: int = 1  # numbers in each draw
    constant: Numbers = 0.0
    redraw: Callable[[int, int, float], Sequence[Numbers]] | None = None  # one lane's one draw, from an age

    @property
    def block(self) -> int:
        """Return enough draws for each lane that few need a refill, which costs as much as thousands of draws."""
        return min(math.ceil(self.expected + 3 * math.sqrt(self.expected)) + 1, _LONGEST_BLOCK) if self.draw else 0


@dataclass(frozen=True)
class RecordSink:
    """A record table has rows of so many fields, which are handed to `enter`."""

    fields: int
    expected: float  # rows in the batch
    enter: Callable[[Floats], None]  # takes an array for each field, and must copy any that it keeps
    common_fields: int | None = None  # the others are left off until a row needs them


class Channels:
    """These are the streams and record tables that a loop will need. The loop knows each by the number given here."""

    def __init__(self) -> None:
        self.streams: list[Stream] = []
        self.tables: list[RecordSink] = []

    def add_stream(self, stream: Stream) -> int:
        self.streams.append(stream)
        return len(self.streams) - 1

    def add_table(self, table: RecordSink) -> int:
        self.tables.append(table)
        return len(self.tables) - 1


class DrawFeeder:
    def __init__(self, streams: Sequence[Stream], histories: int) -> None:
        self._streams, self._histories = streams, histories
        wanted = histories * sum(stream.lanes * stream.block * stream.width for stream in streams)
        share = min(_MOST_DRAWS_HELD / max(wanted, 1), 1)
        self.layouts: list[StreamLayout] = []
        start = 0
        for stream in streams:
            self.layouts.append(
                layout := StreamLayout(start, stream.lanes, math.ceil(stream.block * share), stream.width)
            )
            start += histories * max(layout.lanes * layout.block * layout.width, 1)
        self.numbers = np.empty(start + max(stream.width for stream in streams) + READ_AHEAD)
        for number, (stream, layout) in enumerate(zip(streams, self.layouts, strict=True)):
            if not layout.block:
                self.numbers[layout.start : layout.start + histories] = stream.constant
                continue
            lanes, step = histories * layout.lanes, max(_DRAWS_AT_ONCE // layout.block, 1)
            for first in range(0, lanes, step):
                self.fill(number, range(first, min(first + step, lanes)), 0)

    def fill(self, number: int, lanes: range, first_draw: int) -> None:
        draw, (start, _, block, width) = self._streams[number].draw, self.layouts[number]
        assert draw is not None
        held = self.numbers[start + lanes.start * block * width : start + lanes.stop * block * width]
        drawn = draw(np.arange(lanes.start, lanes.stop)[:, None], np.arange(first_draw, first_draw + block))
        for column, numbers in enumerate(drawn):
            held.reshape(-1, block, width)[:, :, column] = numbers

    def redraw(self, number: int, lane: int, draw: int, age: float) -> None:
        redraw = self._streams[number].redraw
        assert redraw is not None
        for column, numbers in enumerate(redraw(lane, draw, age)):
            self.numbers[column - READ_AHEAD - self.layouts[number].width] = np.ravel(numbers)[0]


class RecordReader:
    def __init__(self, tables: Sequence[RecordSink]) -> None:
        self._tables = tables
        most = max(min(_MOST_ROWS_HELD // len(tables), _LONGEST_TABLE), 32)
        # An odd number of cache lines, so that a table's fields do not compete for the same ones.
        rows = [(int(min(1.2 * table.expected + 32, most)) | 15) + 9 for table in tables]
        starts = [0, *accumulate(count * table.fields for count, table in zip(rows, tables, strict=True))]
        self.layouts = [TableLayout(*one) for one in zip(starts, rows, (one.fields for one in tables), strict=False)]
        self.cells = np.empty(starts[-1])

    def take(self, number: int, used: int, has_rare_fields: bool) -> None:
        table, (start, rows, fields) = self._tables[number], self.layouts[number]
        by_field = self.cells[start : start + rows * fields].reshape(fields, rows)
        table.enter(by_field[: None if has_rare_fields else table.common_fields, :used])
