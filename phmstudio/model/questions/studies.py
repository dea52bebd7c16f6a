"""Studies are saved questions about what to choose. They name inputs by dotted path, and may outlive what they name.

A kind of study is a `BaseStudy` here, and a member of `Study`. The modules named after its `kind` in `studies` and in
`present.studies` run it and show it. Its command, its page in the window and its reference follow from its fields.
"""

from collections.abc import Iterator
from typing import Annotated, ClassVar, Literal, TypeAlias, cast

from pydantic import Field

from phmstudio.model.faults import Fault
from phmstudio.model.fields import (
    ANY,
    POSITIVE,
    Count,
    Flag,
    Form,
    Limits,
    Node,
    Number,
    Spec,
    Text,
    Unit,
    groups_in,
    kind_discriminator,
    operating_hours_spec,
    share_spec,
    tag,
)
from phmstudio.model.inputs.policies import Replay
from phmstudio.model.inputs.values import Value
from phmstudio.model.questions.question import BaseStudy as BaseStudy
from phmstudio.model.questions.question import ProjectView as ProjectView
from phmstudio.model.questions.selection import Select
from phmstudio.model.questions.size_study import Size

AVAILABILITY = Limits(0, 1, excludes_low=True)
MOST_POINTS = 10_000
_OF_ANOTHER_STRATEGY = "belongs to another strategy, so it changes nothing in this one"


class Range(Node):
    path: Annotated[Text, Spec("Input", "The number to vary.", Form.INPUT)]
    low: Annotated[Number, Spec("From", "The lowest value to try.", Form.NUMBER, limits=ANY)]
    high: Annotated[Number, Spec("To", "The highest value to try.", Form.NUMBER, limits=ANY)]


class Steps(Range):
    points: Annotated[
        Count, Spec("Points", "How many values, evenly spaced.", Form.COUNT, Unit.POINTS, Limits(2, 1000))
    ] = 21
    values: Annotated[
        tuple[Number, ...],
        Spec("Or these values", "If any are listed, they are tried instead.", Form.NUMBERS, limits=ANY),
    ] = ()


class Sweep(BaseStudy):
    """Shows how the results change with one input, or with two."""

    title = "What if an input changes?"
    term = "Sweep"
    kind: Literal["sweep"] = "sweep"
    metric: Annotated[Text, Spec("Metric", "What the answer is about; the others can be plotted too.", Form.METRIC)] = (
        "life_cycle_cost"
    )
    vary: Annotated[Steps, Spec("Vary", "Every point uses the same simulations.")]
    second: Annotated[Steps | None, Spec("Second input", "Makes a heat map, or a family of curves.", flag="--vary")] = (
        None
    )

    def faults(self, project: ProjectView) -> Iterator[Fault]:
        if not self.second:
            return
        if self.second.path == self.vary.path:
            yield Fault(("second", "path"), "must differ from the first input")
        first, second = (len(steps.values) or steps.points for steps in (self.vary, self.second))
        if first * second > MOST_POINTS:
            yield Fault(("second", "points"), f"{first} × {second} is more than {MOST_POINTS:,} points")


class Optimize(BaseStudy):
    """Finds the settings with the least life cycle cost."""

    title = "Which settings are best?"
    term = "Optimise"
    kind: Literal["optimize"] = "optimize"
    strategy: Annotated[Text | None, Spec("Strategy", "Which one to tune.", Form.STRATEGY, blank="every strategy")] = (
        None
    )
    availability_floor: Annotated[
        Number | None,
        share_spec("Availability floor", "The least mean availability to accept.", blank="none", flag="--availability"),
    ] = None
    spares: Annotated[
        Flag,
        Spec(
            "Optimise spares too",
            "The initial spares, reorder point and order quantity of each inventory. The baseline's are tuned too.",
            Form.FLAG,
        ),
    ] = False
    vary: Annotated[
        tuple[Range, ...],
        Spec("Ranges", "With none, each policy's interval, distance or margin is searched over its useful range."),
    ] = ()

    def faults(self, project: ProjectView) -> Iterator[Fault]:
        for position, span in enumerate(self.vary):
            owner, place = project.owner_of(span.path), ("vary", str(position), "path")
            if self.strategy and owner not in (None, self.strategy):
                yield Fault(place, _OF_ANOTHER_STRATEGY)
            elif not self.strategy and owner is None:
                yield Fault(place, "is shared by all strategies, so choose the one strategy to tune it for")
            elif span.path in [earlier.path for earlier in self.vary[:position]]:
                yield Fault(place, "is listed twice")


