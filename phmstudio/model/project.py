"""This module defines the project: the equipment, its use, and the strategies to compare."""

from typing import Annotated, Any, Literal

from pydantic import Field, PrivateAttr

from phmstudio.model.faults import Place
from phmstudio.model.fields import (
    FRACTION,
    Count,
    Flag,
    Form,
    Limits,
    Needs,
    Node,
    Number,
    Spec,
    Text,
    Unit,
    operating_hours_spec,
    share_spec,
)
from phmstudio.model.inputs.components import Component
from phmstudio.model.inputs.fleet import Fleet, RoutineInspection
from phmstudio.model.inputs.monitors import MonitoringSystem
from phmstudio.model.inputs.policies import RUN_TO_FAILURE, Policy
from phmstudio.model.inputs.review import Review
from phmstudio.model.inputs.service import AssetGroup
from phmstudio.model.inputs.spares import AsNeeded, Inventory, Repairable, Spares
from phmstudio.model.inputs.tasks import Task, TaskChange, Visit, VisitChange, stops_asset
from phmstudio.model.inputs.values import Itemised, Value
from phmstudio.model.questions.studies import Study

HOURS_PER_YEAR = 8760.0
HOURS_PER_DAY = 24.0
MOST_SAMPLES = 10_000_000


class Operations(Node):
    life_years: Annotated[
        Number,
        Spec("Support life", "How long the equipment is supported.", Form.NUMBER, Unit.YEARS, Limits(0.001, 1000)),
    ]
    operating_hours_per_year: Annotated[
        Value,
        Spec(
            "Use",
            "Operating hours in a year with no downtime, unless lost hours are made up; 8,760 is round the clock.",
            Form.VALUE,
            Unit.HOURS_PER_YEAR,
            Limits(0, HOURS_PER_YEAR, excludes_low=True),
            drawn_once=True,
        ),
    ]
    assets: Annotated[
        Count,
        Spec(
            "Assets",
            "Aircraft, radars or turbines in the programme.",
            Form.COUNT,
            Unit.ASSETS,
            Limits(1, 1e9),
        ),
    ] = 1
    start: Annotated[
        Literal["new", "in_service"],
        Spec(
            "State at the start",
            "In service, units are not bought, and the fleet is in the state that the baseline leaves in the long run.",
            Form.CHOICE,
            choices=(("new", "New"), ("in_service", "Already in service")),
        ),
    ] = "new"
    groups: Annotated[
        tuple[AssetGroup, ...], Spec("Groups", "Assets that join or retire at other times.", needs=Needs.FLEET)
    ] = ()
    usage_by_year: Annotated[
        tuple[Number, ...],
        Spec(
            "Use by year",
            "A factor on the use or the tasking for each year, from the first: 1, then 0.8. The last one holds on.",
            Form.NUMBERS,
            Unit.TIMES,
            Limits(0, 1000),
            needs=Needs.FLEET,
        ),
    ] = ()
    use_is_achieved: Annotated[
        Flag,
        Spec(
            "Make up lost hours",
            "The yearly hours are those really run, in spite of downtime: the assets that are up run more.",
            Form.FLAG,
            needs=Needs.YEARLY_USE,
        ),
    ] = False
    visits: Annotated[
        tuple[Visit, ...], Spec("Visits", "Phase inspections, annuals, shutdowns and routes.", needs=Needs.FLEET)
    ] = ()

    def all_groups(self) -> tuple[AssetGroup, ...]:
        """Return the stated groups or, with none, the whole fleet as one."""
        return self.groups or (AssetGroup.model_construct(id="", name="", assets=self.assets),)


class Economics(Node):
    currency: Annotated[Text, Spec("Currency", "A label such as USD or EUR; nothing is converted.", Form.NAME)] = "USD"
    discount_rate: Annotated[
        Value,
        Spec(
            "Discount rate",
            "Brings every cost to its present value.",
            Form.VALUE,
            Unit.SHARE_PER_YEAR,
            FRACTION,
            drawn_once=True,
        ),
    ] = 0.0
    discounting: Annotated[
        Literal["exact", "whole_years"],
        Spec(
            "Discounting",
            "Discount each cost from its exact date, or from the start of its year.",
            Form.CHOICE,
            choices=(("exact", "Exact date"), ("whole_years", "Whole years")),
        ),
    ] = "exact"
    residual_fraction: Annotated[
        Number,
        share_spec(
            "Residual value",
            "The share of their price credited at the end of life for spares on hand, on order or in repair.",
        ),
    ] = 0.0
    surplus_fraction: Annotated[
        Number,
        Spec(
            "Surplus value",
            "The share of their price at which owned spares are sold, at the start, if a strategy stocks fewer.",
            Form.NUMBER,
            Unit.SHARE,
            FRACTION,
        ),
    ] = 0.0


