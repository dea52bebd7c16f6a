"""This module shows a forecast as sentences, a chart and a table."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from phmstudio.engine.forecast.periods import COUNTS, PERIODS_PER_YEAR, Forecast, ForecastFigures, PeriodEstimates
from phmstudio.model.data.number_text import counted
from phmstudio.model.data.paths import find
from phmstudio.model.fields import Unit
from phmstudio.present.chart import ZERO_LINE, Band, Chart, Line, ReferenceLine
from phmstudio.present.colours import strategy_colour
from phmstudio.present.formats import Quantity, money, rounded, rounded_keeping_units, with_noun
from phmstudio.present.maintenance import not_cash, seldom_cash
from phmstudio.present.scope import Scope
from phmstudio.present.table import BLANK, Cell, Figure, Table

LABELS = {
    "failures": "Failures",
    "budget": "Budget",
    "budget_with_downtime": "Budget with downtime",
    "planned_removals": "Planned removals",
    "spares_demand": "Spares demand",
}
CONSTANT_MONEY = "Money is constant: it is in today's prices, with no inflation."
PROGRAMME = ""  # in the place of a component's id


class _PerAsset(Forecast):
    """This is the programme's forecast ÷ its assets."""


def per_asset_forecast(forecast: Forecast) -> Forecast:
    """Return the forecast for the average asset, whose ranges are narrower than any one asset's."""
    if (assets := forecast.project.operations.assets) == 1:
        return forecast

    def shared(figures: ForecastFigures) -> ForecastFigures:
        periods, first_year = (
            {key: PeriodEstimates(*(values / assets for values in one)) for key, one in spreads.items()}
            for spreads in (figures.periods, figures.first_year)
        )
        return ForecastFigures(periods, first_year, figures.paid_at_start / assets)

    parts = {key: shared(one) for key, one in forecast.components.items()}
    return replace(_PerAsset(**vars(forecast)), programme=shared(forecast.programme), components=parts)


def part_name(forecast: Forecast, key: str) -> str:
    """Name a component, the whole programme, or the costs that belong to no component."""
    if key == PROGRAMME:
        return "The average asset" if isinstance(forecast, _PerAsset) else "Whole programme"
    return str(find(forecast.project, ("components", key, "name"), "Shared costs"))


def strategy_name(forecast: Forecast) -> str:
    return str(find(forecast.project, ("strategies", forecast.strategy_id, "name")))


def _prospect(forecast: Forecast, key: str) -> ForecastFigures:
    return forecast.programme if key == PROGRAMME else forecast.components[key]


def _band(low: str, high: str) -> str:
    return "" if low == high else f" ({low} to {high})"


def answer(forecast: Forecast, key: str = PROGRAMME) -> list[str]:
    """Return a sentence about the first year, and then one about what it leaves out."""
    prospect, operations = _prospect(forecast, key), forecast.project.operations
    currency, first = forecast.project.economics.currency, prospect.first_year

    def count(measure: str, singular: str) -> str:
        mean, _, low, high = (float(one[0]) for one in first[measure])
        return with_noun(rounded_keeping_units(mean, 2), singular) + _band(
            *(rounded_keeping_units(end, 2) for end in (low, high))
        )

    def amount(measure: str) -> str:
        mean, _, low, high = (money(float(np.nan_to_num(one[0])), currency) for one in first[measure])
        return mean + _band(low, high)

    when = (
        "Next year" if operations.life_years >= 1 else f"In the {rounded(operations.life_years * 365)} days of support"
    )
    whom = f"all {operations.assets:,} assets" if operations.assets > 1 else "the one asset"
    if later := sum(group.assets for group in operations.groups if group.joins_year >= 1):
        whom = f"the {counted(operations.assets - later, 'asset')} then in service"
    if isinstance(forecast, _PerAsset):
        whom = f"the average of the {operations.assets:,} assets"
    whom = whom if key == PROGRAMME else f"{part_name(forecast, key)} on {whom}"
    paid = prospect.paid_at_start
    start = f"{money(paid, currency)} of the budget is paid at the start. " if paid > 0 else ""
    downtime = f"The budget leaves out the cost of {seldom_cash(forecast.project)}; with it, the year costs "
    return [
        f"{when}, under {strategy_name(forecast)}, expect {count('failures', 'failure')} and budget "
        f"{amount('budget')} for {whom}.",
        f"Expect {count('planned_removals', 'planned removal')}, and demand for {count('spares_demand', 'spare')}. "
        f"{start}{downtime}{amount('budget_with_downtime')}.",
    ]


def note(forecast: Forecast) -> str:
    """Return the note that says how a forecast was made, and where it stops."""
    project, size, life = forecast.project, forecast.size, forecast.project.operations.life_years
    reaches_end = forecast.end_years[-1] > life - 1e-9
    periods = life * PERIODS_PER_YEAR[forecast.period]
    sentences = [
        f"Means and 5–95% ranges, from {counted(size.histories, 'simulation')}.",
        "Money is constant (today's prices) and not discounted.",
    ]
    if isinstance(forecast, _PerAsset):
        sentences.append("Figures are the programme's ÷ its assets; any one asset varies more.")
    if size.assets < project.operations.assets:
        sentences.append(f"The ranges are approximate, being scaled from {size.assets:,} of the assets.")
    if not reaches_end:
        sentences.append(f"Only the first {len(forecast.end_years)} months are shown.")
    elif abs(periods - round(periods)) > 1e-6:
        sentences.append(f"The last {forecast.period} is cut short by the end of support.")
    if reaches_end and project.economics.residual_fraction:
        sentences.append(f"The last {forecast.period} is credited with the spares that are left.")
    return " ".join(sentences)


