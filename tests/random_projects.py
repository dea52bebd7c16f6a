"""These Hypothesis strategies make sound projects that use many features."""

from hypothesis import reject
from hypothesis import strategies as st

from phmstudio import ProjectError
from phmstudio.engine.common.calendar import Calendar
from phmstudio.engine.running.tasks import prepare_tasks
from phmstudio.model.checking.checks import require_valid
from phmstudio.model.data.plain_data import from_data
from tests.builders import dist


def numbers(low, high):
    return st.integers(0, 20).map(lambda step: low + (high - low) * step / 20)


def values(low, high):
    middle = (low + high) / 2
    return st.one_of(
        numbers(low, high),
        st.sampled_from(
            [
                dist("uniform", low, high),
                dist("triangular", low, middle, high),
                dist("weibull", 2, middle, low),
                dist("weibull", dist("uniform", 1, 3), middle),
                dist("exponential", middle),
                dist("lognormal", middle, middle / 2),
                dist("normal", middle, middle / 2),
                dist("discrete", [high, low], [0.3, 0.7]),
                dist("empirical", [low, high, middle]),
                dist("uniform", low, high) | {"unknown": True},
                dist("triangular", low, middle, dist("uniform", middle, high)) | {"unknown": True},
                dist("discrete", [high, low], [0.3, 0.7]) | {"unknown": True},
            ]
        ),
    )


def group(always=None, /, **optional):
    """Draw a dictionary that has the `always` fields, and any of the optional ones."""
    return st.fixed_dictionaries(always or {}, optional=optional)


maintenance = group(
    {"replace_hours": values(1, 60), "downtime_cost_per_hour": values(0, 50)},
    replace_fraction=st.sampled_from([0, 0.6, 1]),
    repair_hours=values(0, 200),
    repair_cost=values(0, 500),
    event_cost=values(0, 300),
    age_kept=st.sampled_from([0, 0.4]),
)
inventories = group(
    {
        "kind": st.just("inventory"),
        "initial": st.integers(0, 4),
        "reorder_at": st.integers(-1, 3),
        "order_quantity": st.integers(1, 3),
        "lead_time_days": values(0, 400),
    },
    carrying_rate=numbers(0, 0.3),
    receipt_hours=numbers(0, 100),
    payment_delay_days=values(0, 500),
    grounded_after_hours=numbers(0, 500),
    grounded_cost_fraction=numbers(0, 1),
)
spares = st.one_of(inventories, st.just({"kind": "as_needed"}))
investment = group(
    non_recurring=st.one_of(values(0, 900), st.just({"Design": 100, "Training": dist("uniform", 0, 50)})),
    per_socket=numbers(0, 90),
    per_unit=values(0, 50),
    annual=values(0, 200),
)
monitor = {
    "error_hours": st.sampled_from([0, 100, dist("triangular", -500, 0, 500), dist("normal", 0, 200)]),
    "detection_probability": st.one_of(numbers(0, 1), st.just(dist("uniform", 0.2, 1))),
    "false_alarms_per_1000_hours": numbers(0, 2),
    "false_alarm_removal_fraction": numbers(0, 1),
    "false_alarm_hours": values(0, 100),
    "false_alarm_cost": values(0, 100),
    "monitor_failures_per_1000_hours": numbers(0, 0.5),
    "investment": investment,
}
policies = st.one_of(
    group({"kind": st.just("precursor"), "prognostic_distance_hours": numbers(0, 400)}, **monitor),
    group(
        {"kind": st.just("life_consumption"), "safety_margin_hours": numbers(0, 400)},
        tracks=st.sampled_from(["unit", "population"]),
        **monitor,
    ),
    group({"kind": st.just("fixed_interval"), "interval_hours": numbers(500, 5000)}, investment=investment),
    group(
        {"kind": st.just("inspection"), "interval_hours": numbers(200, 2000)},
        p_f_hours=values(0, 2000),
        detection_probability=numbers(0, 1),
        inspection_hours=values(0, 20),
        inspection_cost=values(0, 50),
    ),
    group({"kind": st.just("unscheduled")}, investment=investment),
)
modes = group({"name": st.just("Mode"), "time_to_failure": values(876, 8760)}, monitored=st.booleans())


