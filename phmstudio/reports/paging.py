"""This module deals pieces onto pages, and keeps together those that belong together."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Piece:
    """A `Piece` is never split: a paragraph, a row of a table, a chart."""

    height: float
    draw: Callable[[float, float], None]  # at a top, with a height
    above: float = 0  # space, unless it is first on its page
    stays: bool = False  # on the page of the next piece
    leads: bool = False  # it must not end a page, even if all that it stays with would not fit on one
    growth: float = 0  # how much of its page's spare room it can take
    head: "Piece | None" = None  # is repeated above it if it starts a page
    ends_page: bool = False  # and stands at its foot
    title: str = ""  # if it is a heading


def _height(pieces: Sequence[Piece]) -> float:
    return sum(one.height for one in pieces) + sum(one.above for one in pieces[1:])


def _runs(pieces: Sequence[Piece], joined: Callable[[Piece], bool]) -> Iterator[list[Piece]]:
    run: list[Piece] = []
    for piece in pieces:
        run.append(piece)
        if not joined(piece):
            yield run
            run = []
    if run:
        yield run


def paged(pieces: Sequence[Piece], room: float) -> list[list[Piece]]:
    """Return the pieces of each page, given the height that a page has room for."""
    pages: list[list[Piece]] = [[]]
    for whole in _runs(pieces, lambda one: one.stays or one.leads):
        for run in [whole] if _height(whole) <= 0.9 * room else _runs(whole, lambda one: one.leads):
            if pages[-1] and (pages[-1][-1].ends_page or _height([*pages[-1], *run]) > room):
                pages.append([run[0].head] if run[0].head else [])
            pages[-1] += run
    return pages


def running_heads(pages: Sequence[Sequence[Piece]]) -> Iterator[str]:
    """Yield the heading that each page continues, so that no table is left without one."""
    title = ""
    for page in pages:
        yield "" if page[0].title else title
        title = next((one.title for one in reversed(page) if one.title), title)


def draw_page(pieces: Sequence[Piece], top: float, room: float) -> None:
    """Draw one page's pieces from `top` down, and share the spare room among those that can grow."""
    wanted = sum(one.growth for one in pieces)
    share, y = min(max(room - _height(pieces), 0) / wanted, 1) if wanted else 0, top
    for at, piece in enumerate(pieces):
        if at > 0:
            y = max(y + piece.above, top + room - piece.height) if piece.ends_page else y + piece.above
        piece.draw(y, height := piece.height + share * piece.growth)
        y += height
