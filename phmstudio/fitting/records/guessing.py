"""Which layout a table of records has, from its headings and its cells together. Where they leave a doubt, it asks."""

import math
import re
from itertools import islice, pairwise

from phmstudio.files.tables.cells import cell_text, either, name_key, question
from phmstudio.files.tables.meanings import Columns, words_of
from phmstudio.files.tables.numbers import UNITS, cell_number, is_missing
from phmstudio.files.tables.queries import Query
from phmstudio.files.tables.table import DataTable
from phmstudio.fitting.leftovers import says
from phmstudio.fitting.records.dates import ORDERS, holds_dates, readings
from phmstudio.fitting.records.meanings import AGE_WORDS, NO_AGE, WHEN_FITTED
from phmstudio.fitting.records.nevada import return_columns
from phmstudio.fitting.records.statuses import NO_FAILURE, REASON, holds_statuses, status_of
from phmstudio.fitting.records.stays import Options

START_AND_END = Query(
    "start_and_end",
    "The start and the end are",
    {
        "meter": "Meter readings: the age is their difference",
        "interval": "Ages between which it failed",
        "entry": "Its own age when first and last seen",
    },
)
READINGS_ARE = Query(
    "readings_are", "The readings are", {"ages": "Each unit's own age", "meter": "The asset's meter: ages are the gaps"}
)

_INSTALL = r"instal\w*|fitted|fit|fitment|fitting|mounted|commission\w*"
_START = rf"{_INSTALL}|start\w*|begin\w*|initial|on$|in$"
_END = r"remov\w*|fail\w*|off|out|end\w*|final|finish\w*|replac\w*|return\w*|stop\w*|retire\w*|scrap\w*|decommission\w*"
_NOW = r"current|latest|now|today|as of|as at|last (seen|known)|report\w*|extract\w*|censor\w*|closing"
_METER = r"\w*meter|odo|readings?|smu|smr|hobbs|counter|cumulative|aircraft|airframe|a per c|ac|machine|vehicle|asset"
_FAILED = r"fail\w*|returns|returned|deaths|events|^f$"
_SUSPENDED = r"susp\w*|censor\w*|surviv\w*|running|unfailed|not failed|non fail\w*|working|withdrawn|in service|^s$"
_NUMBER = r"number|no|num|n|#|count|qty|quantity"
_PART = (
    r"parts?|p per n|pn|comp|components?|items?|model|description|nomenclature"
    r"|material|assembly|lru|product|sku|nsn|type|kind|subset"
)
_NO_PART = (
    r"serial|s per n|sn|cost|price|position|status|state|fail\w*|fault|defect|problem|censor\w*|work|job|data|on$"
    rf"|notif\w*|{AGE_WORDS}"
)
_ASSET = (
    r"machine\w*|asset\w*|tail|aircraft|a per c|vehicle|truck|bus|registration|reg"
    r"|equipment|equip|tag|turbine|system|hull|vin|functional location"
)
_WORK = r"malf\w*|outage|down\w*|breakdown|stoppage|repair|work|job|maint\w*|actual|act|sched\w*|bas|basic|target"
_JOB_TIME = r"duration|actual|act|est\w*|planned|worked|booked|spent|^(total )?(hours|hrs|time|minutes)( h)?$"
_RANGE = re.compile(r"[\d.,]+ ?(-|–|to) ?[\d.,]+( ?[a-z]+)?")
_SAMPLE = 300


def _hold_units(cells: list[str]) -> bool:
    """Among units lettered A to H, D is not days."""
    units = [one for one in cells if re.fullmatch("|".join(UNITS.values()), one.lower())]
    return len(units) * 2 > len(cells) or any(len(one) > 1 for one in units)


