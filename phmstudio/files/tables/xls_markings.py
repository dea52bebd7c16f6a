"""The markings of an XLS worksheet, from its records ([MS-CFB] and [MS-XLS])."""

from collections.abc import Iterator, Sequence
from struct import iter_unpack, unpack_from

from phmstudio.files.tables.cells import Merged, Unreadable
from phmstudio.files.tables.markings import NO_VALUE, Markings

_FORMULA, _END, _SHEET, _MERGED, _CONSTANT, _ROW, _BEGIN = 0x6, 0xA, 0x85, 0xE5, 0x205, 0x208, 0x809
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_NO_SECTOR = 0xFFFFFFFA
_SMALL_STREAM_BYTES, _SMALL_SECTOR_BYTES = 4096, 64
_EMPTY_TEXT_TOKEN = b"\x17\x00"


def _numbers(content: bytes) -> list[int]:
    return [number for (number,) in iter_unpack("<I", content)]


def _chain(content: bytes, size: int, following: Sequence[int], sector: int) -> bytes:
    parts: list[bytes] = []
    while sector < len(following) and len(parts) <= len(content) // size:
        parts.append(content[sector * size : (sector + 1) * size])
        sector = following[sector]
    return b"".join(parts)


def _workbook_stream(content: bytes) -> bytes:
    size = 1 << unpack_from("<H", content, 30)[0]
    directory, _, _, small_table, _, more, more_count = unpack_from("<7I", content, 48)
    body, listed = content[size:], _numbers(content[76:512])
    for _ in range(more_count):
        *others, more = _numbers(body[more * size : (more + 1) * size])
        listed += others
    following = _numbers(b"".join(body[at * size : (at + 1) * size] for at in listed if at < _NO_SECTOR))
    entries = _chain(body, size, following, directory)
    names = {
        entries[at : at + 64].decode("utf-16-le", "ignore").partition("\0")[0].lower(): at
        for at in reversed(range(0, len(entries), 128))
    }
    first, length = unpack_from("<2I", entries, names["workbook" if "workbook" in names else "book"] + 116)
    if length >= _SMALL_STREAM_BYTES:
        return _chain(body, size, following, first)
    small = _chain(body, size, following, unpack_from("<I", entries, 116)[0])
    return _chain(small, _SMALL_SECTOR_BYTES, _numbers(_chain(body, size, following, small_table)), first)


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Of one sheet, without those of any chart that lies on it."""
    depth = 0
    while at + 4 <= len(stream):
        kind, length = unpack_from("<2H", stream, at)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + length]
        at += 4 + length


def xls_markings(content: bytes, position: int) -> Markings:
    stream, found = _workbook_stream(content), Markings()
    starts = [unpack_from("<I", data)[0] for kind, data in _records(stream, 0) if kind == _SHEET]
    empty, has_results = [], False
    for kind, data in _records(stream, starts[position]):
        if kind == _ROW and data[12] & 0x20:
            found.hidden_rows.add(unpack_from("<H", data)[0])
        elif kind == _MERGED:
            found.merged += [Merged(top, left, low, right) for top, low, left, right in iter_unpack("<4H", data[2:])]
        elif kind == _CONSTANT and data[7]:
            found.cells[unpack_from("<2H", data)] = Unreadable(_ERRORS.get(data[6], "#N/A"))
        elif kind == _FORMULA:
            result = data[6] if data[12:14] == b"\xff\xff" else None
            has_results |= result != 3
            if result == 2:
                found.cells[unpack_from("<2H", data)] = Unreadable(_ERRORS.get(data[8], "#N/A"))
            elif result == 3 and _EMPTY_TEXT_TOKEN not in data[22:]:
                empty.append(unpack_from("<2H", data))
    # A program that cannot calculate gives every formula the value of empty text.
    found.cells |= dict.fromkeys([] if has_results else empty, NO_VALUE)
    return found
