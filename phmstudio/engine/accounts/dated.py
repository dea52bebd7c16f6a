"""Dated costs fall due on set dates, whatever happens in a history."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from phmstudio.engine.accounts.ledger import Cost
from phmstudio.engine.common.arrays import Floats, Integers, Numbers, is_zero
from phmstudio.engine.sampling.fittings import Fitting
from phmstudio.engine.sampling.inputs import Inputs
from phmstudio.engine.sampling.service import asset_sites, service_periods, units_bought
from phmstudio.model.inputs.fleet import Site
from phmstudio.model.inputs.monitors import PRICES
from phmstudio.model.inputs.spares import initial_units
from phmstudio.model.project import HOURS_PER_YEAR


class Handover(NamedTuple):
    """A strategy that starts late takes over at these hours. Until then, the baseline's policy applies."""

    former: Inputs
    hours: float
    hours_by_asset: Floats  # which are later in a rollout


class DatedCost(NamedTuple):
    """This amount, by history, is paid so many times on each of some dates."""

    cost: Cost
    label: str
    amount: Numbers
    times: Floats
    hours: Floats
    points: Integers  # of the calendar, at which the payments are shown


class _Span(NamedTuple):
    sockets: float
    start: float
    stop: float


def dated_costs(inputs: Inputs, handover: Handover | None, site: Site | None = None) -> list[DatedCost]:
    """Return the dated costs of all the component's sockets in a fleet, and otherwise of one socket.

    The programme is paid for as one socket. With a `site`, only the costs of its own assets and crews are returned.
    """
    project, component, end = inputs.project, inputs.plan.component, inputs.calendar.end_hours
    operations, fleet = project.operations, project.fleet
    found: list[DatedCost] = []
    reached: list[float] = []  # the hours at which the strategy takes over each span
    if inputs.plan.is_whole_asset:
        found += (one for fitting in inputs.plan.fittings for one in _monitoring(inputs, fitting, site))
        if site and fleet:
            share = (site.crews or fleet.crews or 0) / (fleet.total_crews or 1)
            return [*found, *_yearly(inputs, Cost.CREWS, "Crews", inputs.crew_cost_per_year, [_Span(share, 0.0, end)])]
        spans = [_Span(1.0 if fleet else 1 / operations.assets, 0.0, end)]
        found += _yearly(inputs, Cost.CREWS, "Crews", inputs.crew_cost_per_year, spans)
        reached += [handover.hours] if handover else []
    else:
        spans = []
        for period in service_periods(operations):
            if site and period.group.site != site.id:
                continue
            sockets, bought = period.group.assets * component.quantity, units_bought(operations, component, period)
            if not fleet:
                sockets, bought = 1, min(bought, 1)
            if handover:
                dates = handover.hours_by_asset[period.first_asset : period.first_asset + period.group.assets]
                for date, assets in zip(*np.unique(dates, return_counts=True), strict=True):
                    spans.append(_Span(assets * component.quantity, period.joins_hours, period.retires_hours))
                    reached.append(date)
            else:
                spans.append(_Span(sockets, period.joins_hours, period.retires_hours))
            label = "First unit" if bought == 1 else f"{bought:,} first units"
            found += _once(inputs, Cost.FIRST_UNITS, label, inputs.unit_cost, bought, period.joins_hours)
        if not site and (surplus := inputs.owned_spares - initial_units(inputs.plan.spares)) > 0:
            credit = -project.economics.surplus_fraction * surplus
            found += _once(inputs, Cost.RESIDUAL_VALUE, "Sale of surplus spares", inputs.unit_cost, credit, 0.0)
    if handover:
        pairs = list(zip(spans, reached, strict=True))
        found += _investment(handover.former, [span._replace(stop=min(span.stop, date)) for span, date in pairs])
        spans = [span._replace(start=max(span.start, date)) for span, date in pairs]
    found += _investment(inputs, spans)
    return [one for one in found if one.times.any()]


def _monitoring(inputs: Inputs, fitting: Fitting, site: Site | None) -> Iterator[DatedCost]:
    """Yield a monitoring system's prices or, with a `site`, those that are for its own assets."""
    system, cost, assets, fleet = fitting.system, Cost.INVESTMENT, fitting.is_fitted, inputs.project.fleet
    own, factor = inputs.owned_by(f"monitors/{system.id}"), inputs.overrun(fitting.investment_factor)
    development, annual, per_asset, licence = (own.once(system, name) * factor for name in PRICES)
    if site and fleet:
        assets &= np.equal(asset_sites(inputs.project), fleet.sites.index(site))
    else:
        if not fitting.is_inherited.any():
            yield from _once(inputs, cost, f"Development ({system.name})", development, 1, 0.0)
        yield from _yearly(inputs, cost, f"Annual support ({system.name})", annual, [_Span(1, *fitting.support_hours)])
    when, times = np.unique(fitting.fitted_hours[assets & ~fitting.is_inherited], return_counts=True)
    if len(when) and not is_zero(per_asset):
        points = np.where(when > 0, inputs.calendar.period_of(when), 0)
        yield DatedCost(cost, f"Hardware ({system.name})", per_asset, times.astype(np.float64), when, points)
    spans = [_Span(1, *one) for one in zip(fitting.fitted_hours[assets], fitting.until_hours[assets], strict=True)]
    yield from _yearly(inputs, cost, f"Licences ({system.name})", licence, spans)


def _investment(inputs: Inputs, spans: list[_Span]) -> Iterator[DatedCost]:
    """Yield a policy's investment. Development is paid at the start, and hardware as the policy comes into use."""
    hardware = inputs.per_socket + inputs.per_unit
    for sockets, start, stop in spans:
        if start == 0:
            amount = inputs.non_recurring + inputs.per_socket + inputs.per_unit
            yield from _once(inputs, Cost.INVESTMENT, "Initial investment", amount, sockets, 0.0)
        else:
            yield from _once(inputs, Cost.INVESTMENT, "Development", inputs.non_recurring, sockets, 0.0)
            yield from _once(inputs, Cost.INVESTMENT, "Hardware", hardware, sockets if start < stop else 0, start)
    yield from _yearly(inputs, Cost.INVESTMENT, "Annual investment", inputs.annual, spans)


def _once(inputs: Inputs, cost: Cost, label: str, amount: Numbers, times: float, hours: float) -> Iterator[DatedCost]:
    if is_zero(amount):
        return
    when = np.array([hours])
    yield DatedCost(
        cost, label, amount, np.array([float(times)]), when, np.where(when > 0, inputs.calendar.period_of(when), 0)
    )


def _yearly(inputs: Inputs, cost: Cost, label: str, amount: Numbers, spans: list[_Span]) -> Iterator[DatedCost]:
    """Yield a cost that is paid as each year, or the life, ends, for the share of that year that each span covers."""
    if is_zero(amount):
        return
    calendar = inputs.calendar
    edges = calendar.point_hours[np.append(0, calendar.year_ends)]
    sockets, start, stop = np.reshape(spans, (-1, 3)).T[..., None]
    times = np.sum(sockets * (np.diff(np.clip(edges, start, np.maximum(start, stop))) / HOURS_PER_YEAR), axis=0)
    yield DatedCost(cost, label, amount, times, edges[1:], calendar.year_ends)