class BreakEven(BaseStudy):
    """Finds the highest price at which a strategy still pays, or the limit of any other input."""

    title = "What is the most it may cost?"
    detection_title: ClassVar[str] = "How good must detection be?"
    term = "Break-even"
    kind: Literal["break_even"] = "break_even"
    strategy: Annotated[Text, Spec("Strategy", "Whose ROI, against its rival.", Form.STRATEGY)]
    target_roi: Annotated[
        Number,
        Spec(
            "Target ROI",
            "Mean savings ÷ mean extra investment. At 0 the investment is just repaid.",
            Form.NUMBER,
            limits=ANY,
            flag="--target",
        ),
    ] = 0.0
    vary: Annotated[Range, Spec("Vary", "The input, and the range in which to look.")]

    def faults(self, project: ProjectView) -> Iterator[Fault]:
        yield from project.baseline_faults(self.strategy)
        if project.owner_of(self.vary.path) not in (None, self.strategy, project.baseline_id):
            yield Fault(("vary", "path"), _OF_ANOTHER_STRATEGY)


class Require(BaseStudy):
    """Finds, in each simulation, how good an input must be to meet an availability contract."""

    title = "What does the contract need?"
    term = "Design for availability"
    has_rival = False
    kind: Literal["require"] = "require"
    availability: Annotated[
        Value,
        Spec(
            "Required availability",
            "Of one asset or, in a fleet, of the fleet as a whole.",
            Form.VALUE,
            Unit.SHARE,
            AVAILABILITY,
            drawn_once=True,
        ),
    ]
    contract_period_years: Annotated[
        Number | None,
        Spec(
            "Judged every",
            "Left empty, availability since the start of life must hold at all times.",
            Form.NUMBER,
            Unit.YEARS,
            Limits(0.01, 1000),
            blank="always",
            flag="--period",
        ),
    ] = None
    judged: Annotated[
        Literal["cumulative", "each_period"],
        Spec(
            "Counted",
            "With a period: whether each stands alone, or earlier good periods make up for a bad one.",
            Form.CHOICE,
            choices=(("each_period", "Within each period"), ("cumulative", "From the start of life")),
        ),
    ] = "cumulative"
    solve: Annotated[
        Text, Spec("Solve for", "A time to failure, or any input that moves availability one way.", Form.INPUT)
    ]
    low: Annotated[
        Number | None,
        Spec("From", "The lowest value to try.", Form.NUMBER, limits=ANY, blank="automatic", flag="--range"),
    ] = None
    high: Annotated[
        Number | None,
        Spec("To", "The highest value to try.", Form.NUMBER, limits=ANY, blank="automatic", flag="--range"),
    ] = None
    strategy: Annotated[
        Text | None, Spec("Strategy", "The baseline is solved too, to compare.", Form.STRATEGY, blank="every strategy")
    ] = None
    confidence: Annotated[
        Number, share_spec("Confidence", "The share of simulations in which the answer must do.", limits=AVAILABILITY)
    ] = 0.9
    across: Annotated[
        Steps | None,
        Spec("Repeat across", "Solves again at each value of another input, such as the warning time."),
    ] = None

    @property
    def judges_each_period(self) -> bool:
        return self.judged == "each_period" and self.contract_period_years is not None

    def faults(self, project: ProjectView) -> Iterator[Fault]:
        if self.across and f"{self.across.path}.".startswith(f"{self.solve}."):
            yield Fault(("across", "path"), "must differ from the input that is solved for")
        if self.strategy and project.owner_of(self.solve) not in (None, self.strategy):
            yield Fault(("solve",), _OF_ANOTHER_STRATEGY)


