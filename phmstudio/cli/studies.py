"""A command for each kind of study, and one for a study that is saved in the project.

A study's flags follow from its fields, unless its command is written out here to give it shorter ones.
"""

import argparse
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any

from phmstudio.cli.options import Commands, add_command, project_from
from phmstudio.cli.output import print_json, print_report, progress_bar
from phmstudio.cli.study_flags import add_flags, by_field_flag, definition_from, hyphenated, json_value
from phmstudio.files.examples import PREFIX
from phmstudio.files.project_file import load_draft, save
from phmstudio.model.data.plain_data import from_data, input_hash, to_data
from phmstudio.model.faults import Fault, ProjectError, refusal, suggestion
from phmstudio.model.project import Project
from phmstudio.model.questions.studies import STUDIES, PriceAlgorithm, Sensitivity, Study, kind_of
from phmstudio.present.studies.any_study import answer_data, present
from phmstudio.present.studies.saving import with_answer
from phmstudio.studies.running import new_study, run_study
from phmstudio.studies.starting import challenger, range_of
from phmstudio.studies.study_runner import Finding

Arguments = argparse.Namespace
Definition = dict[str, Any]  # a study as a project file holds it; None stands for a key that is left out
# The flag that sets each key of a study, for messages.
_FLAGS = {"path": "--vary", "low": "--range", "high": "--range", "vary": "--range", "second": "--range"}
_FLAGS |= {
    "availability_floor": "--availability",
    "target_roi": "--target",
    "inputs": "--vary",
    "parts": "--missed-failures",
}
_FLAGS |= {"mtbcf_hours": "--mtbcf", "mean_downtime_hours": "--mean-downtime", "contract_period_years": "--period"}
_FLAGS |= {"probability_of_success": "--success", "estimated_coverage": "--estimate", "feasible_coverage": "--feasible"}


def add_commands(commands: Commands) -> None:
    def command(name: str, purpose: str, define: Callable[[Project, Arguments], Definition]) -> Callable[..., Any]:
        return add_command(commands, name, purpose, partial(_ask, define, _by_flag)).add_argument

    def ranges(add: Callable[..., Any], required: bool) -> None:
        add("--vary", action="append", default=[], required=required, metavar="PATH", help="an input to vary")
        add(
            "--range",
            action="append",
            default=[],
            nargs=2,
            type=float,
            metavar=("LOW", "HIGH"),
            help="one for each --vary",
        )

    add = command("sweep", "show how the results change with one input, or two", _sweep)
    ranges(add, required=True)
    add("--points", type=int, metavar="N", help="values of each input (default 21)")
    add("--values", nargs="+", type=float, metavar="X", help="values of the first input, instead of a range")
    add("--metric", help="what the table shows (default life_cycle_cost)")

    add = command("optimize", "find the settings with the least cost", _optimize)
    add("--strategy", metavar="ID", help="default: every strategy")
    ranges(add, required=False)
    add("--spares", action="store_true", help="optimise each inventory too")
    add("--availability", type=float, metavar="A", help="the least mean availability to accept, as a fraction")

    add = command("size", "find the spares and crews to buy, for an availability or within a budget", _size)
    add("--strategy", metavar="ID", help="whose buying list to give (default: the baseline's); all are sized")
    add("--availability", type=float, metavar="A", help="the target, as a fraction")
    add("--budget", type=float, metavar="B", help="the most that the fleet's initial spares may cost")

    add = command("break-even", "find the value of an input at which ROI reaches a target", _break_even)
    add("--strategy", metavar="ID")
    ranges(add, required=True)
    add("--target", type=float, metavar="ROI", help="default 0")

    add = command("require", "find how good an input must be to meet an availability contract", _require)
    add("--strategy", metavar="ID", help="default: every strategy")
    add("--availability", required=True, metavar="A", help="a fraction, or a distribution as JSON")
    add("--solve", default="ttf", metavar="PATH", help="an input, or ttf for a constant time to failure (the default)")
    add("--component", metavar="ID", help="whose time to failure, if there are several")
    add("--period", type=float, metavar="YEARS", help="judge at the end of each period (default: at all times)")
    add(
        "--judged",
        choices=("cumulative", "each-period"),
        default="cumulative",
        help="with --period: count availability from the start of life (the default), or within each period alone",
    )
    add("--confidence", type=float, metavar="C", help="default 0.9")
    add("--range", nargs=2, type=float, metavar=("LOW", "HIGH"), help="where to look")
    add("--across", nargs=3, metavar=("PATH", "LOW", "HIGH"), help="solve again at each value of another input")
    add("--points", type=int, default=9, metavar="N", help="values for --across (default 9)")

    add = command("allocate", "turn a reliability goal into PHM coverage for each component", _allocate)
    add("--method", choices=("equal-weight", "equal-coverage", "weights", "likely-coverage"), default="equal-coverage")
    add("--improvement", type=float, metavar="SHARE", help="the goal, as a gain in MTBCF (default 0.15)")
    add("--mtbcf", type=float, metavar="HOURS", help="or the goal as an MTBCF")
    add("--critical-availability", "--availability", type=float, metavar="A", help="or as a critical availability")
    add("--mean-downtime", type=float, metavar="HOURS", help="default: from the components' unscheduled maintenance")
    add("--inefficiency", type=float, metavar="SHARE", help="default 0.05")
    for part in ("missed-failures", "false-alarms", "monitor-failures"):
        add(f"--{part}", type=float, metavar="SHARE", help="a part of the inefficiency")
    for flag in ("weight", "estimate", "success", "component-inefficiency", "feasible"):
        add(f"--{flag}", action="append", default=[], metavar="ID=X", help="for one component; may repeat")

    add = command("sensitivity", "rank the inputs by how far each moves a result", _sensitivity)
    add("--strategy", metavar="ID")
    add("--metric", help="default roi, or life_cycle_cost where there is no investment")
    add("--change", type=float, metavar="SHARE", help="default 0.2")
    add("--vary", action="append", default=[], metavar="PATH", help="default: every input that is not zero")

    add = command("price-algorithm", "find what a logged algorithm is worth, beside a perfect one", _price_algorithm)
    add("--strategy", metavar="ID", help="default: the first that replays a log")

    for kind in STUDIES:
        if hyphenated(kind_of(kind)) not in commands.choices:
            add_study_command(commands, kind)

    add = add_command(commands, "study", "run a study that is saved in the project", _saved).add_argument
    add("id", metavar="ID")
    add("--save", action="store_true", help="keep the answer in the project file")


