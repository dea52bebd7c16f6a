"""The columns that a parts list may have, and the defaults that stand in for them."""

from dataclasses import replace

from phmstudio.files.tables.cells import HOURS_IN
from phmstudio.files.tables.meanings import SHARES, ColumnUnit, Meaning
from phmstudio.files.tables.numbers import UNITS
from phmstudio.model.fields import FRACTION, POSITIVE, Form, Limits, Spec, Unit, specs
from phmstudio.model.inputs.components import Component
from phmstudio.model.inputs.spares import Inventory
from phmstudio.model.inputs.values import SHAPE_LIMITS
from phmstudio.model.project import HOURS_PER_DAY, HOURS_PER_YEAR

_H = f"(?:{UNITS['hours']})"
_MILLION, _THOUSAND = r"(?:millions?|mio|m|1e\+?0?6|10\^6|10⁶|1 ?000 ?000)", r"(?:thousands?|k|1 ?000s?|000s|1e3|10\^3)"
_HOURS = {
    name: ColumnUnit(f"(calendar )?({UNITS[name]})" if hours > 1 else UNITS[name], hours)
    for name, hours in HOURS_IN.items()
}
_DAYS = {name: ColumnUnit(unit.pattern, unit.factor / HOURS_PER_DAY) for name, unit in _HOURS.items()}
_LIVES = {name: unit for name, unit in _HOURS.items() if name != "minutes"} | {
    "thousand-hours": ColumnUnit(f"(x ?)?{_THOUSAND} ?{_H}", 1e3),
    "million-hours": ColumnUnit(f"(x ?)?{_MILLION} ?{_H}", 1e6),
}
HOURS_PER = {
    unit: Spec(
        f"One {unit.removesuffix('s')} is",
        f"The hours that the asset runs, divided by the {unit} that a part makes in that time.",
        Form.NUMBER,
        Unit.OPERATING_HOURS,
        POSITIVE,
    )
    for unit in ("starts", "cycles", "landings")
}
_AGES = _LIVES | {unit: ColumnUnit(UNITS[unit], 1) for unit in HOURS_PER}  # `clocks` makes hours of the counts
_RATES = {
    "per-hour": ColumnUnit(f"(1 )?per {_H}", 1),
    "per-thousand-hours": ColumnUnit(f"per {_THOUSAND} ?{_H}", 1e-3),
    "per-million-hours": ColumnUnit(f"fpmh|per {_MILLION} ?{_H}", 1e-6),
    "fit": ColumnUnit(rf"fits?|per (billion|1e\+?0?9|10\^9|10⁹|1 ?000 ?000 ?000) {_H}", 1e-9),
    "per-year": ColumnUnit(f"(1 )?per ({UNITS['years']})", 1 / HOURS_PER_YEAR),
}
_FILLER = "in|of|to|op|operating|flight|flying|mean|average|avg|predicted|observed|estimated|unit|part|time"
OF_ALL = "total|extended|ext|system|sum"  # of all of a part's sockets together
_LIFE_WORDS = "mtbf|mttf|mtbur|mtbr|time between failures?|mean life"
_RATE_WORDS = "failure rate|fail rate|lambda|λ ?p?"
_RATE_FILLER = f"{_RATE_WORDS}|failures|f|item|mode|modal|rate|λ ?m|{_FILLER}"
LIMIT_WORDS = (
    "life limit(ed)?|limited life|(service|safe|retirement|design|useful) life|hard ?time|tbo|time between overhauls?"
    "|(overhaul|replacement|discard|retirement|change) (interval|life|age|period)|replace (every|at|after)|llp?"
    "|(pm|maintenance|service) interval|calendar (life|limit)"
)
INSPECTION_WORDS = (
    r"^(?!.*\b(date|last|next|due|costs?|time|duration|by|type|method)\b).*\b(insp|inspect(ed|ions?)?|check interval)"
)
_INSPECTION = "insp|inspect(ed|ions?)?"
_P_F = "p f( interval)?|pf interval|defect shows( for)?"
REQUIRED_WORDS = "((min|minimum|no|number|units) )?(required|needed)( to (operate|run))?"
_SCALE_WORDS = "weibull (scale|eta|alpha)|characteristic life|scale parameter|η"
_PLANNED = "scheduled|sched|planned|preventive|preventative|pm"
_MONITOR = "monitor|monitoring|sensors?|phm|hums|cbm"
_COVERED = f"({_MONITOR})( covered| monitored| fitted)?|(covered|monitored) by ({_MONITOR})"
_TURNAROUND = "turn ?around|r?tat|repair (cycle|lead)"
_WARNING = "warning|prognostic (distance|horizon)"
_COST, _YEARLY = "costs?|price", "annual|yearly|per (year|yr|annum)"
_NOT_MONEY = "cent(re|er)|code|account|date|%|ratio|factor|index"
_NOT_PRICE = (
    "repair|downtime|labou?r|shipping|freight|transport|holding|carrying|storage|disposal|install(ation)?|overhaul"
    f"|maintenance|inspection|{_YEARLY}|per (fh|{_H})|{_NOT_MONEY}"
)