class ProgrammeInvestment(Node):
    non_recurring: Annotated[
        Itemised,
        Spec(
            "Development",
            "For the whole programme: development, training, documents and qualification, paid at the start.",
            Form.ITEMISED,
            Unit.MONEY,
            drawn_once=True,
        ),
    ] = 0.0
    annual: Annotated[
        Itemised,
        Spec(
            "Annual",
            "For the whole programme: data, decision support and upkeep, paid at the end of each year in use.",
            Form.ITEMISED,
            Unit.MONEY_PER_YEAR,
            drawn_once=True,
        ),
    ] = 0.0


class Strategy(Node):
    id: Annotated[Text, Spec("Identifier", "Names it in scripts and exported results.", Form.ID)]
    name: Annotated[Text, Spec("Name", "What this alternative is called in the results.", Form.NAME)]
    policies: Annotated[dict[Text, Policy], Spec("Policy", "How each part is maintained.")] = Field(default={})
    spares: Annotated[dict[Text, Spares], Spec("Spares", "Spares that differ from the part's own.")] = Field(default={})
    programme_investment: Annotated[
        ProgrammeInvestment, Spec("Programme investment", "What the strategy costs whatever the size of the fleet.")
    ] = ProgrammeInvestment.default()
    investment_factor: Annotated[
        Value,
        Spec(
            "Investment multiplier",
            "Multiplies all of this strategy's investment. A distribution is drawn once, and hits every part alike.",
            Form.VALUE,
            Unit.TIMES,
            drawn_once=True,
        ),
    ] = 1.0
    starts_year: Annotated[
        Number,
        Spec(
            "Starts after",
            "Until then the baseline's policies apply. Hardware is paid for then, and development at the start.",
            Form.NUMBER,
            Unit.YEARS,
            needs=Needs.FLEET,
        ),
    ] = 0.0
    opportunistic_window_hours: Annotated[
        Number,
        operating_hours_spec(
            "Also replace if due within",
            "When an asset goes down, units due within this are replaced too; 0 for none.",
            needs=Needs.FLEET,
        ),
    ] = 0.0
    inspection: Annotated[
        RoutineInspection, Spec("Routine inspection", "Of the whole asset, after every flight.", needs=Needs.SORTIES)
    ] = RoutineInspection.default()
    task_changes: Annotated[
        dict[Text, dict[Text, TaskChange]], Spec("Task changes", "Today's tasks that it changes or drops.")
    ] = Field(default={})
    visit_changes: Annotated[
        dict[Text, VisitChange], Spec("Visit changes", "Today's visits that it changes or drops.")
    ] = Field(default={})
    monitors: Annotated[
        tuple[MonitoringSystem, ...],
        Spec("Monitoring systems", "Each is added to today's maintenance, as its vendor quotes it.", needs=Needs.FLEET),
    ] = ()

    def monitors_of(self, component: Component) -> list[MonitoringSystem]:
        """Return the monitoring systems that cover the component."""
        return [monitor for monitor in self.monitors if component.id in monitor.parts]

    def watches(self, component: Component) -> bool:
        """Return whether a monitoring system or the component's policy watches its condition."""
        return self.policy_for(component).is_phm or bool(self.monitors_of(component))

    def tasks_for(self, component: Component) -> tuple[Task, ...]:
        """Return the component's tasks as this strategy changes them, without any that it or its visit drops."""
        changes, kept = self.task_changes.get(component.id, {}), []
        for task in component.tasks:
            change = changes.get(task.id)
            changed = change.applied_to(task) if change else task
            if not ((change and change.dropped) or self.drops_visit(changed.visit)):
                kept.append(changed)
        return tuple(kept)

    def drops_visit(self, visit_id: str | None) -> bool:
        return visit_id in self.visit_changes and self.visit_changes[visit_id].dropped

    def visits_for(self, operations: Operations) -> tuple[Visit, ...]:
        """Return the visits as this strategy changes them, without any that it drops."""
        return tuple(
            self.visit_changes[visit.id].applied_to(visit) if visit.id in self.visit_changes else visit
            for visit in operations.visits
            if not self.drops_visit(visit.id)
        )

    def policy_for(self, component: Component) -> Policy:
        """Return the component's policy, which is to run to failure if none is stated."""
        return self.policies.get(component.id, RUN_TO_FAILURE)

    def spares_for(self, component: Component) -> Spares:
        """Return this strategy's spares for the component, or else the component's own."""
        return self.spares.get(component.id, component.spares)


class Simulation(Node):
    samples: Annotated[
        Count,
        Spec(
            "Simulations",
            "Support lives to simulate; four times as many halve the standard error.",
            Form.COUNT,
            Unit.HISTORIES,
            Limits(1, MOST_SAMPLES),
        ),
    ] = 5000
    seed: Annotated[Count, Spec("Seed", "The same seed gives the same results.", Form.COUNT)] = 1


