"""This module finds what the workbook library leaves out: errors, hidden rows, merged cells and durations."""

import re
from dataclasses import dataclass, field
from xml.parsers import expat
from zipfile import ZipFile

from phmstudio.files.tables.cells import MOST_ROWS, Cell, Duration, MergedRange, UnreadableCell

NO_VALUE = UnreadableCell("=?")
_PERIOD = re.compile(r"(-?)P(?:0+Y)?(?:0+M)?(?:(\d+)D)?T?(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.]+)S)?")
_ODS_CELLS = ("table-cell", "covered-table-cell")


@dataclass
class SheetDetails:
    """This holds what the library leaves out of one sheet. Rows and columns count from 0."""

    cells: dict[tuple[int, int], Cell] = field(default_factory=dict)  # in place of what the library reads
    hidden_rows: set[int] = field(default_factory=set)
    merged: list[MergedRange] = field(default_factory=list)
    height: int = 0  # as far as the last cell that holds anything
    width: int = 0

    def reach(self, row: int, column: int) -> None:
        """Grow the height and the width to take in this cell."""
        self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)


def _local(name: str) -> str:
    return name.rpartition(":")[2]


def _elements(content: bytes, wanted: str) -> list[dict[str, str]]:
    found: list[dict[str, str]] = []

    def start(name: str, attributes: dict[str, str]) -> None:
        if _local(name) == wanted:
            found.append({_local(key): value for key, value in attributes.items()})

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    parser.Parse(content, True)
    return found


def _place(reference: str) -> tuple[int, int]:
    letters, column = reference.rstrip("0123456789"), 0
    for letter in letters.upper():
        column = column * 26 + ord(letter) - ord("A") + 1
    return int(reference[len(letters) :]) - 1, column - 1


def xlsx_parts(archive: ZipFile) -> dict[str, str]:
    """Return the path of each sheet within the archive, by the sheet's name."""
    links = _elements(archive.read("xl/_rels/workbook.xml.rels"), "Relationship")
    targets = {link["Id"]: "xl/" + link["Target"].removeprefix("/").removeprefix("xl/") for link in links}
    kept = {name.lower(): name for name in archive.namelist()}
    sheets = _elements(archive.read("xl/workbook.xml"), "sheet")
    return {one["name"]: kept[path] for one in sheets if (path := targets.get(one["id"], "").lower()) in kept}


def xlsx_size(archive: ZipFile, part: str) -> tuple[int, int]:
    """Return how many rows hold anything, and the most cells in one, without reading any cell."""
    rows, widest, rest = 0, 0, b""
    with archive.open(part) as file:
        while rows <= MOST_ROWS and (block := file.read(2**22)):
            *whole, rest = (rest + block).split(b"row>")
            sizes = [len(re.findall(rb"</(?:\w+:)?(?:v|is|f)>", row)) for row in whole]
            rows, widest = rows + sum(map(bool, sizes)), max([widest, *sizes])
    return rows, widest


class _XlsxScan:
    def __init__(self) -> None:
        self.found = SheetDetails()
        self.zeros: list[tuple[int, int]] = []  # formulas whose value is 0
        self.has_results = False  # some formula has another value
        self._row = self._column = -1
        self._kind = self._value = ""
        self._inside: set[str] = set()
        self._in_value = False

    def start(self, name: str, attributes: dict[str, str]) -> None:
        name = _local(name)
        if name == "c":
            self._column = _place(attributes["r"])[1] if "r" in attributes else self._column + 1
            self._kind, self._value, self._inside = attributes.get("t", ""), "", set()
        elif name == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
            if attributes.get("hidden") in ("1", "true") or float(attributes.get("ht") or 1) == 0:
                self.found.hidden_rows.add(self._row)
        elif name == "mergeCell":
            first, _, last = attributes["ref"].partition(":")
            self.found.merged.append(MergedRange(*_place(first), *_place(last or first)))
        else:
            self._inside.add(name)
            self._in_value = name == "v"

    def text(self, text: str) -> None:
        if self._in_value:
            self._value += text

    def end(self, name: str) -> None:
        self._in_value = False
        if _local(name) != "c" or not (self._value or self._inside & {"f", "is"} or self._kind == "e"):
            return
        place = self._row, self._column
        self.found.reach(*place)
        if self._kind == "e":
            self.found.cells[place] = UnreadableCell(self._value or "#N/A")
        elif "f" in self._inside and "is" not in self._inside:
            if self._value == "0":
                self.zeros.append(place)
            elif self._value or (self._kind == "str" and "v" in self._inside):  # a formula may well give empty text
                self.has_results = True
            else:
                self.found.cells[place] = NO_VALUE


