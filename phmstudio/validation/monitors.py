"""This case holds answers, worked by hand, for a monitoring system's rollout, false alarms and prices."""

from collections.abc import Iterator

from phmstudio.engine.forecast.periods import forecast
from phmstudio.model.data.plain_data import from_data
from phmstudio.model.project import HOURS_PER_YEAR
from phmstudio.validation.checks import CaseResult, Check, within, within_share
from phmstudio.validation.projects import Data, exponential, part_data, project_data, run, with_monitor

_INTRODUCTION = """\
Each asset runs 3,000 h a year, and each unit has an exponential life of 5,000 h. The monitor warns 1 h ahead. Work
takes no time, and money is not discounted.

- **A rollout:** a monitor that detects 80% is fitted to 30 assets over 3 years, at 10,000 each.
- **Twelve sockets:** it has 1 false alarm in 1,000 h. With standby, only 4 of the 12 units run and age.
- **Breaking even:** 50 assets run for 10 years. A failure costs 5,000 and planned work 1,000. The monitor costs
  600,000, and each false alarm 100. A point of detection is worth 12,000."""


def _fleet(assets: int, years: int, monitor: Data, **fields: object) -> Data:
    use = {"assets": assets, "operating_hours_per_year": 3000}
    data = project_data([part_data(exponential(5000)) | fields], years * HOURS_PER_YEAR, None, {}, **use)
    return with_monitor(data, warning_hours=1, **monitor)


def _rollout() -> Iterator[Check]:
    data = _fleet(30, 4, {"detection_probability": 0.8, "rollout_years": 3, "per_asset": 10_000})
    periods = forecast(from_data(data | {"simulation": {"samples": 4000}}), "monitored").programme.periods
    for year, (failures, paid) in enumerate(((15.6, 1e5), (10.8, 1e5), (6.0, 1e5), (3.6, 0))):
        yield within(f"A rollout: failures in year {year + 1}", failures, periods["failures"].mean[year], 0.2)
        yield within(f"A rollout: paid in year {year + 1}", paid, periods["budget"].mean[year], 1e-6)


def _false_alarms() -> Iterator[Check]:
    for case, fields in (("Twelve sockets", {}), ("With standby", {"required": 4, "standby_wear": 0})):
        found = run(_fleet(30, 1, {"false_alarms_per_1000_hours": 1}, quantity=12, **fields), 500)
        yield within_share(f"{case}: an asset's false alarms in a year", 3, found.false_alarms, 0.02)


def _breaking_even() -> Iterator[Check]:
    for detection, rate in ((0.625, 1), (0.9, 3.2)):
        quoted = {"detection_probability": detection, "false_alarms_per_1000_hours": rate}
        prices = {"development": 600_000, "false_alarm_cost": 100}
        data = _fleet(50, 10, quoted | prices, unscheduled={"event_cost": 5000}, scheduled={"event_cost": 1000})
        name = f"Breaking even: savings at {detection:.1%} and {rate} in 1,000 h"
        savings = run(data, 400).histories["savings"]
        yield within(name, 0, 50 * float(savings.mean()), 12_000)


def monitoring_systems() -> CaseResult:
    """Check a monitoring system's rollout, its false alarms, and the figures at which it breaks even."""
    return CaseResult("Monitoring systems", _INTRODUCTION, [*_rollout(), *_false_alarms(), *_breaking_even()])