def _number(key: str, label: str, *patterns: str, never: str = "$^", rare: bool = True) -> Meaning:
    return Meaning(key, label, patterns, never, vital=True, numeric=True, rare=rare)


def _measure(meaning: Meaning, units: dict[str, ColumnUnit], usual: str, filler: str = "$^") -> Meaning:
    return replace(meaning, units=units, usual_unit=usual, filler=f"{filler}|{_FILLER}")


def _both(first: str, second: str) -> str:
    return f"({first}) (.* )?({second})|({second}) (.* )?({first})"


def _interval(key: str, label: str, words: str, *patterns: str) -> Meaning:
    never = f"{_COST}|date|%|shelf|storage|remaining"
    return _measure(_number(key, label, *patterns, never=never), _AGES, "hours", f"{words}|interval")


# A task may have two columns, such as one in hours and one in years. Whichever comes first applies.
INTERVALS = {"limit": ("limit", "second_limit"), "inspection": ("inspection", "second_inspection")}
_LIMIT_FILLER = f"{LIMIT_WORDS}|life|limit|mandatory"
_INSPECTION_FILLER = f"{_INSPECTION}|check|period|every|between|scheduled"

# Columns are claimed in this order, so "Planned repair time" is gone before "repair time" is looked for.
PART_MEANINGS = (
    _measure(
        _number("mtbf", "MTBF", _LIFE_WORDS, never=OF_ALL, rare=False), _AGES, "hours", f"{_LIFE_WORDS}|{OF_ALL}|life"
    ),
    _measure(
        _number("mode_rate", "Mode's rate", "(mode|modal) (failure rate|rate|lambda|λ|fpmh)|λ ?m"),
        _RATES,
        "",
        _RATE_FILLER,
    ),
    _measure(
        _number("rate", "Failure rate", f"{_RATE_WORDS}|fpmh|fits?|failures per", never=OF_ALL, rare=False),
        _RATES,
        "",
        f"{_RATE_FILLER}|{OF_ALL}",
    ),
    # This is never guessed: `unread` asks, as a list seldom says whether its MTBF allows for it.
    _measure(_number("duty", "Duty cycle"), SHARES, ""),
    # `unread` asks about looser words, such as "design life", which may be no rule at all.
    _interval("limit", "Life limit", _LIMIT_FILLER, "life limit|(safe|retirement) life|hard ?time|calendar limit"),
    _interval("second_limit", "Second life limit", _LIMIT_FILLER),
    _measure(_number("p_f", "P-F interval", _P_F), _AGES, "hours", _P_F),
    _interval(
        "inspection",
        "Inspection interval",
        _INSPECTION_FILLER,
        f"({_INSPECTION}) (interval|period|every)|between inspections",
    ),
    _interval("second_inspection", "Second inspection interval", _INSPECTION_FILLER),
    _measure(
        _number("inspection_detection", "Inspection finds", _both(_INSPECTION, "detection|pod|finds")), SHARES, ""
    ),
    _number("inspection_cost", "Inspection cost", _both(_INSPECTION, _COST), never=f"{OF_ALL}|{_YEARLY}|{_NOT_MONEY}"),
    _measure(
        _number("inspection_time", "Inspection time", f"({_INSPECTION}) (time|duration|downtime)"),
        _HOURS,
        "hours",
        f"{_INSPECTION}|duration|downtime",
    ),
    _number(
        "shape",
        "Weibull shape",
        "weibull (shape|beta|slope|β|b|k)|shape (parameter|factor|β|beta)|(beta|β) shape|^(shape|beta|β|weibull)$",
    ),
    _measure(
        _number("scale", "Weibull scale", _SCALE_WORDS, f"^scale( {_H})?$"),
        _AGES,
        "hours",
        f"{_SCALE_WORDS}|weibull|scale|eta|life",
    ),
    _measure(
        replace(
            _number(
                "ratio", "Mode's ratio", "(mode|failure) (ratio|share|fraction|distribution|%|percent(age)?)|fmr|fmd"
            ),
            suspect="% of failures",
        ),
        SHARES,
        "",
    ),
    Meaning(
        "mode",
        "Failure mode",
        ("(failure|fault) modes?", "^(modes?|mode name|faults?|failure)$|(failure|fault) (description|type|mechanism)"),
        "id|no|#|number|code|effects?|(?<!and )causes?|ratio|criticality",
        rare=True,
    ),
    _measure(
        _number("warning", "Warning", _WARNING, never="code|light|level|limit|threshold"),
        _HOURS,
        "hours",
        f"{_WARNING}|{_P_F}|{_MONITOR}|lead|advance",
    ),
    _measure(
        _number(
            "detection",
            "Detection",
            "detection (probability|prob|rate|%|coverage)|(probability|prob|chance) of detection|pod",
            f"({_MONITOR}) (coverage|detection)",
        ),
        SHARES,
        "",
    ),
    _measure(
        _number("false_alarms", "False alarms", "false alarms?", never=f"{_COST}|time|%"),
        _RATES,
        "",
        "false|alarms?|rate",
    ),
    _number("monitor_annual", "Monitor upkeep", _both(_MONITOR, f"{_YEARLY}|upkeep|support")),
    _number(
        "monitor_development", "Monitor development", _both(_MONITOR, "development|nre|non ?recurring"), never="time"
    ),
    _number("monitor_hardware", "Monitor hardware", _both(_MONITOR, f"{_COST}|hardware"), never=_NOT_MONEY),
    Meaning(
        "monitored",
        "Monitored",
        (f"^(monitored|monitorable|detectable|{_COVERED})( y per n)?$",),
        rare=True,
    ),
    _number("planned_downtime_cost", "Planned downtime cost", f"({_PLANNED}) down ?time (cost|rate)"),
    _number("downtime_cost", "Downtime cost", "down ?time (cost|rate)|cost of down ?time", never=f"{OF_ALL}|{_YEARLY}"),
    _number("planned_cost", "Planned cost", _both(_PLANNED, _COST), never=f"{OF_ALL}|{_YEARLY}|{_NOT_MONEY}"),
    _measure(
        _number(
            "planned_time",
            "Planned time",
            f"({_PLANNED}) (.* )?(time|mttr|duration|downtime|{_H})|mttr ({_PLANNED})|mpmt",
            never="interval|every|frequency|life|between|due|delivery|lead|operating|flight|flying|per",
        ),
        _HOURS,
        "hours",
        f"{_PLANNED}|mttr|mpmt|duration|downtime|maintenance|repair|replace|replacement|removal|work|task",
    ),
    _measure(
        _number("turnaround", "Turnaround", _TURNAROUND), _DAYS, "days", f"{_TURNAROUND}|repair|depot|shop|calendar"
    ),
    _number(
        "repair_cost",
        "Repair cost",
        f"(repair|depot|shop visit) ({_COST})|({_COST}) (of|per|to) repair",
        never=f"{OF_ALL}|{_YEARLY}|per (fh|{_H})|{_NOT_MONEY}",
    ),
    _measure(_number("condemned", "Condemned", "condemn(ed|ation)?|(scrap|ber) (rate|%)"), SHARES, ""),
    _number("labour_cost", "Labour cost", "labou?r costs?", never=f"{OF_ALL}|{_YEARLY}|per {_H}|rate|{_NOT_MONEY}"),
    _number(
        "failure_cost",
        "Cost of a failure",
        "(failure|unscheduled|unplanned|corrective|event) (maintenance |event )?cost|cost (of|per) (a )?failure",
        "secondary damage",
        never=f"{OF_ALL}|{_YEARLY}",
    ),
    _measure(
        replace(
            _number(
                "repair",
                "Repair time",
                "mttr|(repair|replace|replacement|unscheduled|corrective) (time|hours|h)|time to (repair|replace)",
                rare=False,
            ),
            suspect=f"^(mean )?(down ?time|mdt|maintenance time)( {_H})?$",
        ),
        _HOURS,
        "hours",
        "mttr|repair|replace|replacement|unscheduled|corrective|down ?time|mdt|maintenance",
    ),
    _measure(
        _number("lead", "Lead time", "lead|leadtime|delivery", never="date", rare=False),
        _DAYS,
        "days",
        "lead|leadtime|delivery|procurement|purchase|supplier|calendar",
    ),
    replace(
        _number("price", "Price", "unit (price|cost)", "price|cost", never=f"{OF_ALL}|{_NOT_PRICE}", rare=False),
        suspect=f"({OF_ALL}) (price|cost)|^(unit )?value( \\w{{3}})?$",
    ),
    Meaning("currency", "Currency", ("currency|ccy|^curr?$",), rare=True),
    replace(
        _number(
            "stock",
            "Stock on hand",
            "on hand|in stock|^(current |initial )?(stock|spares|inventory)"
            "( (level|qty|quantity|held|holding|count))?$",
            "spares? (qty|quantity|available|owned|pool)|pool size|soh (qty|quantity)|qoh"
            "|(qty|quantity|no|number) (of )?(spares|stock)",
            never="value|min|minimum|max|maximum|date|days|%|percent|pct|threshold",
        ),
        suspect="^soh$",
    ),  # stock on hand, or state of health
    _number("required", "Required", f"^{REQUIRED_WORDS}$"),
    replace(
        _number(
            "quantity",
            "Quantity",
            "quantity|qty|qpa|qpei",
            "^(count|installed|sockets)$|(#|no|number) (in|per|installed|fitted)",
            never="spares?|order|ordered|reorder|stock|hand|failures?|failed|removals?|removed|secondary|pack",
            rare=False,
        ),
        suspect="^(units|pcs|pieces|fitted|population|(no|number) off|(units )?per (aircraft|asset|vehicle))$",
    ),
    Meaning("level", "Indenture level", ("indenture|^(bom )?(level|lvl)$",), numeric=True, rare=True),
    Meaning("parent", "Parent", ("parent|nha|next higher( assembly)?|part of",), rare=True),
    Meaning("subgroup", "Subgroup", ("^sub ?(group|system)$",), rare=True),
    Meaning("group", "Group", ("^(group|system|category)$",), rare=True),
    Meaning(
        "name",
        "Name",
        (
            "name|nomenclature",
            "^(sub ?assembly|component|lru|part|equipment)$",
            "^assembly$",
            "description",
            "item|part|component",
        ),
        "vendor|supplier|manufacturer|maker|oem|owner|file|sheet|effects?|causes?|function",
        leads=True,
    ),
    Meaning(
        "number",
        "Part number",
        ("(part|item) (no|number|#|id)|^(pn|p per n)$", "^(wbs|lcn|id|item|no|#|ref)$"),
        rare=True,
    ),
)


