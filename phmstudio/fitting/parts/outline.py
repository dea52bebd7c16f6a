"""Finds the rows that would count failures twice: totals, and assemblies that are listed with their own parts."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from phmstudio.files.tables.cells import name_key, question
from phmstudio.files.tables.meanings import Columns, words_of
from phmstudio.files.tables.queries import Query
from phmstudio.files.tables.table import rows_text
from phmstudio.fitting.parts.modes import Part
from phmstudio.fitting.parts.rows import PLAIN_TOTAL

TOTALS = Query("totals", "Rows like totals", {"leave-out": "Leave them out", "keep": "Keep them, as they are parts"})
ASSEMBLIES = Query(
    "assemblies",
    "An assembly and its parts",
    {"parts": "Keep only the parts", "whole": "Keep only the assembly", "both": "Keep both, as they fail separately"},
)
QUANTITIES_PER = Query("quantities_per", "A part's quantity is in", {"assembly": "One assembly", "asset": "One asset"})
_LIKE_TOTAL = re.compile(
    r"(?i).*\b(sub)?totals?\W*|(totals?|sum)( for| of| all|:| [-–]).*|(sub[ -]?|grand )totals?\b.*"
    r"|overall|all( parts| items| components)?|average|mean|gesamt|summe|σ"
    r"|(total|overall|whole|complete) (system|aircraft|asset|vehicle|fleet|cost|price|failure rate|mtbf)"
)
_TOTAL_WORD = re.compile(r"(?i)\b(totals?|sum|overall)\b(?! (air )?(temp|pressure))")
_ASSEMBLY_WORD = re.compile(r"(?i)\b((sub)?(assembly|assy|system)|complete)\b")
_HOLDER = re.compile("(sub ?)?(assembly|assy)( name)?|module|belongs to|used (on|in)|installed (on|in)")
_LONGEST_RUN = 200
_CLOSE = 0.002

LeftOut = dict[str, list[int]]  # rows, by reason


def _amounts(parts: Sequence[Part], value: Callable[[Part], float]) -> list[list[float]]:
    """A sum may or may not count each part's quantity."""
    plain = [value(part) for part in parts]
    return [plain, [one * part.numbers.get("quantity", 1) for one, part in zip(plain, parts, strict=True)]]


def _runs(at: int, amounts: list[list[float]], longest: int = _LONGEST_RUN) -> list[range]:
    """The runs of two or more rows, next to this one, that add up to it."""
    found = []
    for values in amounts if amounts[0][at] else ():
        for step in (1, -1):
            total, other = 0.0, at + step
            while 0 <= other < len(values) and abs(other - at) <= longest and total < values[at] * (1 + _CLOSE):
                total += values[other]
                near = min(abs(total / one[at] - 1) for one in (amounts[0], values) if one[at]) <= _CLOSE
                if near and abs(other - at) > 1 and values[other] and total > values[other]:
                    found.append(range(at + 1, other + 1) if step == 1 else range(other, at))
                other += step
    return found


def _outline_number(part: Part) -> str:
    """Such as 1.2, from a column of its own or from the start of the name."""
    leading = re.match(r"([0-9]+(\.[0-9]+)*)\.? ", part.name)
    return (leading[1] if leading else part.rows[0].part_number).removesuffix(".").removesuffix(".0")


def _stated_parents(columns: Columns, parts: Sequence[Part]) -> dict[int, int]:
    """By position: from a column of parents or levels, from numbers such as 1.2, or from a row named as its group."""
    position = {number: at for at, number in enumerate(columns.table.row_numbers)}
    parent_cells, level_cells = columns.texts("parent"), columns.texts("level")
    unread = [at for at in columns.unused if _HOLDER.fullmatch(words_of(columns.table.headings[at]))]
    if unread and not columns.is_chosen("parent") and "parent" not in columns.of:
        parent_cells = columns.table.texts(unread[0])
    outlines = [_outline_number(part) for part in parts]
    names = {name_key(name): at for at, part in enumerate(parts) for name in (part.rows[0].part_number, part.name)}
    numbers = {number: at for at, number in enumerate(outlines)}
    names.pop("", None)
    numbers.pop("", None)
    parents: dict[int, int] = {}
    above: list[tuple[int, int]] = []  # the level and position of each assembly that is still open
    for at, part in enumerate(parts):
        row, level = part.rows[0], level_cells[position[part.row]]
        found = [names.get(name_key(parent_cells[position[part.row]]))]
        if depth := re.fullmatch(r"\D*([0-9]{1,3})(\.0)?", level):
            while above and above[-1][0] >= int(depth[1]):
                above.pop()
            found.append(above[-1][1] if above else None)
            above.append((int(depth[1]), at))
        elif level:
            numbers[level] = at
        found += [numbers.get(number.rpartition(".")[0]) for number in (level, outlines[at])]
        for group in filter(None, reversed(row.groups)):
            head = names.get(name_key(group))
            found.append(head if head is not None and parts[head].rows[0].groups[0] == row.groups[0] else None)
        if (parent := next((one for one in found if one not in (None, at)), None)) is not None:
            parents[at] = parent
    return parents


