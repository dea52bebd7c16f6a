"""This module defines a fleet: assets that share spares and crews, and the schedule on which they work."""

from typing import Annotated, Literal, TypeAlias

from phmstudio.model.fields import (
    POSITIVE,
    Count,
    Form,
    Limits,
    Needs,
    Node,
    Number,
    Spec,
    Text,
    Unit,
    kind_discriminator,
    tag,
)
from phmstudio.model.inputs.values import Value


class Continuous(Node):
    """Operating hours build up evenly whenever an asset is up."""

    title = "Continuous"
    kind: Literal["continuous"] = "continuous"


class Window(Node):
    """Each day has a maintenance-free operating period, and then a maintenance slot."""

    title = "Operating window"
    kind: Literal["window"] = "window"
    operating_hours: Annotated[
        Number,
        Spec(
            "Operating period",
            "From the start of each day; the rest of the day is the slot.",
            Form.NUMBER,
            Unit.HOURS_PER_DAY,
            Limits(0.01, 24),
        ),
    ]


class Sorties(Node):
    """Assets are tasked, prepared, flown and turned round, and otherwise stand by. Units age only in flight."""

    title = "Sorties"
    kind: Literal["sorties"] = "sorties"
    tasking_hours: Annotated[
        tuple[Number, ...],
        Spec(
            "Taskings at",
            "The hours of each day at which sorties are called for.",
            Form.NUMBERS,
            Unit.HOURS,
            Limits(0, 23.99),
        ),
    ] = (6.0,)
    assets_per_tasking: Annotated[
        Count | None,
        Spec(
            "Sorties each time",
            "Those that have stood by longest go.",
            Form.COUNT,
            Unit.ASSETS,
            Limits(1, 1e9),
            blank="all",
        ),
    ] = None
    launch_window_hours: Annotated[
        Number, Spec("Launch window", "A sortie is lost if no asset is ready within this.", Form.NUMBER, Unit.HOURS)
    ] = 0.0
    preparation_hours: Annotated[
        Value, Spec("Preparation", "Before each flight; the asset counts as up.", Form.VALUE, Unit.HOURS)
    ] = 0.0
    flight_hours: Annotated[
        Value,
        Spec("Flight", "With engines running. A failure in flight ends the mission.", Form.VALUE, Unit.HOURS, POSITIVE),
    ]
    turnaround_hours: Annotated[
        Value,
        Spec("Turnaround", "After each flight and its maintenance; the asset counts as up.", Form.VALUE, Unit.HOURS),
    ] = 0.0
    lost_sortie_cost: Annotated[
        Value,
        Spec(
            "Cost of a lost sortie",
            "For each that is not flown, or is cut short. Like downtime, it is not cash.",
            Form.VALUE,
            Unit.MONEY,
        ),
    ] = 0.0

    def daily_sorties(self, assets: int) -> float:
        """Return the sorties that are tasked of each asset in a day."""
        return len(self.tasking_hours) * (self.assets_per_tasking or assets) / assets


Schedule: TypeAlias = Annotated[
    Annotated[Continuous, tag("kind", "continuous")]
    | Annotated[Window, tag("kind", "window")]
    | Annotated[Sorties, tag("kind", "sorties")],
    kind_discriminator("continuous"),
]
SCHEDULES: tuple[type[Schedule], ...] = (Continuous, Window, Sorties)
_SCHEDULES_THAT_MEET = {
    Needs.PAUSES: (Window, Sorties),
    Needs.WINDOW: (Window,),
    Needs.YEARLY_USE: (Continuous, Window),
    Needs.SORTIES: (Sorties,),
}


class Shift(Node):
    start_hour: Annotated[
        Number, Spec("Starts at", "The hour of the day: 7.5 is 07:30.", Form.NUMBER, Unit.HOURS, Limits(0, 23.99))
    ]
    hours: Annotated[
        Number,
        Spec("Length", "Work pauses for the rest of the day.", Form.NUMBER, Unit.HOURS_PER_DAY, Limits(0.01, 24)),
    ]
    days_per_week: Annotated[
        Count, Spec("Days a week", "The support life starts on the first of them.", Form.COUNT, Unit.DAYS, Limits(1, 7))
    ] = 7


class Site(Node):
    id: Annotated[Text, Spec("Identifier", "Names it in scripts.", Form.ID)]
    name: Annotated[Text, Spec("Name", "What this base or plant is called.", Form.NAME)]
    crews: Annotated[
        Count | None,
        Spec(
            "Crews",
            "They work only on the assets at this site.",
            Form.COUNT,
            Unit.CREWS,
            Limits(1, 1e9),
            blank="as set for the fleet",
        ),
    ] = None
    shipping_days: Annotated[Value, Spec("Shipping", "For a spare to come from the depot.", Form.VALUE, Unit.DAYS)] = (
        0.0
    )


class Fleet(Node):
    crews: Annotated[
        Count | None,
        Spec(
            "Crews",
            "A job takes one, once its spare is in hand. With sites, this is the number at each.",
            Form.COUNT,
            Unit.CREWS,
            Limits(1, 1e9),
            blank="unlimited",
        ),
    ] = None
    crew_cost_per_year: Annotated[
        Value,
        Spec(
            "Crew cost",
            "For each crew, paid at the end of each year.",
            Form.VALUE,
            Unit.MONEY_PER_YEAR,
            needs=Needs.CREWS,
            drawn_once=True,
        ),
    ] = 0.0
    administrative_delay_hours: Annotated[
        Value,
        Spec("Administrative delay", "After a failure, before anything is done about it.", Form.VALUE, Unit.HOURS),
    ] = 0.0
    schedule: Annotated[Schedule, Spec("Schedule", "When the assets work.")] = Continuous.default()
    shift: Annotated[Shift | None, Spec("Shift", "When the crews work. Without one, they work round the clock.")] = None
    cannibalise_hours: Annotated[
        Value | None,
        Spec(
            "Cannibalising",
            "The extra work of taking a unit from an asset that is down anyway, to return another to service.",
            Form.VALUE,
            Unit.HOURS,
            blank="never",
        ),
    ] = None
    sites: Annotated[
        tuple[Site, ...], Spec("Sites", "Bases with their own crews and stock, supplied by one depot.")
    ] = ()

    @property
    def crews_by_site(self) -> list[int | None]:
        """Return each site's crews, where None is unlimited. A fleet with no sites counts as one."""
        return [site.crews or self.crews for site in self.sites] or [self.crews]

    @property
    def total_crews(self) -> int | None:
        """Return the crews of all sites, or None if any site's are unlimited."""
        crews = self.crews_by_site
        return None if None in crews else sum(count or 0 for count in crews)

    def has(self, needs: Needs) -> bool:
        if needs in (Needs.CREWS, Needs.SITES):
            return bool(self.total_crews if needs is Needs.CREWS else self.sites)
        return isinstance(self.schedule, _SCHEDULES_THAT_MEET.get(needs, SCHEDULES))


class RoutineInspection(Node):
    hours: Annotated[
        Value, Spec("Inspection time", "The asset is down meanwhile; 0 for none.", Form.VALUE, Unit.HOURS)
    ] = 0.0
    cost: Annotated[Value, Spec("Inspection cost", "Labour and materials for each one.", Form.VALUE, Unit.MONEY)] = 0.0
    downtime_cost_per_hour: Annotated[
        Value, Spec("Downtime cost", "What an hour of it costs besides.", Form.VALUE, Unit.MONEY_PER_HOUR)
    ] = 0.0
