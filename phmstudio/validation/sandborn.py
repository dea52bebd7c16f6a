"""This case is Sandborn's finding of when a fixed interval is enough, and when monitoring pays."""

from phmstudio.engine.running.run import simulate
from phmstudio.files.project_file import load
from phmstudio.model.data.paths import value_at, with_value
from phmstudio.model.project import Project
from phmstudio.present.formats import percent, rounded
from phmstudio.validation.checks import CaseResult, Check, holds, reported, within_share

_SAMPLES = 20_000
# Run to failure, fixed interval, life consumption.
_REFERENCE = {
    "unit-500": ("500 h wide", (250_000, 113_300, 127_800)),
    "unit-2000": ("2,000 h wide", (250_000, 127_000, 127_500)),
    "unit-8000": ("8,000 h wide", (251_300, 195_600, 128_800)),
    "unit-8000-random": ("8,000 h wide, random failures", (284_300, 237_200, 173_300)),
}
_SETTINGS = {"fixed": "interval_hours", "phm": "safety_margin_hours"}
_INTRODUCTION = """\
The inputs are Table I of "A Decision Support Model for Determining the Applicability of Prognostic Health Management
(PHM) Approaches to Electronic Systems". These are the four `unit` examples. Two things are inferred: a random failure
rate of 10% a year is an unmonitored mode, uniform from 0 to 25,000 hours; and the forecast error is triangular, ±1,000
hours.

The paper gives its results only as figures, so its findings are what is tested. The expected costs, in USD, are not the
paper's. They come from a separate plain-Python implementation of the same rules, and are good to about 1%."""
_REMARKS = """\
Where we differ: for the two narrow lives, our best fixed interval costs 2–3% less than the separate implementation's.
Cost drops in a step wherever one removal fewer fits into the 62,500 operating hours. Our settings lie just past such a
step (62,500 ÷ 13 = 4,808 h, and ÷ 15 = 4,167 h). A search in steps of 250 h misses them, and matches."""


def _cost(project: Project, strategy: str, setting: float) -> float:
    changed = with_value(project, ("strategies", strategy, "policies", "unit", _SETTINGS[strategy]), setting)
    return simulate(changed, samples=_SAMPLES).strategies[strategy].life_cycle_cost.mean


def sandborn() -> CaseResult:
    """Check the four unit examples' costs, and which strategy is cheapest as the life's scatter grows."""
    checks: list[Check] = []
    costs: dict[str, dict[str, float]] = {}
    for example, (case, reference) in _REFERENCE.items():
        project = load(f"example:{example}")
        strategies = simulate(project, samples=_SAMPLES).strategies
        costs[example] = {key: strategy.life_cycle_cost.mean for key, strategy in strategies.items()}
        for strategy, cost in zip(strategies.values(), reference, strict=True):
            row = (f"{case}: {strategy.name}", cost, strategy.life_cycle_cost)
            if strategy.id == "fixed" and example in ("unit-500", "unit-2000"):
                coarse = min(_cost(project, "fixed", hours) for hours in range(4000, 5001, 250))
                checks += [reported(*row), within_share(f"{row[0]}, best in steps of 250 h", cost, coarse, 0.01)]
            else:
                checks.append(within_share(*row, 0.01))
        if example == "unit-2000":
            checks += [_interior_optimum(project, key, costs[example][key]) for key in _SETTINGS]

    winners = [min(costs[example], key=costs[example].__getitem__) for example in ("unit-500", "unit-8000")]
    names = ", ".join(strategies[key].name for key in winners)
    expected = "Fixed interval, Life consumption"
    change = costs["unit-8000"]["phm"] / costs["unit-500"]["phm"] - 1
    checks += [
        holds("Cheapest at 500 h and 8,000 h wide", expected, names, winners == ["fixed", "phm"]),
        holds("Monitoring hardly cares about the width", "under 2% change", percent(change, 1), abs(change) < 0.02),
    ]
    return CaseResult("Sandborn: decision support", _INTRODUCTION, checks, _REMARKS)


def _interior_optimum(project: Project, strategy: str, best: float) -> Check:
    setting = value_at(project, ("strategies", strategy, "policies", "unit", _SETTINGS[strategy]))
    half, double = (_cost(project, strategy, setting * factor) for factor in (0.5, 2))
    name = f"2,000 h wide: {value_at(project, ('strategies', strategy, 'name'))} at half, once and twice its setting"
    found = ", ".join(rounded(cost, 4) for cost in (half, best, double))
    return holds(name, "least in the middle", found, best < min(half, double))
