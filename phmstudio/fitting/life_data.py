"""Life data: for each row, the ages between which its units failed, or the age that they outlived."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from phmstudio.engine.common.arrays import Flags, Floats
from phmstudio.files.tables.cells import question
from phmstudio.files.tables.meanings import Columns, Meaning, words_of
from phmstudio.files.tables.numbers import is_missing, reading_of, units_named
from phmstudio.files.tables.table import refuse_any, rows_text
from phmstudio.model.faults import suggestion

_WORDS = {
    "failure": "f|fail|failed|failure|failures|exact|event|dead|died|broken|uncensored|not censored|complete|observed"
    "|unscheduled|unscheduled removal",
    "suspension": "s|c|r|rc|susp|suspended|suspension|censored|censor|right|right censored|survived|survivor|alive"
    "|running|still running|working|operating|in service|ok|unfailed|not failed|no failure|scheduled|scheduled removal"
    "|(still )?(installed|fitted|working|in service|in use|on wing)|serviceable",
    "left": "l|lc|left|left censored",
    "interval": "i|ic|interval|interval censored",
    "yes": "1|1 0+|true|t|yes|y",
    "no": "0|0 0+|false|no|n",
}
_STATUS = {kind: re.compile(words) for kind, words in _WORDS.items()}
_OPEN = ("inf", "+inf", "infinity", "∞", "*")
_TIME = r"hours?|hrs?|h|km|kilomet\w+|miles?|cycles?|years?|months?|weeks?|days?|landings?|rounds?|starts|minutes?"


def _status(text: str) -> str:
    words = words_of(text) if not text.startswith("-") else ""
    return next((kind for kind, pattern in _STATUS.items() if pattern.fullmatch(words)), "")


def _holds_statuses(cells: Sequence[str]) -> bool:
    kinds = {_status(cell) for cell in set(cells) if cell}
    return "" not in kinds and not kinds <= {"yes", "no"} and not set(map(str.upper, cells)) <= {"L", "R", "C", ""}


LIFE_MEANINGS = (
    Meaning(
        "status",
        "Status",
        (
            r"status|state|censor\w*|cens|suspen\w+",
            "^(is |has )?(event|failed|failure|fail|dead|observed|f per s|delta)$",
            "event|indicator|outcome",
        ),
        never=f"mode|time|age|count|number|#|date|id|{_TIME}",
        by_content=_holds_statuses,
        vital=True,
    ),
    Meaning("mode", "Failure mode", ("modes?|cause|mechanism",)),
    Meaning("entry", "Entry age", (r"entry|entered|trunc\w*|age at start|start age",), never="date|no|number|id|#"),
    Meaning(
        "upper",
        "Interval end",
        ("upper|high|right|^to|to$|found failed|interval end",),
        never="date|to fail\\w*|time to",
    ),
    Meaning(
        "time",
        "Age",
        (
            "lower|low|left|^from|last good|last inspect\\w+|interval start",
            "ttf|tsn|tso|tsi|tbf|time|times|age|life|lifetime|duration",
            _TIME,
            "^[tx]$",
        ),
        never="date|limit|repair|down|lead",
        leads=True,
        vital=True,
    ),
    Meaning(
        "count",
        "Count",
        ("^(counts?|quantity|qty|freq|frequency|n|number|units|(number|no|#) (of units|of items|in group|in state))$",),
    ),
)


@dataclass(frozen=True)
class LifeData:
    """An exact failure has `lower` equal to `upper`, and a suspension has an infinite `upper`."""

    lower: Floats
    upper: Floats
    count: Floats
    entry: Floats  # the age at which it came under observation
    modes: tuple[str, ...] = ()  # for each row; empty without such a column
    statuses: tuple[str, ...] = ()  # likewise, in the table's own words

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

    def shifted(self, location: float) -> "LifeData":
        lower, entry = (np.maximum(ages - location, 0) for ages in (self.lower, self.entry))
        return LifeData(lower, self.upper - location, self.count, entry)

    def scaled(self, factor: float) -> "LifeData":
        return LifeData(self.lower * factor, self.upper * factor, self.count, self.entry * factor, self.modes)

    def pooled(self) -> "LifeData":
        """With equal rows as one."""
        rows, which = np.unique(np.array([self.lower, self.upper, self.entry]), axis=1, return_inverse=True)
        return LifeData(rows[0], rows[1], np.bincount(which.ravel(), self.count).astype(float), rows[2])


def _one_means(columns: Columns, chosen: str) -> str:
    heading = words_of(columns.heading("status"))
    if chosen:
        return chosen
    if re.fullmatch(
        "(is |was )?(right )?(censored|suspended|suspension|survived)( flag| y per n| yes per no)?", heading
    ):
        return "suspension"
    if re.fullmatch(
        (
            "(is |has )?(event|failed|failure|fail|dead|observed|delta|status|state)( "
            "flag| indicator| observed| y per n| yes per no)?"
        ),
        heading,
    ):
        return "failure"
    key = r"(?:1|true|yes) *[=:] *(fail|event|cens|susp)|\b(fail|event|cens|susp)\w* *= *(?:1|true|yes)\b"
    if len(stated := re.findall(key, columns.heading("status").lower())) == 1:
        return "failure" if "".join(stated[0]) in ("fail", "event") else "suspension"
    raise question(
        "one_means", f'say whether 1, true or yes in "{columns.heading("status")}" is a failure or a suspension'
    )


def _statuses(columns: Columns, one_means: str, words: Mapping[str, str]) -> list[str]:
    """Empty where the ages must tell."""
    table = columns.table
    if "status" not in columns.of:
        unfailed = [_status(mode) in ("suspension", "no") or is_missing(mode) for mode in columns.texts("mode")]
        if "mode" in columns.of and any(unfailed):
            table.notes.append("With no status column, rows with no failure mode were taken as suspensions.")
            return ["suspension" if flag else "" for flag in unfailed]
        for at in columns.unused if "status" not in columns.choices.columns and "upper" not in columns.of else ():
            if len(set(table.texts(at))) == 2 or any(
                _status(text) in ("failure", "suspension") for text in set(table.texts(at))
            ):
                raise question(
                    "status_column", f'"{table.headings[at]}" may be the status; say which column is, or none'
                )
        table.notes.extend(["With no status column, every row was taken as a failure."] * ("upper" not in columns.of))
        return [""] * len(table.rows)
    texts = columns.texts("status")
    own = {
        word.strip().casefold(): kind for kind, listed in words.items() for word in listed.split(";") if word.strip()
    }
    kinds = {
        text: own.get(text.casefold()) or _status(text) or (own.get("*", "") if text else "")
        for text in dict.fromkeys(texts)
    }
    if "*" in own and (
        rest := [f'"{text[:30]}"' for text in kinds if text and text.casefold() not in own and not _status(text)]
    ):
        table.notes.append(f"Taken as a {own['*']}: {', '.join(rest[:20])}{', …' * (len(rest) > 20)}.")
    if "no" in kinds.values() or "yes" in kinds.values():
        # Beside T, an F is false.
        kinds |= {text: "no" for text in kinds if text.lower() == "f" and "t" in map(str.lower, kinds)}
        one = _one_means(columns, one_means)
        table.notes.append(f'In "{columns.heading("status")}", 1, true or yes was taken as a {one}.')
        meant = {"yes": one, "no": "failure" if one == "suspension" else "suspension"}
        kinds = {text: meant.get(kind, kind) for text, kind in kinds.items()}
    first = {text: at for at, text in reversed(list(enumerate(texts)))}
    advice = "list it among the words for a failure, or for a suspension"
    refuse_any(
        table.fault(
            first[text],
            columns.of["status"],
            f'"{text[:40]}" is not a known status; {advice}' if text else "it is empty",
        )
        for text in kinds
        if not kinds[text]
    )
    return [kinds[text] for text in texts]


def _bounds(status: str, time: float | None, end: float | None, has_ends: bool) -> tuple[float, float]:
    """Raises ValueError with the cause."""
    if min(time or 0, end or 0) < 0:
        raise ValueError("an age cannot be negative")
    if time is None and (end is None or status in ("suspension", "interval")):
        raise ValueError("the age is missing")
    if status == "suspension" or (not status and has_ends and end is None):
        if end not in (None, time):
            raise ValueError("a suspension cannot have an interval end")
        return time or 0.0, math.inf
    if status == "interval" and end is None:
        raise ValueError("an interval needs its end")
    lower, upper = time or 0.0, (time or 0.0) if end is None else end
    if status == "left":
        if 0 < lower < upper:
            raise ValueError("a left-censored failure cannot have an interval start")
        lower = 0.0
    if upper == 0:
        raise ValueError("a failure cannot be at age 0; leave out units that were dead on arrival")
    if upper < lower:
        raise ValueError("the interval ends before it starts")
    return lower, upper


def read_life_data(columns: Columns, one_means: str = "", words: Mapping[str, str] | None = None) -> LifeData:
    """`words` holds the user's own for "failure" and "suspension", parted by semicolons; * is every unknown one."""
    columns.require_no_doubts()
    table = columns.table
    row_numbers = [str(number + 1) for number in range(len(table.rows))]
    if "count" not in columns.choices.columns and len(row_numbers) > 2 and columns.texts("count") == row_numbers:
        raise question(
            "count_column", f'"{columns.heading("count")}" may only number the rows; say which is the count, or none'
        )
    numeric = [at for at in columns.unused if any(reading_of(row[at]).by_mark for row in table.rows)]
    if "time" not in columns.of and "time" not in columns.choices.columns:
        if "upper" in columns.of and "upper" not in columns.choices.columns and not numeric:
            columns.of["time"] = columns.of.pop("upper")
        elif len(numeric) == 1:
            columns.of["time"] = numeric[0]
    columns.require("time")
    _require_one_unit(columns)
    statuses, faults, rows = _statuses(columns, one_means, words or {}), [], []
    numbers = (
        columns.numbers("time"),
        columns.numbers("upper", _OPEN),
        columns.numbers("count"),
        columns.numbers("entry"),
    )
    for at, (status, time, end, count, entry) in enumerate(zip(statuses, *numbers, strict=True)):
        key = "time"
        try:
            lower, upper = _bounds(status, time, end, "upper" in columns.of)
            key = "count"
            if "count" in columns.of and (count is None or count < 0 or count % 1):
                raise ValueError("a count must be a whole number, 0 or more")
            key = "entry"
            if entry and (entry < 0 or entry >= upper or (entry > lower and math.isinf(upper))):
                raise ValueError("the entry age must be from 0, and before the failure or suspension")
            rows.append((max(lower, entry or 0.0), upper, 1.0 if count is None else count, entry or 0.0))
        except ValueError as error:
            faults.append(table.fault(at, columns.of[key], str(error)))
    refuse_any(faults)
    kept = [at for at, row in enumerate(rows) if row[2]]
    if len(kept) < len(rows):
        empty = [number for number, row in zip(table.row_numbers, rows, strict=True) if not row[2]]
        table.notes.append(f"Left out, with a count of 0: {rows_text(empty)}.")
    if not any(rows[at][0] > rows[at][3] or math.isfinite(rows[at][1]) for at in kept):
        raise question("time_column", "no unit was observed for any time")
    spelling: dict[str, str] = {}
    modes = [spelling.setdefault(mode.casefold(), mode or "(not stated)") for mode in columns.texts("mode")]
    lowers, uppers, counts, entries = np.array([rows[at] for at in kept]).T
    kept_modes, kept_statuses = (
        tuple(texts[at] for at in kept) if key in columns.of else ()
        for key, texts in (("mode", modes), ("status", columns.texts("status")))
    )
    return LifeData(lowers, uppers, counts, entries, kept_modes, kept_statuses)