def assemblies_among(columns: Columns, parts: Sequence[Part]) -> set[int]:
    """The rows of those whose own parts are listed, and of totals."""
    totals = {part.row for part in parts if _LIKE_TOTAL.fullmatch(part.name)}
    return totals | {parts[at].row for at in _stated_parents(columns, parts).values()}


def _summed_parents(parts: Sequence[Part]) -> dict[int, int]:
    """Rates such as 10, 20 and 30 add up by chance, so a sum needs a second sign."""
    rates, prices = _amounts(parts, lambda one: one.rate), _amounts(parts, lambda one: one.numbers.get("price", 0))
    parents: dict[int, int] = {}
    for at, part in enumerate(parts):
        at_an_end = at in (0, len(parts) - 1)
        for run in _runs(at, rates, len(parts) if at_an_end else _LONGEST_RUN):
            is_named = _ASSEMBLY_WORD.search(part.name) and not all(_ASSEMBLY_WORD.search(parts[i].name) for i in run)
            if is_named or len(run) == len(parts) - 1 > 2 or run in _runs(at, prices):
                parents |= {child: at for child in run if child not in parents}
                break
    return parents


def _ancestors(at: int, parents: dict[int, int]) -> list[int]:
    found: list[int] = []
    while at in parents and parents[at] not in found and len(found) < 20:
        found.append(at := parents[at])
    return found


def _without_totals(columns: Columns, parts: list[Part], left_out: LeftOut) -> list[Part]:
    labelled = {
        number
        for number, cells in zip(columns.table.row_numbers, columns.table.rows, strict=True)
        if any(isinstance(cell, str) and PLAIN_TOTAL.fullmatch(cell) for cell in cells[:3])
    }
    measures: tuple[Callable[[Part], float], ...] = (
        lambda one: one.rate,
        lambda one: one.rate and 1 / one.rate,
        lambda one: one.numbers.get("price", 0),
    )
    sums = [_amounts(parts, measure) for measure in measures]
    kept, nameless, doubtful = [], [], []
    for at, part in enumerate(parts):
        if PLAIN_TOTAL.fullmatch(part.name):
            left_out.setdefault("a total in place of a name", []).append(part.row)
        elif not part.name:
            left_out.setdefault("no name", []).append(part.row)
            if part.modes and part.row not in labelled and not any(_runs(at, one) for one in sums):
                nameless.append(part.row)
        else:
            kept.append(part)
            adds_up = _TOTAL_WORD.search(part.name) and any(_runs(at, one) for one in sums)
            if part.modes and (adds_up or part.row in labelled or _LIKE_TOTAL.fullmatch(part.name)):
                doubtful.append(part)
    if nameless:
        raise question(
            "skip_rows",
            f'there is a life but no "{columns.heading("name")}" in {rows_text(nameless)}; name each part, or choose '
            "the column of failure modes if these are modes of the part above, or else leave them out",
        )
    if doubtful:
        rows = [part.row for part in doubtful]
        message = f'{rows_text(rows)} ("{doubtful[0].name}") may add up other rows; say what to do'
        if columns.answer(TOTALS, message) == "leave-out":
            left_out.setdefault("a total in place of a name", []).extend(rows)
            return [part for part in kept if part.row not in set(rows)]
    return kept


def counted_once(columns: Columns, parts: list[Part], left_out: LeftOut) -> list[Part]:
    parts = _without_totals(columns, parts, left_out)
    stated = _stated_parents(columns, parts)
    parents = stated or _summed_parents(parts)
    over = {at: _ancestors(at, parents) for at in parents if parts[at].modes}
    inside = sorted(at for at, found in over.items() if any(parts[one].modes for one in found))
    dropped: set[int] = set()
    if inside:
        assemblies = {one for at in inside for one in over[at] if parts[one].modes}
        first = parts[min(assemblies)]
        own = rows_text([parts[at].row for at in inside if min(assemblies) in over[at]])
        message = f'row {first.row}, "{first.name}", {"is" if stated else "seems to be"} an assembly of {own}'
        if len(assemblies) > 1:
            message += f", and {len(assemblies) - 1:,} more are like it"
        said = columns.answer(ASSEMBLIES, f"{message}, so its failures may be counted twice; say what to keep")
        if said != "both":
            dropped = assemblies if said == "parts" else set(inside)
            reason = "their own parts listed" if said == "parts" else "their assembly listed"
            left_out[reason] = sorted(row.number for at in dropped for row in parts[at].rows)
        if said == "both" and not stated:
            over = {}
    counted = list(parts)
    for at in sorted(over.keys() - dropped):
        several = [parts[one] for one in over[at] if parts[one].numbers.get("quantity", 1) > 1]
        if several:
            message = (
                f'an asset has several of "{several[0].name}"; say what the quantity in row {parts[at].row} counts'
            )
            if columns.answer(QUANTITIES_PER, message) == "assembly":
                quantity = parts[at].numbers.get("quantity", 1)
                for assembly in several:
                    quantity *= assembly.numbers["quantity"]
                numbers = parts[at].numbers | {"quantity": quantity}
                if "required" in numbers:  # the next failure may be in the same assembly, so no more can be spared
                    numbers["required"] += quantity - parts[at].numbers.get("quantity", 1)
                counted[at] = replace(parts[at], numbers=numbers)
    return [part for at, part in enumerate(counted) if at not in dropped]
