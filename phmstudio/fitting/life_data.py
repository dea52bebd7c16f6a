"""Life data: for each row, the ages between which its units failed, or the age that they outlived."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from phmstudio.engine.common.arrays import Flags, Floats
from phmstudio.engine.common.workers import Progress, no_progress
from phmstudio.files.tables.cells import label_key, question
from phmstudio.files.tables.meanings import Columns
from phmstudio.fitting.records.ages import meter_ages, side_by_side, stated_ages, stated_unit
from phmstudio.fitting.records.histories import dated_stays, work_orders
from phmstudio.fitting.records.kinds import names_in, parts_by_kind
from phmstudio.fitting.records.layouts import settled
from phmstudio.fitting.records.meanings import LIFE_MEANINGS
from phmstudio.fitting.records.nevada import warranty_returns
from phmstudio.fitting.records.stays import Findings, Options
from phmstudio.fitting.records.used_units import with_earlier_ages
from phmstudio.model.faults import suggestion

__all__ = ["LIFE_MEANINGS", "LifeData", "read_life_data", "read_records", "unit_of_age"]

_READERS = {
    "ages": stated_ages,
    "side by side": side_by_side,
    "meters": meter_ages,
    "dates": dated_stays,
    "history": work_orders,
    "meter history": work_orders,
    "nevada": warranty_returns,
}


@dataclass(frozen=True)
class LifeData:
    """An exact failure has `lower` equal to `upper`, and a suspension has an infinite `upper`."""

    lower: Floats
    upper: Floats
    count: Floats
    entry: Floats  # the age at which it came under observation
    modes: tuple[str, ...] = ()  # for each row; empty without such a column
    statuses: tuple[str, ...] = ()  # likewise, in the table's own words
    parts: tuple[str, ...] = ()  # likewise
    rows: tuple[tuple[int, ...], ...] = ()  # the rows of the sheet that each was worked out from

    @property
    def failed(self) -> Flags:
        return np.isfinite(self.upper)

    @property
    def units(self) -> int:
        return int(self.count.sum())

    @property
    def failures(self) -> int:
        return int(self.count[self.failed].sum())

    @property
    def oldest(self) -> float:
        return float(np.where(self.failed, self.upper, self.lower).max())

    @property
    def mode_names(self) -> list[str]:
        return sorted({mode for mode, failed in zip(self.modes, self.failed, strict=False) if failed})

    def of_mode(self, name: str) -> "LifeData":
        """Failures by the other modes become suspensions."""
        if name.casefold() not in map(str.casefold, self.mode_names):
            hint = suggestion(name, self.mode_names) if self.modes else "the table has no such column"
            raise question("mode", f'no failure has the mode "{name}"; {hint}')
        return replace(
            self, upper=np.where([mode.casefold() == name.casefold() for mode in self.modes], self.upper, np.inf)
        )

    def by_part(self) -> dict[str, "LifeData"]:
        positions: dict[str, list[int]] = {}
        for at, part in enumerate(self.parts):
            positions.setdefault(part, []).append(at)
        return {part: self._only(positions[part]) for part in sorted(positions, key=str.casefold)}

    def _only(self, kept: list[int]) -> "LifeData":
        def of(items: tuple[Any, ...]) -> tuple[Any, ...]:
            return tuple(items[at] for at in kept) if items else ()

        numbers = (self.lower[kept], self.upper[kept], self.count[kept], self.entry[kept])
        return LifeData(*numbers, of(self.modes), of(self.statuses), of(self.parts), of(self.rows))

    def of_part(self, name: str) -> "LifeData":
        """With no name, the table must hold one kind of part."""
        parts = Counter(self.parts)
        if not name and len(parts) < 2:
            return self
        if kept := [part for part in parts if name and label_key(part) == label_key(name)]:
            return self._only([at for at, part in enumerate(self.parts) if part == kept[0]])
        if name:
            hint = suggestion(name, list(parts)) if parts else "say which column holds the kind of part"
            raise question("part", f'no part is "{name}"; {hint}')
        names = ", ".join(f'"{part[:40]}"' for part in sorted(parts)[:12]) + ", …" * (len(parts) > 12)
        raise question("part", f"the table has {len(parts):,} kinds of part ({names}); choose one, or fit them all")

    def shifted(self, location: float) -> "LifeData":
        lower, entry = (np.maximum(ages - location, 0) for ages in (self.lower, self.entry))
        return LifeData(lower, self.upper - location, self.count, entry)

    def scaled(self, factor: float) -> "LifeData":
        return replace(self, lower=self.lower * factor, upper=self.upper * factor, entry=self.entry * factor)

    def pooled(self) -> "LifeData":
        """With equal rows as one."""
        rows, which = np.unique(np.array([self.lower, self.upper, self.entry]), axis=1, return_inverse=True)
        return LifeData(rows[0], rows[1], np.bincount(which.ravel(), self.count).astype(float), rows[2])


def read_records(columns: Columns, options: Options, findings: Findings, progress: Progress = no_progress) -> LifeData:
    """Every part's data, whatever the layout."""
    progress(0.0)
    columns, findings.layout = settled(columns, options)
    findings.unit = "days" if findings.uses_dates else stated_unit(columns)
    for name, text in (("as_of", options.as_of), ("records_from", options.records_from)):
        if text.strip() and not findings.uses_dates:
            raise question(name, "the ages do not come from dates; leave this out, or choose the columns of dates")
    progress(0.1)
    read = _READERS[findings.layout](columns, options, findings)
    stays = [stay for stay in with_earlier_ages(columns, read, findings) if stay.units]
    progress(0.2)
    if not any(stay.lower > stay.entry or math.isfinite(stay.upper) for stay in stays):
        raise question("as_of" if findings.uses_dates else "time_column", "no unit was observed for any time")

    modes = names_in(columns, columns.of["mode"], [stay.position for stay in stays]) if "mode" in columns.of else ()
    parts = parts_by_kind(columns, stays, options.part)
    numbers = columns.table.row_numbers
    rows = tuple(
        (numbers[stay.position],) if stay.began is None else (numbers[stay.began], numbers[stay.position])
        for stay in stays
    )
    lower, upper, count, entry = np.array([stay[1:5] for stay in stays], float).T
    return LifeData(lower, upper, count, entry, modes, tuple(one.status for one in stays), parts, rows)


def read_life_data(columns: Columns, one_means: str = "", words: Mapping[str, str] | None = None) -> LifeData:
    """`words` holds the user's own for "failure" and "suspension", parted by semicolons; * is every unknown one."""
    return read_records(columns, Options(one_means, words or {}), Findings()).of_part("")


def unit_of_age(columns: Columns) -> str:
    """The unit that the table names for its ages, in the plural; empty if it names none, or leaves a doubt."""
    return stated_unit(columns)