def _money(label: str, meaning: str, unit: Unit = Unit.MONEY, blank: str = "") -> Spec:
    return Spec(label, meaning, Form.NUMBER, unit, blank=blank)


# What stands in for a missing column or an empty cell.
DEFAULTS = {
    "downtime_cost": _money("Downtime cost", "What an hour out of service costs after a failure.", Unit.MONEY_PER_HOUR),
    "planned_downtime_cost": _money(
        "Planned downtime cost",
        "What an hour of planned work costs: 0 if it is done when the asset is idle anyway.",
        Unit.MONEY_PER_HOUR,
    ),
    "planned_time_share": Spec(
        "Planned time",
        "How long a planned replacement takes, as a share of the time after a failure.",
        Form.NUMBER,
        Unit.SHARE,
        Limits(0, 10),
        blank="100%",
    ),
    "failure_cost": _money(
        "Cost of a failure", "What only a failure costs, besides downtime: damage, a lost mission.", blank="0"
    ),
    "price": _money("Price", "Of one unit."),
    "repair": Spec("Repair time", "Downtime to replace a unit.", Form.NUMBER, Unit.HOURS),
    "quantity": specs(Component)["quantity"],
    "mtbf": Spec(
        "MTBF", "With none, such rows are left out.", Form.NUMBER, Unit.OPERATING_HOURS, POSITIVE, blank="leave out"
    ),
    "lead": Spec("Lead time", "With none, spares are bought as needed.", Form.NUMBER, Unit.DAYS, blank="no wait"),
    "spares": specs(Inventory)["initial"],
    "turnaround": Spec("Turnaround", "For a part that has a repair cost.", Form.NUMBER, Unit.DAYS),
    "repair_cost": _money("Repair cost", "At the depot, for a part that has a turnaround."),
    "p_f": Spec(
        "P-F interval",
        "How long a defect shows before it fails. Inspections can find it only then, and no monitor warns sooner.",
        Form.NUMBER,
        Unit.OPERATING_HOURS,
        POSITIVE,
        blank="made up",
    ),
    "inspection_detection": Spec(
        "Inspection finds", "The chance that one look finds a defect.", Form.NUMBER, Unit.SHARE, FRACTION
    ),
    "inspection_time": Spec("Inspection time", "Downtime for each look.", Form.NUMBER, Unit.HOURS, blank="0"),
    "inspection_cost": _money("Inspection cost", "For each look, besides downtime.", blank="0"),
    "warning": Spec("Warning", "How long before a failure a monitor warns.", Form.NUMBER, Unit.OPERATING_HOURS),
    "detection": Spec("Detection", "The share of failures that it warns of.", Form.NUMBER, Unit.SHARE, FRACTION),
    "monitor_development": _money("Monitor development", "For one kind of part, paid once for the whole fleet."),
    "monitor_hardware": _money("Monitor hardware", "For each position."),
    "monitor_annual": _money("Monitor upkeep", "For each position.", Unit.MONEY_PER_YEAR),
}
USUAL_DEFAULTS = {"quantity": 1.0, "spares": 1.0, "downtime_cost": 0.0}
MONITOR_COSTS = ("monitor_development", "monitor_hardware", "monitor_annual")
MONITORING = ("warning", "detection", "false_alarms", *MONITOR_COSTS)
INSPECTING = ("p_f", "inspection_detection", "inspection_time", "inspection_cost")
PLANNED = ("planned_time", "planned_time_share", "planned_cost", "planned_downtime_cost", "failure_cost")
MONEY = (
    *("price", "repair_cost", "labour_cost", "failure_cost", "planned_cost", "inspection_cost"),
    *("downtime_cost", "planned_downtime_cost", *MONITOR_COSTS),
)
_LIMITS = {
    "shape": Spec("", "", Form.NUMBER, limits=SHAPE_LIMITS),
    "scale": DEFAULTS["mtbf"],
    "duty": Spec("", "", Form.NUMBER, Unit.SHARE, Limits(0.0001, 1)),
    **{key: DEFAULTS["mtbf"] for keys in INTERVALS.values() for key in keys},
    "required": specs(Component)["required"],
    "stock": DEFAULTS["spares"],
    "condemned": DEFAULTS["detection"],
    "ratio": DEFAULTS["detection"],
}


def limits_of(key: str) -> Spec:
    return _LIMITS.get(key) or DEFAULTS.get(key) or DEFAULTS["repair"]