class Guess:
    """Claims the columns whose meaning depends on the others, and leaves the rest to their headings."""

    def __init__(self, columns: Columns, table: DataTable, options: Options) -> None:
        self.columns, self.table, self.options = columns, table, options
        self.of = {key: at for key, at in columns.of.items() if columns.is_chosen(key)}
        self.absent = {key for key in columns.choices.columns if key not in self.of}
        self.words = list(map(words_of, table.headings))
        self.cells = [
            list(
                islice(
                    (cell_text(row[at]) for row in table.rows if not is_missing(row[at]) and row[at] != "*"), _SAMPLE
                )
            )
            for at in range(len(self.words))
        ]
        filled = [at for at, cells in enumerate(self.cells) if cells]
        self.dates = [at for at in filled if holds_dates(self.words[at], self.cells[at])]
        self.numbers = [
            at
            for at in filled
            if at not in self.dates
            and sum(bool(cell_number(one).by_mark) for one in self.cells[at]) * 2 > len(self.cells[at])
        ]
        self.texts = [at for at in filled if at not in self.dates and at not in self.numbers]

    def find(self, among: list[int], pattern: str = ".*", never: str = "$^") -> list[int]:
        free = (at for at in among if at not in self.of.values())
        return [at for at in free if says(pattern, self.words[at]) and not says(never, self.words[at])]

    def claim(self, key: str, found: list[int]) -> bool:
        if found and key not in self.of and key not in self.absent:
            self.of[key] = found[0]
        return key in self.of

    def claim_only(self, key: str, found: list[int]) -> bool:
        if len(found) > 1 and key not in self.of and key not in self.absent:
            names = either([self.table.headings[at] for at in found])
            raise question(f"{key}_column", f"the {self.columns.label(key)} could be {names}; say which")
        return self.claim(key, found)

    def ages(self) -> list[int]:
        return (
            [self.of["time"]]
            if "time" in self.of
            else []
            if "time" in self.absent
            else self.find(self.numbers, f"{AGE_WORDS}|odometer", f"{NO_AGE}|entry|{WHEN_FITTED}")
        )

    def layout(self) -> str:
        self.claim(
            "age_units",
            [
                at
                for at in self.find(self.texts, "units?|uom|uo m|measure|basis|column \\w+")
                if _hold_units(self.cells[at]) and not holds_statuses(self.cells[at])
            ],
        )
        if "time" not in self.of and (periods := return_columns(self.table)):
            before = [at for at in self.numbers if at < periods[0]]
            self.claim_only(
                "count",
                self.find(
                    before,
                    rf"{_NUMBER}|ship\w*|sold|sales|units|volume|produced",
                    "month|period|week|date|lot|batch|part",
                )
                or before[-1:],
            )
            self._part()
            self.absent |= {"time", "status", "upper", "entry", "mode"} - set(self.of)
            return "nevada"
        layout = self._side_by_side() or self._start_and_end()
        self._reason()
        self._part()
        if not layout:
            self._require_no_job_time()
        layout = layout or self._by_dates() or self._by_meter() or "ages"
        if layout.endswith("history") and self._is_free_text("part"):
            del self.of["part"]
        if layout in ("ages", "meters") and (gaps := self.find(self.dates, _END)):
            self.claim(
                "removed",
                [at for at in gaps if "" in self.table.texts(at) or any(map(is_missing, self.table.texts(at)))],
            )
        if layout not in ("ages", "side by side"):
            self.absent |= {"time", "upper", "entry"} - set(self.of)
        return layout

    def _is_free_text(self, key: str) -> bool:
        """A work order's description is as likely to tell of the job as to name the part."""
        if key not in self.of or self.columns.is_chosen(key) or self.options.part:
            return False
        return self.words[self.of[key]] in ("description", "short description", "long description")

    def _side_by_side(self) -> str:
        suspended = self.find(self.numbers, _SUSPENDED, "indicator|flag|code")
        failed = [at for at in self.find(self.numbers, _FAILED, "mode|code|rate|id|cost") if at not in suspended]
        if (
            failed
            and suspended
            and not any(
                set(self.cells[at]) <= {"0", "1"} and says(AGE_WORDS, self.words[other])
                for at, other in ((failed[0], suspended[0]), (suspended[0], failed[0]))
            )
            and not self.find(self.texts, "status|state")
            and "status" not in self.of
            and not self.find(self.numbers, _INSTALL)
        ):
            self.claim_only("failures", failed)
            self.claim_only("suspensions", suspended)
        elif [at for at in self.ages() if at not in failed] and not any(
            holds_statuses(self.cells[at]) for at in self.texts
        ):
            counted = [
                at
                for at in failed
                if not says(AGE_WORDS, self.words[at])
                and (
                    says(_NUMBER, self.words[at])
                    or (says("failures", self.words[at]) and not set(self.cells[at]) <= {"0", "1"})
                )
            ]
            self.claim_only("failures", counted if "count" not in self.of else [])
        if not {"failures", "suspensions"} & set(self.of):
            return ""
        if "time" not in self.of and not self.ages() and not self.find(self.numbers, "from|lower|left|start"):
            others = self.find(self.numbers, never=f"{_NUMBER}|serial|id")
            named = [self.words[self.of[key]] for key in ("failures", "suspensions") if key in self.of]
            if (
                "time" not in self.absent
                and not any(says(AGE_WORDS, one) for one in named)
                and (others or any(says(_NUMBER, one) for one in named))
            ):
                raise question(
                    "time_column",
                    "say which column holds the age, or none if the failures and suspensions are ages themselves",
                )
            self._require_no_written_ages()
            self.absent.add("time")
        elif (starts := self.find(self.numbers, "start|from", "age")) and (
            ends := self.find(self.numbers, "end|^to|to$")
        ):
            self.claim("time", starts)
            self.claim("upper", ends)
        return "side by side"

    def _require_no_written_ages(self) -> None:
        """Beside ages such as 0-100, the failures and suspensions are counts, which would pass for ages."""
        for at in () if "time" in self.absent else self.find([*self.texts, *self.dates]):
            are_ranges = sum(bool(_RANGE.fullmatch(one)) for one in self.cells[at]) * 2 > len(self.cells[at])
            if are_ranges or (
                says(f"{AGE_WORDS}|interval|period", self.words[at]) and not says(NO_AGE, self.words[at])
            ):
                raise question(
                    "time_column",
                    f'"{self.table.headings[at]}" may hold the ages, but not as numbers; write them in two columns, '
                    "From and To, or choose none if the failures and suspensions are ages themselves",
                )

    def _start_and_end(self) -> str:
        if {"meter_installed", "meter_removed"} & set(self.of):
            self.claim_only("meter_installed", self.find(self.numbers, _START, NO_AGE))
            self.claim_only("meter_removed", self.find(self.numbers, _END, NO_AGE))
            self.claim("meter", self.find(self.numbers, _NOW, NO_AGE))
            return "meters"
        if {"installed", "removed", "date"} & set(self.of) and "time" not in self.of:
            return ""
        if (
            (ends := self.find(self.numbers, "end time"))
            and (inspected := self.find(self.numbers, r"last inspect\w*"))
            and "time" not in self.of
        ):
            self.claim("time", inspected)
            self.claim("upper", ends)
        if {"time", "upper", "entry"} & set(self.of) or "meter_installed" in self.absent:
            return ""
        starts = self.find(
            self.numbers, _START, f"{NO_AGE}|since|starts|age at start|start age|interval|entry|{_NUMBER}|{_END}"
        )
        ends = [
            at
            for at in self.find(self.numbers, _END, f"{NO_AGE}|code|mode|{_NUMBER}")
            if at not in starts and not set(self.cells[at]) <= {"0", "1"}
        ]
        if (
            starts
            and not ends
            and says(f"{AGE_WORDS}|{_METER}", self.words[starts[0]])
            and says(f"{_INSTALL}|{_METER}", self.words[starts[0]])
        ):
            ends = [at for at in self.find(self.numbers, f"{AGE_WORDS}|{_METER}", NO_AGE) if at not in starts]
        if not starts or not ends:
            return ""
        first, last = self.words[starts[0]], self.words[ends[0]]
        is_open = any(
            is_missing(text) or text == "*" for text in self.table.texts(starts[0])
        ) or "*" in self.table.texts(ends[0])
        if says(_METER, f"{first} {last}") or (
            says(f"{_INSTALL}|on$|in$", first) and not says("tsn|tso|csn|cso|age", first)
        ):
            kind = "meter"
        elif is_open or ((first, last) == ("start", "end") and self.find(self.numbers, "freq|frequency")):
            kind = "interval"
        else:
            names = f'"{self.table.headings[starts[0]]}" and "{self.table.headings[ends[0]]}"'
            kind = self.columns.answer(
                START_AND_END, f"the age could be worked out from {names} in several ways; say what they are"
            )
        keys = {
            "meter": ("meter_installed", "meter_removed"),
            "interval": ("time", "upper"),
            "entry": ("entry", "time"),
        }[kind]
        self.claim_only(keys[0], starts)
        self.claim_only(keys[1], ends)
        if kind == "meter":
            self.claim("meter", self.find(self.numbers, _NOW, NO_AGE))
        return "meters" if kind == "meter" else ""

    def _reason(self) -> None:
        guessed = self.columns.of.get("status")
        reasons = [at for at in self.find([*self.texts, *self.numbers]) if REASON.search(self.words[at])]
        others = [
            at
            for at in self.find([*self.texts, *self.numbers])
            if at not in reasons
            and (at == guessed or says("status|state", self.words[at]) or holds_statuses(self.cells[at]))
        ]
        # A status that only says "Removed" or "Closed" does not tell the failures.
        if not any(status_of(cell) for at in others for cell in set(self.cells[at])):
            causes = self.find(self.texts, "modes?|cause|mechanism")
            doubtful = [
                at for at in causes if any(NO_FAILURE.search(one) and not status_of(one) for one in self.cells[at])
            ]
            self.claim_only("status", reasons or doubtful * (not others))
        elif (
            reasons
            and not self.columns.is_chosen("status")
            and not any(
                status_of(cell) in ("failure", "yes", "left", "interval") and cell.lower() != "complete"
                for at in others
                for cell in set(self.cells[at])
            )
        ):
            self.claim_only("status", [*reasons, *others])

    def _part(self) -> None:
        kinds = {}
        for at in self.find(sorted([*self.texts, *self.numbers]), _PART, _NO_PART):
            names = {name_key(text) for text in set(self.table.texts(at))}
            is_label = len(names) == len(self.table.rows) and all(re.search(r"\d|^.$", name) for name in names)
            if name_key(self.options.part or "\0") in names:
                kinds[at] = math.inf
            elif not is_label and not REASON.search(self.words[at]) and not holds_statuses(self.cells[at]):
                kinds[at] = len(names) * (
                    1 if says("parts?|p per n|pn|comp|components?|lru", self.words[at]) and len(names) > 1 else 1e-6
                )
        self.claim("part", sorted(kinds, key=lambda at: -kinds[at]))
        if wanted := name_key(self.options.part):
            named = [at for at in self.find(self.texts) if wanted in map(name_key, set(self.table.texts(at)))]
            self.claim("part", named)

    def _sockets(self) -> list[int]:
        among = sorted([*self.texts, *self.numbers])
        never = f"{AGE_WORDS}|type|class|category|family|make|model|cost|price|meter|reading"
        return (
            [self.of["asset"]]
            if "asset" in self.of
            else self.find(among, _ASSET, never)
            or self.find(among, "unit|serial|s per n|sn|id|pump|engine|location", f"{never}|order|wo|event|job|record")
        )

    def _claim_socket(self) -> None:
        self.claim_only("asset", self._sockets())
        self.claim_only(
            "position",
            self.find(
                sorted([*self.texts, *self.numbers]), "position|pos|posn|slot|side|socket|station|location|axle|wheel"
            ),
        )

    def _require_no_job_time(self) -> None:
        """The hours on a work order are most often those that the work took."""
        ages = [at for at in self.ages() if says(_JOB_TIME, self.words[at])]
        if "time" in self.of or "meter" in self.of or not self.dates or not ages or ages != self.ages():
            return
        is_work = any(says(_WORK, self.words[at]) for at in self.dates)
        if is_work or any(says("work ?(orders?|type)|wo|wonum|orders?|notification|job", one) for one in self.words):
            names = either([self.table.headings[at] for at in ages])
            message = f"{names} may be how long the work took; choose it if it is the age, or none to use the dates"
            raise question("time_column", message)

    def _are_brief(self) -> bool:
        """Whether an asset's rows span less time than the gaps between them, as jobs do and lives do not."""
        if "removed" not in self.of or not (assets := self._sockets()):
            return False
        cells = zip(
            *(self.table.texts(at) for at in (assets[0], self.of["installed"], self.of["removed"])), strict=True
        )
        read = [(name, readings(start, True), readings(end, True)) for name, start, end in islice(cells, 5 * _SAMPLE)]
        order = max(ORDERS, key=lambda one: sum(start.get(one, math.inf) <= end.get(one, 0) for _, start, end in read))
        spans = sorted((name, start[order], end[order]) for name, start, end in read if order in start and order in end)
        brief = [end - start < later[1] - end for (name, start, end), later in pairwise(spans) if later[0] == name]
        return sum(brief) * 2 > len(brief)

    def _require_a_stay(self) -> None:
        """From the start of a breakdown to its end is a downtime, which would pass for a very short life."""
        at = self.of["installed"]
        if self.columns.is_chosen("installed") or says(f"{_INSTALL}|in service", self.words[at]):
            return
        if says(_WORK, self.words[at]) or self._are_brief():
            del self.of["installed"]
            self.of = {
                key: one
                for key, one in self.of.items()
                if key not in ("removed", "date") or self.columns.is_chosen(key)
            }
            raise question(
                "installed_column",
                f'"{self.table.headings[at]}" may be when a breakdown or a job began; choose none if each row is a '
                "work order, or else choose it as the date installed",
            )

    def _by_dates(self) -> str:
        chosen = {"installed", "removed", "date"} & set(self.of)
        if "time" in self.of or "meter" in self.of or not (chosen or (self.dates and not self.ages())):
            return ""
        if chosen == {"removed"} and self.ages():
            return ""
        starts = self.find(self.dates, rf"{_START}|in service|from|sold|sale|ship\w*|deliver\w*|purchase\w*", _END)
        if "date" in chosen and "installed" not in chosen:
            starts = []
        elif (
            len(self.dates) == 1
            and not chosen
            and (assets := self._sockets())
            and not says(_INSTALL, self.words[self.dates[0]])
        ):
            starts = starts if len(set(self.table.texts(assets[0]))) == len(self.table.rows) else []
        if self.claim_only("installed", self.find(starts, _INSTALL) or starts):
            self.claim("date", self.find(self.dates, _NOW, _END))
            self.claim_only("removed", self.find(self.dates, f"{_END}|to|until"))
            if "removed" not in self.of and "removed" not in self.absent and (rest := self.find(self.dates)):
                names = either([self.table.headings[at] for at in rest])
                raise question("removed_column", f"{names} may be the date removed; choose it, or else none")
            self._require_a_stay()
            return "dates"
        if (
            len(rest := self.find(self.dates)) > 1 and "date" not in self.of and "installed" not in self.absent
        ) or "removed" in self.of:
            names = either([self.table.headings[at] for at in rest]) or "missing"
            raise question(
                "installed_column",
                f"the date installed could be {names}; say which, or none if each row is a work order",
            )
        if self.find(self.numbers, r"\w*meter|odo|smu|smr|hobbs|readings?") and "date" not in chosen:
            return ""
        if not self.claim_only("date", rest):
            return ""
        self._claim_socket()
        return "history"

    def _by_meter(self) -> str:
        meters = (
            []
            if "meter" in self.absent
            else self.ages() or self.find(self.numbers, r"\w*meter|odo|smu|smr|hobbs|readings?")
        )
        if "meter" not in self.of:
            if "time" in self.of or len(meters) != 1 or not (assets := self._sockets()):
                return ""
            by_asset: dict[str, list[float]] = {}
            for name, row in zip(self.table.texts(assets[0]), self.table.rows, strict=True):
                by_asset.setdefault(name, []).append(max(cell_number(row[meters[0]]).by_mark.values(), default=0))
            steps = [later > earlier for readings in by_asset.values() for earlier, later in pairwise(readings)]
            is_meter = says(_METER, self.words[meters[0]]) and steps
            if not is_meter and not (
                len(steps) > 2
                and len(by_asset) > 1
                and all(steps)
                and not says("location", self.words[assets[0]].replace("functional location", ""))
                and not says("tsn|tso|tsi|ttf|age|life|to failure", self.words[meters[0]])
            ):
                return ""
            message = (
                f'one "{self.table.headings[assets[0]]}" has several readings in '
                f'"{self.table.headings[meters[0]]}"; say what they are'
            )
            if self.columns.answer(READINGS_ARE, message) == "ages":
                self.claim("time", meters)
                return ""
            self.claim("meter", meters)
        self._claim_socket()
        return "meter history"