def _quantity(forecast: Forecast, measure: str) -> Quantity:
    unit = Unit.NONE if measure in COUNTS else Unit.MONEY
    label = LABELS[measure]
    if measure == "budget_with_downtime":
        label = label.replace("downtime", not_cash(forecast.project).replace("rare ", ""))
    return Quantity(label, unit, forecast.project.economics.currency)


def forecast_chart(forecast: Forecast, measure: str, key: str = PROGRAMME) -> Chart:
    """Chart one measure. Each period is a level step, from its start to its end."""
    spread, name = _prospect(forecast, key).periods[measure], strategy_name(forecast)
    colour, ends = strategy_colour(forecast.project, forecast.strategy_id), forecast.end_years
    sides = np.append(0.0, ends).repeat(2)[1:-1] * PERIODS_PER_YEAR[forecast.period]
    series: list[Band | Line | ReferenceLine] = [
        Band("5–95%", colour, sides, spread.p05.repeat(2), spread.p95.repeat(2)),
        Line(f"{name}, mean", colour, sides, spread.mean.repeat(2), spread.standard_error.repeat(2)),
        ZERO_LINE,
    ]
    title = f"{_quantity(forecast, measure).label} in each {forecast.period} under {name}: {part_name(forecast, key)}"
    x, y = Quantity(f"{forecast.period.capitalize()}s from now"), _quantity(forecast, measure)
    label = Scope(forecast.project, isinstance(forecast, _PerAsset)).label(f"{y.label} a {forecast.period}")
    return Chart(title, x, replace(y, label=label), series, note(forecast))


def _text(value: float, measure: str) -> str:
    return rounded_keeping_units(value) if measure in COUNTS else rounded(value)


def _cells(spread: PeriodEstimates, at: int, measure: str, apart: bool) -> list[Cell]:
    mean, error, low, high = (float(one[at]) for one in spread)
    figures = [Figure(_text(mean, measure), mean, error), *(Figure(_text(one, measure), one) for one in (low, high))]
    return (
        [*figures] if apart else [figures[0]._replace(text=figures[0].text + _band(figures[1].text, figures[2].text))]
    )


def _headings(forecast: Forecast, apart: bool) -> list[str]:
    ends = ("", ", 5%", ", 95%") if apart else ("",)
    quantities = [_quantity(forecast, measure) for measure in LABELS]
    return [Quantity(one.label + end, one.unit, one.currency).heading for one in quantities for end in ends]


def _row(spreads: Mapping[str, PeriodEstimates], at: int, apart: bool) -> list[Cell]:
    return [cell for measure in LABELS for cell in _cells(spreads[measure], at, measure, apart)]


def period_table(forecast: Forecast, key: str = PROGRAMME, apart: bool = False) -> Table:
    """Tabulate each period. With `apart`, the ends of each range get columns, so that an export has them as numbers."""
    spreads = _prospect(forecast, key).periods
    rows = [[Figure(str(at + 1), at + 1), *_row(spreads, at, apart)] for at in range(len(forecast.end_years))]
    return Table([forecast.period.capitalize(), *_headings(forecast, apart)], rows)


def component_table(forecast: Forecast, apart: bool = False) -> Table:
    """Tabulate the first year, with the dearest component first."""
    keys = sorted(forecast.components, key=lambda key: -forecast.components[key].first_year["budget"].mean[0])
    rows = [
        [part_name(forecast, key), *_row(_prospect(forecast, key).first_year, 0, apart)] for key in [PROGRAMME, *keys]
    ]
    return Table(["Next year", *_headings(forecast, apart)], rows)


def full_table(forecasts: Sequence[Forecast]) -> Table:
    """Tabulate every period of every component, in each forecast."""
    rows = [
        [strategy_name(one), part_name(one, key), *row]
        for one in forecasts
        for key in [PROGRAMME, *(one.components if len(one.components) > 1 else ())]
        for row in period_table(one, key, apart=True).rows
    ]
    return Table(["Strategy", "Part", *period_table(forecasts[0], apart=True).headings], rows)


def yearly_flows(forecast: Forecast) -> tuple[list[float], list[float]]:
    """Return the programme's mean cash in each year, without and with the cost of downtime. Year 0 is the start."""
    start, periods = forecast.programme.paid_at_start, forecast.programme.periods
    cash, total = (periods[measure].mean for measure in ("budget", "budget_with_downtime"))
    return [start, cash[0] - start, *cash[1:]], [start, total[0] - start, *total[1:]]


def cash_flow_table(forecasts: Sequence[Forecast]) -> Table:
    """Tabulate what is spent and saved in each year, from a yearly forecast of every strategy."""
    project = forecasts[0].project
    baseline = next(one for one in forecasts if one.strategy_id == project.baseline_id)
    rows: list[list[Cell]] = []
    for forecast in forecasts:
        for year, (cash, total, their_cash, their_total) in enumerate(
            zip(*yearly_flows(forecast), *yearly_flows(baseline), strict=True)
        ):
            own = [Figure("", float(one)) for one in (year, cash, total - cash, total)]
            saved = [Figure("", float(one)) for one in (their_cash - cash, their_total - total)]
            rows.append([strategy_name(forecast), *own, *([BLANK] * 2 if forecast is baseline else saved)])
    headings = ("Cash spent", f"Cost of {not_cash(project)}", "Both", "Cash saved", f"Saved with {not_cash(project)}")
    return Table(["Strategy", "Year", *(f"{one} ({project.economics.currency})" for one in headings)], rows)