def add_study_command(commands: Commands, kind: type[Study]) -> None:
    sentence = (kind.__doc__ or kind.title).partition("\n")[0].rstrip(".")
    ask = partial(_ask, partial(definition_from, kind), by_field_flag)
    add_flags(add_command(commands, hyphenated(kind_of(kind)), sentence[0].lower() + sentence[1:], ask), kind)


def _ranges(project: Project, arguments: Arguments, most: int) -> list[Definition]:
    if len(arguments.vary) > most or len(arguments.range) not in (0, len(arguments.vary)):
        raise refusal(f"give at most {most}, and either one --range for each or none", ("--vary",))
    spans = [dict(range_of(project, path)) for path in arguments.vary]
    return [
        span | dict(zip(("low", "high"), ends, strict=False))
        for span, ends in zip(spans, arguments.range or [()] * len(spans), strict=True)
    ]


def _sweep(project: Project, arguments: Arguments) -> Definition:
    first, *second = (span | {"points": arguments.points} for span in _ranges(project, arguments, 2))
    return {
        "kind": "sweep",
        "metric": arguments.metric,
        "vary": first | {"values": arguments.values},
        "second": next(iter(second), None),
    }


def _optimize(project: Project, arguments: Arguments) -> Definition:
    definition = {"kind": "optimize", "strategy": arguments.strategy, "availability_floor": arguments.availability}
    return definition | {"spares": arguments.spares, "vary": _ranges(project, arguments, 20)}


def _size(project: Project, arguments: Arguments) -> Definition:
    return {"kind": "size", **{key: getattr(arguments, key) for key in ("strategy", "availability", "budget")}}


def _break_even(project: Project, arguments: Arguments) -> Definition:
    (span,), steps = _ranges(project, arguments, 1), arguments.vary[0].split(".")
    owner = (
        steps[1]
        if steps[0] == "strategies" and steps[1:2] not in ([], [project.baseline_id])
        else challenger(project).id
    )
    return {"kind": "break_even", "strategy": arguments.strategy or owner, "target_roi": arguments.target, "vary": span}


def _require(project: Project, arguments: Arguments) -> Definition:
    solve, ids = arguments.solve, [component.id for component in project.components]
    if arguments.judged == "each-period" and arguments.period is None:
        raise refusal("each-period needs --period, the length of a period in years", ("--judged",))
    if solve.lower() == "ttf":
        if len(ids) > 1 and not arguments.component:
            raise refusal(f"say whose time to failure to solve for; {suggestion('', ids)}", ("--component",))
        solve = f"components.{arguments.component or ids[0]}.failure_modes"
    definition = {"kind": "require", "strategy": arguments.strategy, "solve": solve, "confidence": arguments.confidence}
    definition |= {
        "availability": json_value(arguments.availability, "--availability"),
        "contract_period_years": arguments.period,
        "judged": arguments.judged.replace("-", "_"),
    }
    if arguments.across:
        low, high = (json_value(end, "--across") for end in arguments.across[1:])
        definition["across"] = {"path": arguments.across[0], "low": low, "high": high, "points": arguments.points}
    return definition | dict(zip(("low", "high"), arguments.range or (), strict=False))