def xlsx_details(archive: ZipFile, part: str) -> SheetDetails:
    scan, parser = _XlsxScan(), expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = scan.start, scan.end, scan.text
    with archive.open(part) as file:
        parser.ParseFile(file)
    # Some programs write 0 for every formula, and ask the spreadsheet to work them out on opening.
    settings = _elements(archive.read("xl/workbook.xml"), "calcPr")
    if not scan.has_results and any(one.get("fullCalcOnLoad") in ("1", "true") for one in settings):
        scan.found.cells |= dict.fromkeys(scan.zeros, NO_VALUE)
    return scan.found


@dataclass
class OdsSheet:
    details: SheetDetails
    start: int  # in the bytes of the content
    end: int = 0
    is_hidden: bool = False


class _OdsScan:
    def __init__(self, content: bytes) -> None:
        self.sheets: dict[str, OdsSheet] = {}
        self._content, self._sheet = content, OdsSheet(SheetDetails(), 0)
        self._hidden_styles: set[str] = set()
        self._style = self._text = ""
        self._row = self._column = 0
        self._rows = 1
        self._cell: dict[str, str] = {}
        self._folded: list[bool] = []  # for each group of rows that is open
        self._parser = parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._add_text
        parser.Parse(content, True)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        name, given = _local(name), {_local(key): value for key, value in attributes.items()}
        if name in _ODS_CELLS:
            self._cell, self._text = given | ({"value-type": "error"} if "error" in _types(attributes) else {}), ""
        elif name == "p":
            self._cell["paragraph"] = ""  # even an empty one is a formula's result
        elif name == "table-row":
            self._column, self._rows = 0, int(given.get("number-rows-repeated", 1))
            if given.get("visibility", "visible") != "visible" or any(self._folded):
                self._sheet.details.hidden_rows.update(range(self._row, min(self._row + self._rows, MOST_ROWS)))
        elif name == "table-row-group":
            self._folded.append(given.get("display") == "false")
        elif name == "table":
            hidden = given.get("style-name") in self._hidden_styles
            self._row, self._sheet = 0, OdsSheet(SheetDetails(), self._parser.CurrentByteIndex, is_hidden=hidden)
            self.sheets[given.get("name", "")] = self._sheet
        elif name == "style":
            self._style = given.get("name", "")
        elif name == "table-properties" and given.get("display") == "false":
            self._hidden_styles.add(self._style)

    def _add_text(self, text: str) -> None:
        self._text = (self._text + text)[:40]

    def _end(self, name: str) -> None:
        name = _local(name)
        if name in _ODS_CELLS:
            self._end_cell()
        elif name == "table-row":
            self._row += self._rows
        elif name == "table-row-group":
            self._folded.pop()
        elif name == "table":
            self._sheet.end = self._content.index(b">", self._parser.CurrentByteIndex) + 1

    def _end_cell(self) -> None:
        found, row, column = self._sheet.details, self._row, self._column
        self._column += int(self._cell.get("number-columns-repeated", 1))
        if not self._cell.keys() & {"value-type", "formula"}:
            return
        found.reach(row + self._rows - 1, self._column - 1)
        down, across = (int(self._cell.get(f"number-{way}-spanned", 1)) - 1 for way in ("rows", "columns"))
        if down or across:
            found.merged.append(MergedRange(row, column, row + down, column + across))
        if (cell := _ods_cell(self._cell, self._text.strip())) is not None and found.height <= MOST_ROWS:
            rows = range(row, row + self._rows)
            found.cells |= {(one, other): cell for one in rows for other in range(column, self._column)}


def _types(attributes: dict[str, str]) -> list[str]:
    """Return every type that a cell states. LibreOffice gives an error's type under a second name."""
    return [value for key, value in attributes.items() if _local(key) == "value-type"]


def _ods_cell(given: dict[str, str], text: str) -> Cell | None:
    """Return the value to use in place of the library's, or None where the library reads it rightly."""
    if given.get("value-type") == "error" or ("formula" in given and re.fullmatch(r"#\S+[!?A]|Err:\d+", text)):
        return UnreadableCell(text or "#N/A")
    if period := _PERIOD.fullmatch(given.get("time-value", "")):
        days, hours, minutes, seconds = (float(part or 0) for part in period.groups()[1:])
        return Duration((-1 if period[1] else 1) * (24 * days + hours + minutes / 60 + seconds / 3600))
    has_value = given.keys() & {"paragraph", "value", "string-value", "date-value", "boolean-value"}
    return NO_VALUE if "formula" in given and not has_value and given.get("value-type") != "string" else None


def ods_sheets(content: bytes) -> dict[str, OdsSheet]:
    """Return the sheets that hold anything, by name."""
    return {name: sheet for name, sheet in _OdsScan(content).sheets.items() if sheet.details.height}
