"""This case is Feldman, Jazouli and Sandborn's return on investment of PHM for a cockpit display."""

import numpy as np

from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.running.run import simulate
from phmstudio.files.project_file import load
from phmstudio.model.questions.studies import Optimize
from phmstudio.present.formats import percent
from phmstudio.studies.running import run_study
from phmstudio.validation.checks import SAMPLES, CaseResult, Check, holds, reported, within, within_share

# Table V: run to failure, fixed interval, precursor PHM.
PUBLISHED = {
    "display": ("TTF 1, as needed", (96_636, 72_752, 77_338)),
    "display-scattered": ("TTF 2, as needed", (124_837, 118_440, 96_861)),
    "display-inventory": ("TTF 1, inventory", (231_012, 227_628, 233_587)),
    "display-scattered-inventory": ("TTF 2, inventory", (1_531_428, 1_437_004, 267_464)),
}
INVESTMENT, ROI, ROI_AT_80_PERCENT = 5576, 3.46, 3.12
_INTRODUCTION = """\
Life cycle cost per socket in USD, against Table V of "A Methodology for Determining the Return on Investment
Associated With Prognostics and Health Management" (2009). These are the four `display` examples.

The paper leaves out four inputs. Each was inferred as the best match to TTF 1 among a few readings, so agreement on
TTF 1 is not an independent test:

- The repair inputs are those of Table I in Sandborn's earlier paper.
- A year has 6,622 operating hours: 347 days of 875 minutes in flight and 270 in turnaround.
- Discounting is by whole years.
- The forecast error, a triangle "500 hours wide", is taken as ±500 hours.

The inventory is Table IV's, with 4 initial spares; a note to Table V says 5."""
_REMARKS = """\
Where we differ: the TTF 2 costs as needed are about a tenth below the paper's, in the same order. With an inventory,
TTF 1 is dearer than in the paper, and running to failure is dearest here where the paper has PHM dearest. The paper's
two figures above a million need long waits for spares, and its stated inputs produce almost none. One
socket's ROI is far more scattered here than in the paper, so the ROI at 80% confidence is far lower."""


def roi_at_80_percent(roi: Floats) -> float:
    """Return the ROI that four sockets in five exceed, to the paper's two decimals."""
    return round(float(np.quantile(roi, 0.2)), 2)


def feldman() -> CaseResult:
    """Check the four display examples' costs, the ROI and the best prognostic distances."""
    checks: list[Check] = []
    for example, (case, published) in PUBLISHED.items():
        strategies = list(simulate(load(f"example:{example}"), samples=SAMPLES).strategies.values())
        for strategy, cost in zip(strategies, published, strict=True):
            row = (f"{case}: {strategy.name}", cost, strategy.life_cycle_cost)
            checks.append(within_share(*row, 0.02) if example == "display" else reported(*row))
        phm = strategies[-1]
        if example == "display" and phm.roi:
            avoided = phm.failures_avoided
            checks += [
                reported(f"{case}: investment", INVESTMENT, phm.investment),
                reported(f"{case}: ROI", ROI, phm.roi),
                reported(f"{case}: ROI at 80% confidence", ROI_AT_80_PERCENT, roi_at_80_percent(phm.histories["roi"])),
                holds(f"{case}: failures avoided", "over 99%", percent(avoided), avoided > 0.99),
            ]
        if example == "display-scattered":
            ranked = sorted(strategies, key=lambda strategy: strategy.life_cycle_cost.mean)
            order = ", ".join(strategy.name for strategy in ranked)
            expected = ", ".join(strategy.name for strategy in reversed(strategies))
            checks.append(holds(f"{case}: cheapest first", expected, order, order == expected))
    for example, distance in (("display", 470), ("display-scattered", 500)):
        optimum = run_study(load(f"example:{example}"), Optimize(strategy="phm")).optima["phm"]
        checks.append(within(f"{PUBLISHED[example][0]}: best distance, hours", distance, optimum.tuned[0].value, 50))
    return CaseResult("Feldman, Jazouli and Sandborn: return on investment", _INTRODUCTION, checks, _REMARKS)
