"""The columns that life data may have. Those with no pattern depend on one another, and `guessing` finds them."""

from phmstudio.files.tables.meanings import Meaning
from phmstudio.fitting.records.statuses import holds_statuses

TIME_UNITS = r"hours?|hrs?|h|km|kilomet\w+|miles?|cycles?|years?|months?|weeks?|days?|landings?|rounds?|starts|minutes?"
AGE_WORDS = rf"{TIME_UNITS}|ttf|tsn|tso|tsi|csn|fh|times?|age|life|lifetime|duration|mileage|distance|runtime|^[tx]$"
NO_AGE = (
    r"date|limit|repair|down|lead|labou?r|man|wrench|outage|warranty|cost|price|per day|per year|stamp"
    r"|(model|build|manufactur\w+) year|year (of|built|made)"
)
WHEN_FITTED = r"(at|on|when|before) (instal\w*|fit|fitted|fitment|fitting)"

_THINGS = (
    "parts|pieces|items|components|assets|machines|vehicles|trucks|engines|motors|pumps|valves|bearings|devices"
    "|samples|specimens|cases|occurrences|removals"
)
LIFE_MEANINGS = (
    Meaning(
        "status",
        "Status",
        (
            r"status|state|censor\w*|cens|suspen\w+",
            "^(is |has )?(event|failed|failure|fail|breakdown|dead|observed|f per s|delta)$",
            "event|indicator|outcome",
        ),
        never=f"mode|time|age|count|number|#|date|id|{TIME_UNITS}",
        by_content=holds_statuses,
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
            TIME_UNITS,
            "ages|lives|lifetimes|csn|cso|fh|fc|mileage|distance|odometer|runtime|uptime|usage|revolutions|actuations",
            "^[tx]$",
        ),
        never=NO_AGE,
        leads=True,
        vital=True,
    ),
    Meaning(
        "count",
        "Count",
        ("^(counts?|quantity|qty|freq|frequency|n|number|units|(number|no|#) (of units|of items|in group|in state))$",),
        numeric=True,
        suspect=(
            "counts?|quantity|qty|freq|frequency|pcs|pieces|how many|at risk|population"
            f"|sample size|(number|no|#) (off|of (failures|{_THINGS}))|^((number|no|#) )?({_THINGS})$"
        ),
    ),
    *(
        Meaning(key, label, (), rare=True)
        for key, label in (
            ("installed", "Date installed"),
            ("removed", "Date removed"),
            ("date", "Date of event"),
            ("meter_installed", "Meter at install"),
            ("meter_removed", "Meter at removal"),
            ("meter", "Meter at event"),
            ("asset", "Asset"),
            ("position", "Position"),
            ("part", "Kind of part"),
            ("failures", "Failures"),
            ("suspensions", "Suspensions"),
            ("age_units", "Unit of age"),
        )
    ),
)