@st.composite
def project_data(draw, most_components=2, most_sockets=2):
    components = [
        {"id": f"c{number}", "name": f"Component {number}"}
        | draw(
            group(
                {
                    "unit_cost": values(0, 1000),
                    "failure_modes": st.lists(modes, min_size=1, max_size=2),
                    "unscheduled": maintenance,
                    "spares": spares,
                },
                quantity=st.integers(1, most_sockets),
                scheduled=maintenance,
                owned_spares=st.integers(0, 5),
                starting_age_hours=st.sampled_from([0, 150, dist("uniform", 0, 190)]),
            )
        )
        for number in range(draw(st.integers(1, most_components)))
    ]
    for component in components:  # alike for all its modes, so that a study can still solve for one life
        defect = draw(group(p_f_hours=values(0, 400)))
        component["failure_modes"] = [mode | defect for mode in component["failure_modes"]]
    other = {"policies": {component["id"]: draw(policies) for component in components}}
    other |= draw(
        group(
            spares=group(c0=spares),
            programme_investment=group(non_recurring=values(0, 900), annual=values(0, 90)),
            investment_factor=values(1, 2),
        )
    )
    return {
        "name": "Random",
        "operations": {
            "life_years": draw(st.sampled_from([4, 0.7, 2, 5.5])),
            "operating_hours_per_year": draw(values(3000, 8760)),
            "start": draw(st.sampled_from(["new", "in_service"])),
        },
        "economics": draw(
            group(
                discount_rate=values(0, 0.2),
                discounting=st.sampled_from(["exact", "whole_years"]),
                residual_fraction=numbers(0, 1),
                surplus_fraction=numbers(0, 1),
            )
        ),
        "components": components,
        "strategies": [{"id": "base", "name": "Base"}, {"id": "other", "name": "Other"} | other],
        "simulation": {"samples": 6, "seed": draw(st.integers(0, 1000))},
    }


def _runnable(project):
    """Reject the rare project in which time stands still, or which has an age that no unit could reach."""
    try:
        require_valid(project)
        prepare_tasks(project, Calendar(project.operations.life_years))
    except ProjectError:
        reject()
    return project


def projects(**limits):
    return project_data(**limits).map(from_data).map(_runnable)


tracking = group(
    {"kind": st.just("remaining_life"), "safety_factor_hours": numbers(0, 100), "inspection_hours": values(0, 4)},
    uncertainty_factor=numbers(0, 2000),
    order_ahead_hours=numbers(0, 400),
    fix_ahead_hours=numbers(0, 200),
    false_alarm_limit=st.integers(0, 3),
    monitor_repair_hours=values(0, 30),
    growth_factor_hours=numbers(50, 200),
)
repairable = group(
    {"kind": st.just("repairable"), "initial": st.integers(0, 3), "turnaround_days": values(0, 60)},
    depot_cost=values(0, 99),
    condemn_fraction=numbers(0, 1),
    lead_time_days=values(0, 90),
    carrying_rate=numbers(0, 0.2),
)
schedules = st.one_of(
    group(
        {"kind": st.just("sorties"), "tasking_hours": st.sampled_from([[0], [14, 6]]), "flight_hours": values(4, 8)},
        assets_per_tasking=st.just(1),
        launch_window_hours=numbers(0, 5),
        preparation_hours=values(0, 2),
        turnaround_hours=values(0, 2),
        lost_sortie_cost=values(0, 900),
    ),
    group({"kind": st.just("window"), "operating_hours": numbers(12, 24)}),
    st.just({"kind": "continuous"}),
)
phases = group(
    {"id": st.just("phase"), "name": st.just("Phase"), "every_hours": numbers(200, 900)},
    hours=values(1, 40),
    cost=values(0, 90),
    downtime_cost_per_hour=values(0, 30),
    mandatory=st.booleans(),
)
shutdowns = group(
    {"id": st.just("shutdown"), "name": st.just("Shutdown"), "every_days": numbers(20, 120)},
    hours=values(1, 40),
    together=st.booleans(),
)
consequences = group({"name": st.just("Loss"), "probability": numbers(0, 1)}, cost=values(0, 9000))


