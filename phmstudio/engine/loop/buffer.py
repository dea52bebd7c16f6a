"""The buffer holds the draws that NumPy has made ahead of the loop, a block for each lane of each stream."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from phmstudio.engine.common.compilable import FloatArray, allocate, part, record
from phmstudio.engine.loop.clock import Clock
from phmstudio.engine.loop.host import Host

READ_AHEAD = 8  # numbers, which is one line of the cache


class StreamLayout(NamedTuple):
    start: int  # in the buffer
    lanes: int  # in one history
    block: int  # draws held for each lane; 0 for one number that is constant in each history
    width: int  # numbers in each draw


@record
class LaneBlock:
    first_draw: int  # the number of the first that the lane now holds


@record
class BufferedStream:
    start: int
    lanes: int
    block: int
    width: int
    held: list[LaneBlock]


@part
class Buffer:
    def __init__(
        self, clock: Clock, host: Host, numbers: FloatArray, layouts: Sequence[StreamLayout], histories: int
    ) -> None:
        self._clock = clock
        self._host = host
        self.numbers = numbers
        self._streams = allocate(BufferedStream, len(layouts))
        for number in range(len(layouts)):
            stream, layout = self._streams[number], layouts[number]
            stream.start, stream.lanes, stream.block, stream.width = layout
            stream.held = allocate(LaneBlock, stream.lanes * histories if stream.block > 0 else 0)

    def find(self, stream_number: int, lane: int, draw: int) -> int:
        """Return where in `numbers` a lane's numbered draw starts. A lane must never go back to an earlier draw."""
        stream = self._streams[stream_number]
        if stream.block == 0:
            return stream.start + self._clock.history
        lane += self._clock.history * stream.lanes
        held = stream.held[lane]
        if draw >= held.first_draw + stream.block:
            held.first_draw = draw
            self._host.refill(stream_number, lane, draw)
        return stream.start + (lane * stream.block + draw - held.first_draw) * stream.width

    def redraw(self, stream_number: int, lane: int, draw: int, age: float) -> int:
        """Draw again, slowly, a unit that starts at another age than NumPy expected, at the end of `numbers`."""
        self._host.redraw(stream_number, self._clock.history * self._streams[stream_number].lanes + lane, draw, age)
        return len(self.numbers) - READ_AHEAD - self._streams[stream_number].width

    def end_of_block(self, stream_number: int, lane: int) -> int:
        """Return where in `numbers` the lane's block of draws ends."""
        stream = self._streams[stream_number]
        return stream.start + (self._clock.history * stream.lanes + lane + 1) * stream.block * stream.width

    def draw(self, stream_number: int, lane: int, draw: int) -> float:
        return self.numbers[self.find(stream_number, lane, draw)]