class InefficiencyParts(Node):
    missed_failures: Annotated[
        Number, share_spec("Missed failures", "Covered failures that come before their warning.")
    ] = 0.0
    false_alarms: Annotated[Number, share_spec("False alarms", "As a share of the covered failures.")] = 0.0
    monitor_failures: Annotated[Number, share_spec("Monitor failures", "As a share of the covered failures.")] = 0.0


class ComponentAllocation(Node):
    weight: Annotated[Number, Spec("Weight", "Its part of the improvement, relative to the others.", Form.NUMBER)] = 1.0
    estimated_coverage: Annotated[
        Number, share_spec("Estimated coverage", "What the technology might cover.", flag="--estimate")
    ] = 0.0
    probability_of_success: Annotated[
        Number, share_spec("Chance of success", "That the estimate is achieved.", flag="--success")
    ] = 1.0
    inefficiency: Annotated[
        Number | None,
        share_spec(
            "Inefficiency", "If it differs from the system's.", blank="system's", flag="--component-inefficiency"
        ),
    ] = None
    feasible_coverage: Annotated[
        Number, share_spec("Feasible coverage", "An allocation above this is flagged.", flag="--feasible")
    ] = 1.0


class Improvement(Node):
    """A rise in the mean time between critical failures (MTBCF)."""

    title = "MTBCF gain"
    kind: Literal["improvement"] = "improvement"
    improvement: Annotated[Number, share_spec("Gain", "Over the present MTBCF.", limits=Limits(0, 1000))] = 0.15


class Mtbcf(Node):
    """A mean time between critical failures to reach."""

    title = "MTBCF"
    kind: Literal["mtbcf"] = "mtbcf"
    mtbcf_hours: Annotated[
        Number, operating_hours_spec("MTBCF", "Of the whole asset.", limits=POSITIVE, flag="--mtbcf")
    ]


class CriticalAvailability(Node):
    """The share of the operating period that is not lost to critical failures."""

    title = "Critical availability"
    kind: Literal["critical_availability"] = "critical_availability"
    critical_availability: Annotated[
        Number,
        share_spec(
            "Critical availability",
            "1 − mean downtime ÷ MTBCF × the share of the operating period spent running.",
            flag="--critical-availability --availability",
        ),
    ]


Goal: TypeAlias = Annotated[
    Annotated[Improvement, tag("kind", "improvement")]
    | Annotated[Mtbcf, tag("kind", "mtbcf")]
    | Annotated[CriticalAvailability, tag("kind", "critical_availability")],
    kind_discriminator("improvement"),
]
GOALS: tuple[type[Goal], ...] = (Improvement, Mtbcf, CriticalAvailability)


