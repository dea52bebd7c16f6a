"""A merged cell's value holds for its whole range. A title's does not, or it would pass for headings or data."""

from collections.abc import Sequence

from phmstudio.files.tables.cells import Cell, MergedRange

Rows = dict[int, list[Cell]]  # those that hold anything, by their number from 1


def _fill(rows: Rows, merged: MergedRange, numbers: range, columns: Sequence[int]) -> None:
    first = rows.get(merged.top + 1, [])
    if merged.left >= len(first) or first[merged.left] == "":
        return
    for number in filter(rows.__contains__, numbers):
        rows[number] = row = [*rows[number], *[""] * (max(columns) + 1 - len(rows[number]))]
        for column in columns:
            row[column] = first[merged.left]


def filled_down(rows: Rows, every: Sequence[MergedRange]) -> Rows:
    """Return the rows with each merged value copied down, which is enough to find headings in two rows."""
    rows = dict(rows)
    for merged in every:
        _fill(rows, merged, range(merged.top + 2, merged.bottom + 2), [merged.left])
    return rows


def filled_under_headings(rows: Rows, every: Sequence[MergedRange], heading_row: int) -> Rows:
    """Return the rows with each merged value copied through its range, in the headings and below them."""
    rows = dict(rows)
    for merged in every:
        if merged.top < heading_row <= merged.bottom + 1:
            _fill(rows, merged, range(heading_row, heading_row + 1), [merged.left])
    headed = {at for at, cell in enumerate(rows.get(heading_row, [])) if cell != ""}
    for merged in (one for one in every if one.top >= heading_row):
        cells = [cell for cell in rows.get(merged.top + 1, []) if cell != ""]
        is_banner = len(cells) == 1 and isinstance(cells[0], str)
        across = [] if is_banner else [at for at in headed if merged.left < at <= merged.right]
        _fill(rows, merged, range(merged.top + 1, merged.bottom + 2), [merged.left, *across])
    return rows
