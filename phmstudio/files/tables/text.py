"""This module reads cells from delimited text, in whatever encoding and with whatever separator it was saved."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from phmstudio.files.tables.cells import Cell, Choices, Sheet, UnreadableCell, question, require_small, tidy_text
from phmstudio.model.faults import input_error

SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ","}  # a tie goes to the earlier
ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Western (1252)",
    "cp1250": "Central European (1250)",
    "cp1251": "Cyrillic (1251)",
    "cp1253": "Greek (1253)",
    "cp1254": "Turkish (1254)",
    "cp1255": "Hebrew (1255)",
    "cp1256": "Arabic (1256)",
    "cp1257": "Baltic (1257)",
    "cp932": "Japanese (932)",
    "cp936": "Simplified Chinese (936)",
    "cp949": "Korean (949)",
    "cp950": "Traditional Chinese (950)",
    "cp850": "MS-DOS (850)",
    "mac-roman": "Mac Roman",
}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_ROWS_SNIFFED = 200
# A spreadsheet saves its errors as these words, in its own language.
_ERROR = re.compile(
    r"(?i)#(?:N/[AD]|NV|(?:REF|BEZUG|VALUE|WERT|VALEUR|DIV/0|NUM|ZAHL|NULL|SPILL|CALC)!|(?:NAME|NOM)\?)"
)


def _marked_encoding(content: bytes) -> str:
    if marked := next((encoding for mark, encoding in _MARKS.items() if content.startswith(mark)), ""):
        return marked
    even, odd = content[:2000:2], content[1:2000:2]
    return "utf-16-le" if odd.count(0) > len(odd) / 2 else "utf-16-be" if even.count(0) > len(even) / 2 else ""


def _decoded(content: bytes, chosen: str) -> tuple[str, tuple[str, ...]]:
    """Return the text, and a note if its encoding was a guess."""
    encoding = chosen or _marked_encoding(content)
    try:
        return content.decode(encoding or "utf-8"), ()
    except LookupError:
        raise question("encoding", f'"{chosen}" is unknown; try one of {", ".join(ENCODINGS)}') from None
    except ValueError as error:
        line = content[: getattr(error, "start", 0)].count(b"\n") + 1
        if encoding:
            raise question("encoding", f"line {line} is not {encoding} text; choose another encoding") from None
    _require_text(content.decode("latin-1"))
    if (
        re.search(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}", content)
        and len(re.findall("\ufffd", content.decode(errors="replace"))) < 3
    ):
        raise question("encoding", f"line {line} is not UTF-8, though the rest is; correct it, or choose an encoding")
    # Western text has accents here and there. Whole words of high bytes are some other script.
    if re.search(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]", content):
        raise question("encoding", f"line {line} is neither UTF-8 nor Western text; choose its encoding")
    return content.decode("cp1252"), ("The file is not UTF-8, so it was read as Western Windows text (1252).",)


def _require_text(text: str) -> None:
    if re.search(r"[\x00-\x08]", text):
        raise input_error("this is not a table; the formats are CSV, TSV, XLSX, XLS and ODS")
    if re.match(r"\s*<(\?xml|html|!doctype|table)", text, re.IGNORECASE):
        raise input_error("this is a web page or XML; open it in a spreadsheet and save it as XLSX or CSV")


def _records(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)


def _guessed_separator(text: str) -> str:
    """Return the separator that parts the most rows alike. With none, return a tab, so that a line is one cell."""

    def evenly_parted(separator: str) -> int:
        rows = [row for row in islice(_records(text[:100_000], separator), _ROWS_SNIFFED) if any(row)]
        parted = [row for row in rows if len(row) > 1]
        if separator == "," and not any(re.search(r"[^\W\d]", "".join(row)) for row in parted):
            # Commas between digits only: unless every line has them, they are part of the numbers in one column.
            return 0 if len(parted) < len(rows) else len(rows)
        count = max(Counter(map(len, parted)).values(), default=0)
        if separator != "," and count > len(rows) * 0.6:
            return len(parted) * 2
        return count if len(parted) * 2 >= len(rows) else 0

    scores = {separator: evenly_parted(separator) for separator in SEPARATORS.values()}
    return max(scores, key=scores.__getitem__) if any(scores.values()) else "\t"


def text_sheet(content: bytes | str, choices: Choices) -> Sheet:
    text, notes = (content, ()) if isinstance(content, str) else _decoded(content, choices.encoding)
    text = re.sub(r"\r\r\n|\r\n?", "\n", text).lstrip("\ufeff").rstrip("\x1a\x00")
    _require_text(text)
    require_small(text.rstrip().count("\n"), 1)
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        text = text[declared.end() - 1 :]  # the line stays, empty, so that rows keep their numbers
    rows: list[list[Cell]] = []
    widest, has_quotes, has_errors = 0, '"' in text, bool(_ERROR.search(text))
    try:
        separator = SEPARATORS.get(choices.separator) or (declared[1] if declared else _guessed_separator(text))
        for record in _records(text.rstrip("\n"), separator):
            if has_quotes and any(
                cell.count("\n") and separator in cell.partition("\n")[2] and cell.count(separator) >= widest > 1
                for cell in record
            ):
                raise input_error(f"row {len(rows) + 1} opens a quotation that takes in the rows below it")
            cells = map(tidy_text, record)
            rows.append(
                [UnreadableCell(one) if _ERROR.fullmatch(one) else one for one in cells] if has_errors else [*cells]
            )
            require_small(len(rows), widest := max(widest, len(record)))
    except csv.Error as error:
        raise input_error(f"row {len(rows) + 1} cannot be read ({error}); is a quotation left open?") from None
    return Sheet(rows, separator=separator, notes=notes)