def tasks(kind, visit_ids):
    hours, days = {"interval_hours": values(200, 900)}, {"interval_days": numbers(10, 120)}
    triggers = [hours, days, hours | days, *({"visit": st.just(one), "every": st.integers(1, 3)} for one in visit_ids)]
    terms = {"mandatory": st.booleans(), "wait_for_spare": st.booleans(), "wait_for_visit_hours": numbers(0, 300)}
    if kind == "inspect":
        terms |= {"detection_probability": numbers(0, 1), "hours": values(0, 8), "cost": values(0, 50)}
    names = {key: st.just(kind) for key in ("id", "name", "kind")}
    return st.one_of(*(group(names | trigger, **terms) for trigger in triggers))


def _add_maintenance(draw, data):
    visits = [draw(one) for one in (phases, shutdowns) if draw(st.booleans())]
    ids, strategy = [visit["id"] for visit in visits], data["strategies"][1]
    data["operations"]["visits"] = visits
    visit_change = group(dropped=st.booleans(), every_hours=numbers(200, 900))
    strategy |= {"visit_changes": draw(group(**dict.fromkeys(ids, visit_change))), "task_changes": {}}
    for component in data["components"]:
        kinds = [kind for kind in ("replace", "inspect") if draw(st.booleans())]
        component["tasks"] = [draw(tasks(kind, ids)) for kind in kinds]
        component["failure_modes"][0] |= draw(group(consequence=consequences))
        task_change = group(dropped=st.booleans(), interval_hours=numbers(200, 900))
        strategy["task_changes"][component["id"]] = draw(group(**dict.fromkeys(kinds, task_change)))


@st.composite
def fleets(draw):
    data, schedule = draw(project_data(most_sockets=3)), draw(schedules)
    data["fleet"] = {"schedule": schedule} | draw(
        group(crews=st.integers(1, 2), administrative_delay_hours=values(0, 48))
    )
    data["operations"] = {
        "life_years": draw(st.sampled_from([1.2, 0.5])),
        "operating_hours_per_year": 4380,
        "assets": draw(st.integers(1, 4)),
    } | draw(group(start=st.just("in_service")))
    if schedule["kind"] != "sorties":
        data["operations"] |= draw(group(use_is_achieved=st.just(True)))
    strategy = data["strategies"][1]
    strategy |= draw(group(opportunistic_window_hours=numbers(0, 1000)))
    for component in data["components"]:
        component["failure_modes"][0]["time_to_failure"] = draw(values(200, 1500))
        component |= draw(group(required=st.integers(1, component.get("quantity", 1)), spares=repairable))
        policy = strategy["policies"][component["id"]]
        if policy["kind"] not in ("unscheduled", "inspection"):
            policy |= draw(group(order_ahead_hours=numbers(0, 500)))
            policy |= draw(group(fix_ahead_hours=numbers(0, 200))) if schedule["kind"] != "continuous" else {}
        if schedule["kind"] == "sorties":
            cycle = st.just({"kind": "preventive_cycle", "cycle_hours": 300})
            strategy["policies"][component["id"]] = draw(st.one_of(tracking, cycle, st.just(policy)))
            strategy |= draw(group(inspection=group({"hours": values(0, 2)}, cost=values(0, 9))))
    if draw(st.booleans()):
        _add_maintenance(draw, data)
    return _runnable(from_data(data))
