"""What a column that was not used may be. One whose heading explains nothing is judged by its cells."""

import re
from collections.abc import Sequence

from phmstudio.files.tables.meanings import Columns, words_of
from phmstudio.files.tables.numbers import cell_number, is_missing
from phmstudio.files.tables.queries import Query

OTHER_COLUMNS = Query("other_columns", "Columns that are not used", {"ignore": "Go on without them"})
MAKE = (
    r"makes?|manufacturers?|mfr|mfg|makers?|brands?|vendors?|suppliers?|oem|models?|variants?|versions?|revisions?"
    r"|rev|mod (state|status|level|standard)|designs?|hersteller|fabricante?|marque|marca"
)
# Of the paperwork, so no clue to what the unit was or how it ended.
CLERICAL = (
    r"serial|s per n|sn|id|ref|reference|row|line|index|seq|sequence|record|ticket|wo|\w+num|orders?|notification"
    r"|job|po|contract|receipt|voucher|owner|analyst|tester|initials|source"
    r"|invoice|claim|by|technician|tech|mechanic|engineer|inspector|crew|craft|shift|planner|supervisor|author|user"
    r"|\w*priority|\w*costs?|price|amount paid|labou?r|\w+hrs|downtime|date|comments?|remarks?|notes?"
)
CIRCUMSTANCES = (
    r"site|plant|base|station|location|loc|region|country|depot|shop|customer|operator|fleet|squadron|department"
    r"|lot|batch|group|ata|chapter|zone|position|pos|slot|side|temp|temperature|voltage|load|stress|pressure|speed"
    r"|unit|asset|equipment|equip|machine|vehicle|truck|bus|tail|aircraft|reg|registration|tag|vin|engine|pump|system"
    r"|specimen|sample|test|device|bearing|valve|motor|fan|battery|cell|board|wheel|tyre|tire|bin|shelf|rack|room"
    r"|rig|bay|bench|stand|chamber|oven|channel|port|lab|area|building|floor|hangar|route|team|phase|stage|trial"
    r"|facility|factory|warehouse|store|city|town|county|district|division|airport|ship|vessel|project|programme"
    r"|humidity|altitude|vibration|torque|flow|force|thickness|hardness|colou?r"
)
_DESCRIPTIVE = (
    r"no|nr|#|code|item|part|p per n|pn|nsn|name|type|class|category|level|year|month|week|quarter|rev|page"
    r"|[kmg]?hz|nm|kn|[km]?pa|kva|va|ah|ma|kv|hp|db|ohms?|gpm|lpm|oz|ml|°f"
    r"|drawing|dwg|figure|fig|sheet|issue|cage|wuc|lcn|niin|fsc|sku|barcode|account"
    r"|weight|mass|volume|length|width|height|size|power|kg|lbs?|severity|sev|occurrence|occ|detection|det|rpn"
    r"|criticality|crit|essentiality|ess|rank|ranking|rating|score|risk|%|probability|cm|cr|[sod]|β"
    r"|warranty|dimensions?|diameter|capacity|current|mm|m|inch|inches|ft|g|v|w|kw|amps?|bar|psi|rpm|°c|litres?|liters?"
)
_EXPLAINED = re.compile(rf"(?<!\w)(?:{MAKE}|{CLERICAL}|{CIRCUMSTANCES}|{_DESCRIPTIVE})(?!\w)")
_MOST_NAMED = 6
_ENOUGH = 2000  # different cells, to tell what a column is


def says(pattern: str, words: str) -> bool:
    return bool(re.search(rf"(?<!\w)(?:{pattern})(?!\w)", words))


def quoted(texts: Sequence[str]) -> str:
    return ", ".join(f'"{text[:40]}"' for text in texts[:_MOST_NAMED]) + ", …" * (len(texts) > _MOST_NAMED)


def unexplained(columns: Columns, also_known: str = "$^") -> list[int]:
    words = {at: words_of(columns.table.headings[at]) for at in columns.unused}
    return [at for at in words if not _EXPLAINED.search(words[at]) and not says(also_known, words[at])]


def numbers_in(columns: Columns, column: int, *, among_words: bool = False) -> list[float]:
    """Empty if any cell holds words, unless those are to be passed over."""
    cells = columns.table.texts(column)
    cells = cells[:_ENOUGH] if len(set(cells)) > _ENOUGH else cells
    read = {cell: cell_number(cell.rstrip("% ")).by_mark for cell in set(cells) if not is_missing(cell)}
    numbers = {cell: max(readings.values()) for cell, readings in read.items() if readings}
    return [numbers[cell] for cell in cells if cell in numbers] if among_words or len(numbers) == len(read) else []


def are_labels(numbers: Sequence[float]) -> bool:
    """Such as row numbers, or serial numbers of one length."""
    if len(set(numbers)) < max(len(numbers), 2) or any(number % 1 for number in numbers):
        return False
    return max(numbers) - min(numbers) == len(numbers) - 1 or 1000 <= min(numbers) > max(numbers) * 0.8


def could_be_counts(numbers: Sequence[float]) -> bool:
    are_whole = all(number >= 0 and not number % 1 for number in numbers)
    are_codes = len(numbers) > 3 and min(numbers) >= 1000 and len({len(f"{number:.0f}") for number in numbers}) == 1
    return (
        are_whole and not are_codes and max(numbers, default=0) > 1 and not (len(numbers) > 2 and are_labels(numbers))
    )
