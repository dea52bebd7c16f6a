"""What the loop reads and writes: streams of draws made by the helper, and books of records for it to price."""

from typing import Any

from phmstudio.engine.loop.codes import EMPTY_BOOK, REFILL, Bits, KeyTable, Reals, Wholes, with_python

ALL_BITS = 0xFFFFFFFFFFFFFFFF


class Tape:
    helper: Any
    stopped: bool  # the helper has failed or been cancelled, and the loop must end
    history: int  # its position in the batch

    draws: Reals
    stream_start: Wholes
    stream_block: Wholes  # draws held for each lane; 0 for a number that is constant in a history
    stream_lanes: Wholes  # in one history
    stream_firsts: Wholes  # where the stream's part of `first` starts
    first: Wholes  # the number of the first draw that a lane now holds

    keys: KeyTable
    key_start: Wholes

    records: Reals
    book_start: Wholes
    book_pages: Wholes
    book_used: Wholes
    book_rare: Wholes  # whether its rare fields are in use

    def ask(self, request: int, about: int, number: float) -> None:
        with with_python():
            self.stopped = self.stopped or self.helper(request, about, number)

    def cell(self, stream: int, lane: int, number: int, width: int) -> int:
        """Where in `draws` a lane's numbered draw is. The numbers of one lane must never go down."""
        block = self.stream_block[stream]
        if block == 0:
            return self.stream_start[stream] + self.history
        lane += self.history * self.stream_lanes[stream]
        held = self.stream_firsts[stream] + lane
        if number >= self.first[held] + block:
            self.first[held] = number
            self.ask(REFILL, stream, lane)
        return self.stream_start[stream] + (lane * block + number - self.first[held]) * width

    def draw(self, stream: int, lane: int, number: int) -> float:
        return self.draws[self.cell(stream, lane, number, 1)]

    def uniform(self, key: Bits, purpose: Bits, number: Bits) -> float:
        """The same number as `draws.uniforms`, for draws whose use depends on the timeline."""
        state: Bits = (key + purpose + number * 0x9E3779B97F4A7C15) & ALL_BITS
        state = ((state ^ (state >> 30)) * 0xBF58476D1CE4E5B9) & ALL_BITS
        state = ((state ^ (state >> 27)) * 0x94D049BB133111EB) & ALL_BITS
        return (float(int((state ^ (state >> 31)) >> 12)) + 0.5) * 2.220446049250313e-16

    def page(self, book: int) -> int:
        """Where in `records` the book's next record starts. Its fields lie `book_pages` apart."""
        if self.book_used[book] == self.book_pages[book]:
            self.ask(EMPTY_BOOK, book, 0.0)
            self.book_used[book] = 0
        self.book_used[book] += 1
        return self.book_start[book] + self.book_used[book] - 1

    def write_four(self, book: int, first: float, second: float, third: float, fourth: float) -> None:
        at = self.page(book)
        apart = self.book_pages[book]
        self.records[at] = first
        self.records[at + apart] = second
        self.records[at + 2 * apart] = third
        self.records[at + 3 * apart] = fourth