def _allocate(project: Project, arguments: Arguments) -> Definition:
    goals = [
        {"kind": kind, key: value}
        for kind, key in (("improvement",) * 2, ("mtbcf", "mtbcf_hours"), ("critical_availability",) * 2)
        if (value := getattr(arguments, kind)) is not None
    ]
    parts = {key: getattr(arguments, key) for key in ("missed_failures", "false_alarms", "monitor_failures")}
    in_parts = any(part is not None for part in parts.values())
    if len(goals) > 1 or (in_parts and arguments.inefficiency is not None):
        raise refusal("give one goal, and either the inefficiency or its parts")
    keys = {"weight": "weight", "estimate": "estimated_coverage", "success": "probability_of_success"}
    keys |= {"component_inefficiency": "inefficiency", "feasible": "feasible_coverage"}
    for flag, method in (("weight", "weights"), ("estimate", "likely-coverage"), ("success", "likely-coverage")):
        if getattr(arguments, flag) and arguments.method != method:
            raise refusal(f"is used only with --method {method}", (f"--{flag}",))
    components: dict[str, Definition] = {}
    for flag, key in keys.items():
        for entry in getattr(arguments, flag):
            component, _, number = entry.partition("=")
            components.setdefault(component, {})[key] = json_value(number, f"--{flag.replace('_', '-')} {component}")
    return {
        "kind": "allocate",
        "goal": next(iter(goals), None),
        "method": arguments.method.replace("-", "_"),
        "mean_downtime_hours": arguments.mean_downtime,
        "inefficiency": arguments.inefficiency,
        "parts": parts if in_parts else None,
        "components": components,
    }


def _sensitivity(project: Project, arguments: Arguments) -> Definition:
    usual = to_data(new_study(project, Sensitivity))
    strategy = arguments.strategy or usual["strategy"]
    metric = arguments.metric or (usual["metric"] if strategy == usual["strategy"] else "life_cycle_cost")
    return {
        "kind": "sensitivity",
        "strategy": strategy,
        "metric": metric,
        "change": arguments.change,
        "inputs": arguments.vary,
    }


def _price_algorithm(project: Project, arguments: Arguments) -> Definition:
    strategy = arguments.strategy or to_data(new_study(project, PriceAlgorithm))["strategy"]
    return {"kind": "price_algorithm", "strategy": strategy}


def _given(definition: Any) -> Any:
    if not isinstance(definition, dict):
        return definition
    return {key: _given(value) for key, value in definition.items() if value is not None}


def _by_flag(fault: Fault) -> Fault:
    if fault.place[:1] != ("studies",):
        return fault
    key = "across" if "across" in fault.place else next(step for step in reversed(fault.place) if not step.isdecimal())
    if fault.place[2:3] in (("components",), ("availability",)):
        return Fault((" ".join(fault.place[2:]).replace("availability", "--availability", 1),), fault.message)
    return Fault((_FLAGS.get(key, f"--{key.replace('_', '-')}"),), fault.message)


def _ask(
    define: Callable[[Project, Arguments], Definition], by_flag: Callable[[Fault], Fault], arguments: Arguments
) -> None:
    project = project_from(arguments)
    try:
        (study,) = from_data(to_data(project) | {"studies": [_given(define(project, arguments))]}).studies
        _answer(project, study, arguments)
    except ProjectError as error:
        raise ProjectError(map(by_flag, error.faults)) from None


def _saved(arguments: Arguments) -> None:
    project = project_from(arguments)
    studies = {study.id: study for study in project.studies}
    if arguments.id not in studies:
        hint = suggestion(arguments.id, studies) if studies else "it has none"
        raise refusal(f'the project has no study "{arguments.id}"; {hint}')
    if arguments.save and arguments.file.startswith(PREFIX):
        raise refusal("an example cannot be changed; save a copy of it from the window first", ("--save",))
    if arguments.save and input_hash(project) != input_hash(load_draft(arguments.file)):
        raise refusal(
            "the answer would not be for the file's inputs; leave out --set, --samples and --seed", ("--save",)
        )
    _answer(project, studies[arguments.id], arguments, partial(_keep, arguments.file) if arguments.save else None)


def _keep(file: str, finding: Finding) -> None:
    latest = load_draft(file)  # it may have been edited during a long run
    if all(study.id != finding.project.studies[0].id for study in latest.studies):
        raise refusal("the study was removed from the file while it ran, so its answer was not saved", ("--save",))
    if (answered := with_answer(latest, finding)) is not latest:
        save(answered, file)


def _answer(
    project: Project, study: Study, arguments: Arguments, keep: Callable[[Finding], None] | None = None
) -> None:
    so_far = deque[Finding](maxlen=1)
    try:
        with progress_bar() as progress:
            finding = run_study(project, study, arguments.threads, progress, so_far.append)
    except KeyboardInterrupt:
        if so_far:
            _print_finding(project, so_far[0], arguments)
        raise  # so that a script does not take it for the whole answer
    try:
        if keep:
            keep(finding)
    finally:  # neither a full disk nor a closed pipe may cost both the saved answer and the printed one
        _print_finding(project, finding, arguments)


def _print_finding(project: Project, finding: Finding, arguments: Arguments) -> None:
    if arguments.json:
        print_json(answer_data(finding))
    else:
        shown = present(finding)
        print_report(project, finding.input_sha256, "\n".join([shown.answer, *shown.details]), shown.table.text())
