"""This module sums up a value's distribution, for showing beside its editor."""

import math
from dataclasses import dataclass

import numpy as np

from phmstudio.engine.common.arrays import Floats, broadcast
from phmstudio.engine.sampling.distributions import Smooth, Stepped, distribution_of, mean_of_least
from phmstudio.engine.sampling.draws import history_keys, uniforms
from phmstudio.model.checking.checks import value_faults
from phmstudio.model.fields import Node, Spec, specs
from phmstudio.model.inputs.components import Component, FailureMode
from phmstudio.model.inputs.values import Value, as_varying, joint_factors_of

_DRAWS = 20_000


@dataclass(frozen=True)
class ValuePreview:
    mean: float
    p05: float
    p95: float
    x: Floats
    height: Floats  # density, or probability if `spikes`
    spikes: bool = False
    sampled: bool = False  # estimated from draws, because a parameter is itself uncertain
    median: float | None = None  # only where a few far draws, as a fit to few failures has, rule the mean


def preview(value: Value, spec: Spec) -> ValuePreview:
    """Return a value's mean, percentiles and density. The value must be free of faults."""
    keys = history_keys(0, "", np.arange(_DRAWS))
    distribution = distribution_of(as_varying(value), spec, keys, "preview")
    if distribution.uncertain:
        draws = broadcast(distribution.quantile(uniforms(keys, "preview draw")), _DRAWS)
        low, p05, p50, p95, high = np.quantile(draws, [0.002, 0.05, 0.5, 0.95, 0.99])
        edges = np.linspace(low, high, 31)
        height = np.diff(np.searchsorted(np.sort(draws), edges)).astype(np.float64)
        median = float(p50) if joint_factors_of(value) and draws.mean() > p95 else None
        return ValuePreview(float(draws.mean()), p05, p95, (edges[1:] + edges[:-1]) / 2, height, False, True, median)
    mean = float(mean_of_least([distribution]))
    low, p05, p95, high = broadcast(distribution.quantile(np.array([0.0005, 0.05, 0.95, 0.995])), 4)
    if isinstance(distribution, Smooth) and high - low > 1e-9 * abs(high):
        edges = np.linspace(low, high, 81)
        return ValuePreview(mean, p05, p95, (edges[1:] + edges[:-1]) / 2, np.diff(distribution.cumulative(edges)))
    if isinstance(distribution, Stepped):
        values = np.unique(distribution.values)
        return ValuePreview(mean, p05, p95, values, np.diff(distribution.cumulative(values), prepend=0), spikes=True)
    return ValuePreview(mean, p05, p95, np.array([mean]), np.ones(1), spikes=True)


def typical(value: Value, spec: Spec) -> float:
    """Return a round number to start from in place of a value, even one that has faults."""
    if not isinstance(value, Node):
        return value
    if any(value_faults(value, spec)):
        return min(max(1.0, spec.limits.low), spec.limits.high)
    shown = preview(value, spec)
    return float(f"{shown.median or shown.mean:.4g}")


def typical_life_hours(component: Component) -> float:
    """Return the least of the typical lives of the component's failure modes."""
    spec = specs(FailureMode)["time_to_failure"]
    return min((typical(mode.time_to_failure, spec) for mode in component.failure_modes), default=10_000.0)


def mean_input(group: Node, name: str) -> float:
    """Return the mean of a field that holds a number, a distribution or line items."""
    value, spec = getattr(group, name), specs(type(group))[name]
    items: list[Value] = list(value.values()) if isinstance(value, dict) else [value]
    return math.fsum(preview(item, spec).mean if isinstance(item, Node) else item for item in items)