class Project(Node):
    """A `Project` holds everything in a `.phm` file. Get one from `phmstudio.load`."""

    name: Annotated[Text, Spec("Name", "The project's title.", Form.NAME)]
    notes: Annotated[Text, Spec("Notes", "Sources and assumptions, for whoever reads this next.", Form.PARAGRAPH)] = ""
    marking: Annotated[
        Text, Spec("Marking", "A banner, such as a classification level, for the window and exports.", Form.TEXT)
    ] = ""
    operations: Annotated[Operations, Spec("Fleet", "How long and how hard the equipment is used.")]
    economics: Annotated[Economics, Spec("Money", "How costs are counted.")] = Economics.default()
    components: Annotated[tuple[Component, ...], Spec("Parts", "The replaceable parts of one asset.")]
    strategies: Annotated[tuple[Strategy, ...], Spec("Strategies", "The alternatives to compare.")]
    baseline: Annotated[
        Text | None, Spec("Baseline", "The strategy that savings and ROI are measured against.", Form.CHOICE)
    ] = None
    leader: Annotated[
        Text | None,
        Spec("Strategy judged", "The strategy that the verdict is about.", Form.CHOICE, blank="the cheapest with PHM"),
    ] = None
    against: Annotated[
        Text | None,
        Spec(
            "Judged against",
            'The rival in the verdict: a strategy, or "control" for the same strategy without its monitoring.',
            Form.CHOICE,
            blank="the cheapest without PHM",
        ),
    ] = None
    simulation: Annotated[Simulation, Spec("Simulation", "How many simulations are run, and which.")] = (
        Simulation.default()
    )
    fleet: Annotated[
        Fleet | None, Spec("Fleet", "The assets share spares and crews. Otherwise each position is on its own.")
    ] = None
    studies: Annotated[tuple[Study, ...], Spec("Studies", "Saved questions about what to choose.")] = ()
    review: Review | None = None  # has no Spec, as it is not an input: no form shows it and no study varies it
    # By study id. Left as plain data, so that an answer that cannot be read neither stops the file nor is lost.
    answers: dict[Text, Any] | None = None

    _left_out_baseline: Strategy | None = PrivateAttr(default=None)

    def has(self, needs: Needs) -> bool:
        """Return whether the project has what a field, a kind or a metric needs."""
        if self.fleet is None:
            return needs is Needs.NOTHING
        if needs is Needs.ACHIEVED_USE:
            return self.operations.use_is_achieved
        return self.fleet.has(needs) or (needs is Needs.PAUSES and any(map(stops_asset, self.operations.visits)))

    @property
    def lists_maintenance(self) -> bool:
        """Return whether the project has any tasks or visits."""
        return bool(self.operations.visits) or any(component.tasks for component in self.components)

    def stocked_spares(self) -> list[tuple[Place, Inventory | Repairable]]:
        """Return the place and the value of every inventory and pool, the components' before the strategies'."""
        every: dict[Place, Spares] = {("components", one.id, "spares"): one.spares for one in self.components}
        for strategy in self.strategies:
            every |= {("strategies", strategy.id, "spares", key): spares for key, spares in strategy.spares.items()}
        return [(place, spares) for place, spares in every.items() if not isinstance(spares, AsNeeded)]

    def with_only(self, strategy_id: str) -> "Project":
        """Return a copy with one strategy. It remembers the baseline, which starting ages and a late start need."""
        chosen = tuple(strategy for strategy in self.strategies if strategy.id == strategy_id)
        only = self.model_copy(update={"strategies": chosen, "baseline": None, "leader": None, "against": None})
        return only.with_incumbent(
            self._left_out_baseline or (None if strategy_id == self.baseline_id else self.incumbent)
        )

    def with_strategy(self, strategy: Strategy) -> "Project":
        """Return a copy with one more strategy, which comes last."""
        return self.model_copy(update={"strategies": (*self.strategies, strategy)})

    def with_incumbent(self, strategy: Strategy | None) -> "Project":
        """Return a copy for a run that leaves the real baseline out, or sets another in its place. It is not saved."""
        changed = self.model_copy()
        changed._left_out_baseline = strategy
        return changed

    @property
    def incumbent(self) -> Strategy:
        """Return the strategy that the equipment has had until now: the baseline, even if a run leaves it out."""
        return self._left_out_baseline or next(one for one in self.strategies if one.id == self.baseline_id)

    def with_studies(self, *studies: Study) -> "Project":
        """Return a copy with only these studies, so that it holds just the inputs that one result depends on."""
        return self.model_copy(update={"studies": studies})

    def without_review(self) -> "Project":
        """Return the inputs alone, with no review and no saved answers."""
        bare = self.review is None and self.answers is None
        return self if bare else self.model_copy(update={"review": None, "answers": None})

    def with_answers(self, answers: dict[str, Any]) -> "Project":
        return self if answers == (self.answers or {}) else self.model_copy(update={"answers": answers or None})

    @property
    def baseline_id(self) -> str:
        return self.strategies[0].id if self.baseline is None else self.baseline
