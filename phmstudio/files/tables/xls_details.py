"""This module reads the sizes and details of XLS worksheets from their records ([MS-CFB] and [MS-XLS])."""

from collections.abc import Iterator, Sequence
from struct import iter_unpack, unpack_from

from phmstudio.files.tables.cells import MergedRange, UnreadableCell
from phmstudio.files.tables.sheet_details import NO_VALUE, SheetDetails

_FORMULA, _END, _SHEET, _MERGED, _CONSTANT, _ROW, _BEGIN = 0x6, 0xA, 0x85, 0xE5, 0x205, 0x208, 0x809
_NUMBERS = 0xBD  # several, side by side
_CELLS = {_FORMULA, _CONSTANT, _NUMBERS, 0xD6, 0xFD, 0x203, 0x204, 0x27E}  # the records that hold a value
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_NO_SECTOR = 0xFFFFFFFA
_SMALL_STREAM_BYTES, _SMALL_SECTOR_BYTES = 4096, 64
_EMPTY_TEXT_TOKEN = b"\x17\x00"


def _numbers(content: bytes) -> list[int]:
    return [number for (number,) in iter_unpack("<I", content)]


def _chain(following: Sequence[int], sector: int) -> list[int]:
    found: list[int] = []
    while sector < len(following) and len(found) < len(following):
        found.append(sector)
        sector = following[sector]
    return found


def _workbook_blocks(content: bytes) -> list[int]:
    """Return where in the file each small sector's worth of the workbook's stream begins."""
    size = 1 << unpack_from("<H", content, 30)[0]
    directory, _, _, small_table, _, more, more_count = unpack_from("<7I", content, 48)

    def read(sectors: Sequence[int]) -> bytes:
        return b"".join(content[(at + 1) * size : (at + 2) * size] for at in sectors if at < _NO_SECTOR)

    def blocks(first: int) -> list[int]:
        starts = ((at + 1) * size for at in _chain(following, first))
        return [at for start in starts for at in range(start, start + size, _SMALL_SECTOR_BYTES)]

    listed = _numbers(content[76:512])
    for _ in range(more_count):
        *others, more = _numbers(read([more]))
        listed += others
    following = _numbers(read(listed))
    entries = read(_chain(following, directory))
    names = {
        entries[at : at + 64].decode("utf-16-le", "ignore").partition("\0")[0].lower(): at
        for at in reversed(range(0, len(entries), 128))
    }
    first, length = unpack_from("<2I", entries, names["workbook" if "workbook" in names else "book"] + 116)
    if length >= _SMALL_STREAM_BYTES:
        return blocks(first)
    small = blocks(unpack_from("<I", entries, 116)[0])
    return [small[at] for at in _chain(_numbers(read(_chain(following, small_table))), first)]


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Yield the kind and the data of one sheet's records, without those of any chart that lies on it."""
    depth = 0
    while at + 4 <= len(stream):
        kind, length = unpack_from("<2H", stream, at)
        depth += {_BEGIN: 1, _END: -1}.get(kind, 0)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + length]
        at += 4 + length


class XlsBook:
    def __init__(self, content: bytes) -> None:
        self._content, self._blocks = content, _workbook_blocks(content)
        self._stream = b"".join(content[at : at + _SMALL_SECTOR_BYTES] for at in self._blocks)
        self._starts = [unpack_from("<I", data)[0] for kind, data in _records(self._stream, 0) if kind == _SHEET]

    def with_only_sheet(self, position: int | None) -> bytes:
        """Return a copy in which the other sheets are empty, as the library lays out every sheet that it opens."""
        copy = bytearray(self._content)
        for start in (start for at, start in enumerate(self._starts) if at != position):
            for at, byte in enumerate(_END.to_bytes(2, "little"), start):
                copy[self._blocks[at // _SMALL_SECTOR_BYTES] + at % _SMALL_SECTOR_BYTES] = byte
        return bytes(copy)

    def size(self, position: int) -> tuple[int, int]:
        """Return a sheet's rows and columns, as far as its last value."""
        height = width = 0
        for kind, data in _records(self._stream, self._starts[position]):
            if kind in _CELLS:
                row, column = unpack_from("<2H", data)
                last = unpack_from("<H", data, len(data) - 2)[0] if kind == _NUMBERS else column
                height, width = max(height, row + 1), max(width, last + 1)
        return height, width

    def details(self, position: int) -> SheetDetails:
        found = SheetDetails()
        empty, has_results = [], False
        for kind, data in _records(self._stream, self._starts[position]):
            if kind == _ROW and data[12] & 0x20:
                found.hidden_rows.add(unpack_from("<H", data)[0])
            elif kind == _MERGED:
                found.merged += [
                    MergedRange(top, left, low, right) for top, low, left, right in iter_unpack("<4H", data[2:])
                ]
            elif kind == _CONSTANT and data[7]:
                found.cells[unpack_from("<2H", data)] = UnreadableCell(_ERRORS.get(data[6], "#N/A"))
            elif kind == _FORMULA:
                result = data[6] if data[12:14] == b"\xff\xff" else None
                has_results |= result != 3
                if result == 2:
                    found.cells[unpack_from("<2H", data)] = UnreadableCell(_ERRORS.get(data[8], "#N/A"))
                elif result == 3 and _EMPTY_TEXT_TOKEN not in data[22:]:
                    empty.append(unpack_from("<2H", data))
        # A program that cannot calculate gives every formula the value of empty text.
        found.cells |= dict.fromkeys([] if has_results else empty, NO_VALUE)
        return found
