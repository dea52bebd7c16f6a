"""The loop's tape: blocks of draws for every lane, refilled when one runs out, and books that are emptied when full."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from phmstudio.engine.common.arrays import Floats, Integers, Numbers
from phmstudio.engine.loop.codes import READ_AHEAD

_LONGEST_BLOCK = 8192
_MOST_DRAWS_HELD = 30_000_000
_MOST_RECORDS_HELD = 2_000_000
_DRAWS_AT_ONCE = 32_768
_LONGEST_BOOK = 16_384


@dataclass(frozen=True)
class Stream:
    """`draw` takes a column of lanes, numbered through the batch, and draw numbers. With none, it is a constant."""

    lanes: int = 1  # in one history
    expected: float = 0.0  # draws from each lane
    draw: Callable[[Integers, Integers], Numbers | list[Numbers]] | None = None
    width: int = 1  # numbers in each draw
    constant: Numbers = 0.0

    @property
    def block(self) -> int:
        """Enough that few lanes need a refill, which costs as much as thousands of draws."""
        return min(math.ceil(self.expected + 3 * math.sqrt(self.expected)) + 1, _LONGEST_BLOCK) if self.draw else 0


@dataclass(frozen=True)
class Book:
    fields: int
    expected: float  # records in the batch
    enter: Callable[[Floats], None]  # takes a row for each field, and must copy any that it keeps
    rare_fields: int = 0  # the last so many are left off until a record needs them


def _starts(sizes: Sequence[int]) -> Integers:
    return np.concatenate([[0], np.cumsum(sizes)]).astype(np.int64)


class Feeder:
    def __init__(self, tape: Any, streams: Sequence[Stream], books: Sequence[Book], histories: int) -> None:
        self._streams, self._books = streams, books
        lanes = [stream.lanes * histories for stream in streams]
        wanted = sum(count * stream.block * stream.width for count, stream in zip(lanes, streams, strict=True))
        self._blocks = [math.ceil(stream.block * min(_MOST_DRAWS_HELD / max(wanted, 1), 1)) for stream in streams]
        sizes = [
            count * block * one.width or histories
            for count, block, one in zip(lanes, self._blocks, streams, strict=True)
        ]
        self._start, self._firsts = (
            _starts(sizes),
            _starts([count * bool(block) for count, block in zip(lanes, self._blocks, strict=True)]),
        )
        self._draws, self._first = np.empty(self._start[-1] + READ_AHEAD), np.zeros(self._firsts[-1], np.int64)
        for number, (stream, block) in enumerate(zip(streams, self._blocks, strict=True)):
            if not block:
                self._draws[self._start[number] : self._start[number + 1]] = stream.constant
                continue
            step = max(_DRAWS_AT_ONCE // block, 1)
            for first in range(0, lanes[number], step):
                self._fill(number, first, min(first + step, lanes[number]), 0)

        most = min(_MOST_RECORDS_HELD // len(books), _LONGEST_BOOK)
        pages = [int(min(1.2 * book.expected + 32, max(most, 32))) for book in books]
        pages = [
            (count | 15) + 9 for count in pages
        ]  # so that a book's fields do not compete for the same lines of cache
        self._book_start = _starts([count * book.fields for count, book in zip(pages, books, strict=True)])
        self._records = np.empty(self._book_start[-1])
        self._used, self._rare = np.zeros((2, len(books)), np.int64)
        tables = {
            "draws": self._draws,
            "stream_start": self._start,
            "stream_block": np.array(self._blocks, np.int64),
            "stream_lanes": np.array([stream.lanes for stream in streams], np.int64),
            "stream_firsts": self._firsts,
            "first": self._first,
            "records": self._records,
            "book_start": self._book_start,
            "book_pages": np.array(pages, np.int64),
            "book_used": self._used,
            "book_rare": self._rare,
        }
        for name, table in tables.items():
            setattr(tape, name, table.data)

    def _fill(self, number: int, first_lane: int, end_lane: int, first_draw: int) -> None:
        stream, block = self._streams[number], self._blocks[number]
        assert stream.draw is not None
        table = self._draws[self._start[number] : self._start[number + 1]].reshape(-1, block, stream.width)
        drawn = stream.draw(np.arange(first_lane, end_lane)[:, None], np.arange(first_draw, first_draw + block))
        for position, numbers in enumerate(drawn if isinstance(drawn, list) else [drawn]):
            table[first_lane:end_lane, :, position] = numbers

    def refill(self, number: int, lane: int) -> None:
        self._fill(number, lane, lane + 1, int(self._first[self._firsts[number] + lane]))

    def empty(self, number: int) -> None:
        book, (start, end) = self._books[number], self._book_start[number : number + 2]
        if used := self._used[number]:
            fields = book.fields - (0 if self._rare[number] else book.rare_fields)
            book.enter(self._records[start:end].reshape(book.fields, -1)[:fields, :used])
            self._used[number] = self._rare[number] = 0