class Allocate(BaseStudy):
    """Turns a goal for the asset into the share of each part's failures that PHM must cover."""

    title = "How much must PHM cover?"
    term = "PHM requirement allocation"
    simulates = False
    has_rival = False
    kind: Literal["allocate"] = "allocate"
    goal: Annotated[Goal, Spec("Goal", "What the asset must achieve.")] = Improvement.default()
    mean_downtime_hours: Annotated[
        Number | None,
        Spec(
            "Mean downtime",
            "For a critical failure. Left empty, it comes from the parts' work after a failure.",
            Form.NUMBER,
            Unit.HOURS,
            POSITIVE,
            blank="project's",
            flag="--mean-downtime",
        ),
    ] = None
    inefficiency: Annotated[
        Number,
        share_spec(
            "Inefficiency", "Missed failures, false alarms and monitor failures, as a share of covered failures."
        ),
    ] = 0.05
    parts: Annotated[
        InefficiencyParts | None, Spec("Inefficiency by cause", "Their sum replaces the inefficiency.")
    ] = None
    method: Annotated[
        Literal["equal_weight", "equal_coverage", "weights", "likely_coverage"],
        Spec(
            "Method",
            "How the improvement is shared among the parts.",
            Form.CHOICE,
            choices=(
                ("equal_weight", "Equal weighting"),
                ("equal_coverage", "Equal coverage"),
                ("weights", "My own weights"),
                ("likely_coverage", "Likely coverage"),
            ),
        ),
    ] = "equal_coverage"
    warning_hours: Annotated[
        Number, operating_hours_spec("Warning time", "How far ahead a strategy made from this acts.", limits=POSITIVE)
    ] = 24.0
    components: Annotated[
        dict[Text, ComponentAllocation], Spec("By part", "What the method needs to know of each.")
    ] = Field(default={})

    def faults(self, project: ProjectView) -> Iterator[Fault]:
        known = {component.id for component in project.value_at(("components",))}
        for name in sorted(self.components.keys() - known):
            yield Fault(("components", name), f'there is no part "{name}"')


class Sensitivity(BaseStudy):
    """Ranks the inputs by how far each moves a result."""

    title = "Which inputs matter most?"
    term = "Sensitivity"
    kind: Literal["sensitivity"] = "sensitivity"
    strategy: Annotated[Text, Spec("Strategy", "Whose result.", Form.STRATEGY)]
    metric: Annotated[Text, Spec("Metric", "What the answer is about; the others can be plotted too.", Form.METRIC)] = (
        "roi"
    )
    change: Annotated[
        Number,
        share_spec(
            "Change",
            "Each input is lowered and raised by this much, alone. A distribution is scaled whole.",
            limits=Limits(0, 0.99, excludes_low=True),
        ),
    ] = 0.2
    inputs: Annotated[
        tuple[Text, ...], Spec("Inputs", "With none listed, every input that is not zero.", Form.INPUTS, flag="--vary")
    ] = ()

    def faults(self, project: ProjectView) -> Iterator[Fault]:
        if self.metric in project.metrics_against_baseline:
            yield from project.baseline_faults(self.strategy)


class PriceAlgorithm(BaseStudy):
    """Finds a logged algorithm's best threshold, and what it is worth beside a perfect predictor."""

    title = "What is the algorithm worth?"
    term = "Price an algorithm"
    manual_topic = "data#prediction-logs"
    kind: Literal["price_algorithm"] = "price_algorithm"
    strategy: Annotated[Text, Spec("Strategy", "The one that replays the log.", Form.STRATEGY)]

    def faults(self, project: ProjectView) -> Iterator[Fault]:
        yield from project.baseline_faults(self.strategy)
        policies = project.value_at(("strategies", self.strategy, "policies")).values()
        if not any(isinstance(policy, Replay) for policy in policies):
            yield Fault(("strategy",), "replays no log; import one with File > Import > Prediction log")


Study: TypeAlias = Annotated[
    Annotated[Select, tag("kind", "select")]
    | Annotated[Size, tag("kind", "size")]
    | Annotated[Sweep, tag("kind", "sweep")]
    | Annotated[Optimize, tag("kind", "optimize")]
    | Annotated[BreakEven, tag("kind", "break_even")]
    | Annotated[Require, tag("kind", "require")]
    | Annotated[Allocate, tag("kind", "allocate")]
    | Annotated[Sensitivity, tag("kind", "sensitivity")]
    | Annotated[PriceAlgorithm, tag("kind", "price_algorithm")],
    kind_discriminator(""),
]
STUDIES = cast("tuple[type[Study], ...]", tuple(groups_in(Study)))


def kind_of(study_type: type[Study]) -> str:
    """Return a study's word in a project file, which also names its modules and its command."""
    return str(study_type.model_fields["kind"].default)
