"""Every name that a user's script can depend on. `python -m tests.cli.interface` adds new ones to the released list."""

import contextlib
import inspect
import io
import json
import tempfile
from pathlib import Path

import phmstudio
from phmstudio.cli.main import _parser, main
from phmstudio.engine.results.result import PROGRAMME_FIGURES
from phmstudio.scripting.fits import KEYWORDS

RELEASED = Path(__file__).with_name("released_names.txt")
_DISTANCE = "strategies.phm.policies.display.prognostic_distance_hours"
_TABLES = {
    "lives.csv": "Hours,Status\n3100,F\n4400,F\n5200,F\n5900,F\n6300,S\n6800,F\n7400,F\n",
    "parts.csv": "Name,MTBF,Price,Repair time\nPump,5000,800,2\n",
    "log.csv": "Unit,True RUL,Predicted RUL\nA,90,70\nA,40,45\nA,10,14\nB,120,100\nB,30,22\nB,5,9\n",
}
_CALLS = (
    "check example:pump-log",
    "check example:display --set operations.life_years=-1",
    "run example:display --samples 20",
    "run example:squadron --samples 2 --set operations.life_years=0.2",
    "run example:radar --samples 2",
    "run example:three-bases --samples 2",
    f"compare example:display --samples 20 --set {_DISTANCE}=600",
    "forecast example:display --samples 2",
    "risk example:display --samples 50 --set operations.assets=2 --set "
    'strategies.phm.policies.display.investment.annual={"dist":"uniform","min":0,"max":90000}',
    f"sweep example:display --samples 20 --vary {_DISTANCE} --range 0 900",
    f"optimize example:display --samples 20 --strategy phm --vary {_DISTANCE} --range 0 900",
    "break-even example:display --samples 20 --vary strategies.phm.policies.display.investment.annual --range 0 9000",
    "require example:display-contract --samples 20 --strategy phm --availability 0.95 --solve ttf",
    "allocate example:radar-allocation --method equal-weight --improvement 0.15 --inefficiency 0.05",
    "select example:display --samples 20",
    "size example:retrofit --samples 4 --availability 0.95",
    "sensitivity example:display --samples 20",
    "price-algorithm example:pump-log --samples 20",
    "fit lives.csv",
    "import-parts parts.csv --default-downtime-cost 100 --out parts.phm",
    "import-log log.csv --hours-per-unit 100 --use-lives --out log.phm",
)
_BY_IDENTIFIER = ("initial", "lost_by_component", "chosen", "strategies", "components", "threshold_hours", ".sites")
_STATISTICS = {"mean", "standard_error", "p05", "p50", "p95"}


def _keys(value, path):
    """The dotted path of each leaf, with * for an identifier, and a summary's statistics on one line."""
    if isinstance(value, list):
        return {key for item in value for key in _keys(item, f"{path}[]")} or {f"{path}[]"}
    if not isinstance(value, dict) or not value:
        return {path}
    if value.keys() <= _STATISTICS:
        return {f"{path} ({' '.join(sorted(value))})"}
    named = path.endswith(_BY_IDENTIFIER)
    return {key for name, item in value.items() for key in _keys(item, f"{path}.{'*' if named else name}")}


def _json_keys():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name, table in _TABLES.items():
            Path(name).write_text(table)
        for call in _CALLS:
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                main([*call.split(), "--json"])
            yield from _keys(json.loads(printed.getvalue()), f"json {call.split()[0]}")


def _flags():
    for command, parser in _parser()[0]._subparsers._group_actions[0].choices.items():
        for action in parser._actions:
            for flag in action.option_strings:
                yield f"flag {command} {flag}"
                yield from (f"flag {command} {flag} {choice}" for choice in action.choices or ())


def _python_names():
    yield from (f"python {name}" for name in phmstudio.__all__)
    public = [getattr(phmstudio, name) for name in phmstudio.__all__]
    for function in (*filter(inspect.isfunction, public), phmstudio.LifeFit.applied_to):
        for position, argument in enumerate(inspect.signature(function).parameters.values()):
            place = "by name" if argument.kind >= argument.KEYWORD_ONLY else position
            yield f"python {function.__name__}({argument.name}) {place}"
    yield from (f"python fit_table({keyword}) by name" for keyword in KEYWORDS)
    result = phmstudio.simulate(phmstudio.load("example:display"), samples=2)
    answer = phmstudio.run_study(result.project, {"kind": "allocate"})
    life = phmstudio.fit([3100, 4400, 5200, 5900, 6800])
    yield from (f"python LifeFit.to_json()[{key}]" for key in life.to_json())
    compared = ("before", "after", "summary", "notes", "is_paired", "to_json")
    yield from (f"python Comparison.{name}" for name in compared if hasattr(phmstudio.compare(result, result), name))
    strategy = result.strategies["phm"]
    internal = {"calendar", "estimates", "components", "cumulative_cost_paths", "availability_paths", "count", "index"}
    internal |= {"per_asset", "component_savings"}
    for value in (result, strategy, strategy.life_cycle_cost, phmstudio.Fault((), ""), answer, life):
        names = (name for name in dir(value) if not name.startswith("_") and name not in internal)
        yield from (f"python {type(value).__name__}.{name}" for name in names)
    yield from (
        f"python StrategyResult.programme.{name}" for name in PROGRAMME_FIGURES if hasattr(strategy.programme, name)
    )
    yield from (f"python StrategyResult.histories[{key}]" for key in strategy.histories)


def names():
    return {*_python_names(), *_flags(), *_json_keys()}


def released():
    return set(RELEASED.read_text("utf-8").splitlines())


if __name__ == "__main__":
    RELEASED.write_text("".join(f"{name}\n" for name in sorted(released() | names())), "utf-8")