def _require_one_unit(columns: Columns) -> None:
    named = {key: unit for key in ("time", "upper", "entry") if key in columns.of and (unit := _unit(columns, key))}
    if len(set(named.values())) > 1:
        each = ", and ".join(f'"{columns.heading(key)}" is in {unit}' for key, unit in named.items())
        raise question(f"{list(named)[-1]}_column", f"{each}; give every age in one unit")


def unit_of_age(columns: Columns) -> str:
    """The unit that the table names for its ages, in the plural; empty if it names none, or leaves a doubt."""
    # Time that passes on the calendar is not time in operation.
    return "" if re.search(r"calendar|elapsed", words_of(columns.heading("time"))) else _unit(columns, "time")


def _unit(columns: Columns, key: str) -> str:
    words = words_of(columns.heading(key))
    units = units_named(words) or columns.table.written_beside(columns.of[key], "unit")
    if len(units) != 1:
        return ""
    if re.search(r"\b(thousands?|k|x? ?1 ?000s?|000s?)\b(?! 000)", words) and "000 000" not in words:
        return f"thousands of {units[0]}"
    # Any other figure may be a multiplier too, and then the unit is not plainly known.
    return "" if re.search(r"\d|illions?|hundred|thousandth|tens|tenth|\b(m|mm|mn|mio)\b", words) else units[0]
