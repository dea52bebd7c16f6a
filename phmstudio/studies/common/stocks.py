"""This module writes tuned stocks: in a strategy's own copy during a search, and on the component afterwards."""

from collections.abc import Collection, Sequence

from phmstudio.model.data.paths import value_at, with_value
from phmstudio.model.faults import Place
from phmstudio.model.inputs.spares import AsNeeded, Spares
from phmstudio.model.project import Project, Strategy

_STOCK_FIELDS = ("initial", "reorder_at", "order_quantity")
_AT_SITES = "at_sites"


def stock_field(path: Place) -> Place:
    """Return the part of a path that lies within some spares, if it sizes their stock. Otherwise return ()."""
    field = path[3 if path[0] == "components" else 4 :] if path[2:3] == ("spares",) else ()
    return field if field and field[0] in (*_STOCK_FIELDS, _AT_SITES) else ()


def stocked_component(path: Place) -> str | None:
    """Return the id of the component whose stock an input sizes, or None if it sizes none."""
    if not stock_field(path):
        return None
    return path[1] if path[0] == "components" else path[3]


def stock_fields(project: Project, spares: Spares) -> list[Place]:
    """Return the path, within these spares, of each field that sizes their stock."""
    sites = project.fleet.sites if project.fleet and not isinstance(spares, AsNeeded) else ()
    return [*((name,) for name in _STOCK_FIELDS if hasattr(spares, name)), *((_AT_SITES, site.id) for site in sites)]


def with_own_spares(project: Project, strategy_id: str) -> Project:
    """Give a strategy its own copy of every stock, so that tuning it leaves the others as they are."""
    strategy: Strategy = value_at(project, ("strategies", strategy_id))
    stocked = {one.id: one.spares for one in project.components if not isinstance(one.spares, AsNeeded)}
    return with_value(project, ("strategies", strategy_id, "spares"), stocked | strategy.spares)


def _differ_only_in_size(first: Spares, second: Spares) -> bool:
    return type(first) is type(second) and all(
        value == getattr(second, name) for name, value in first if name not in (*_STOCK_FIELDS, _AT_SITES)
    )


def with_stocks_shared(before: Project, tuned: Project, tuned_ids: Sequence[str], unmoved: Collection[str]) -> Project:
    """Put the baseline's tuned stocks on the components, where a strategy that is added later inherits them.

    Where the baseline has spares of its own sort, another tuned strategy's are taken. The tuned strategies keep what
    was found for them, and the `unmoved` keep the stocks that they had `before`.
    """
    donors = sorted(tuned_ids, key=lambda key: key != before.baseline_id)
    for key in donors:
        tuned = with_own_spares(tuned, key)
    for key in unmoved:
        place = ("strategies", key, "spares")
        tuned = with_value(tuned, place, value_at(with_own_spares(before, key), place))
    for component in tuned.components:
        found = (value_at(tuned, ("strategies", key)).spares_for(component) for key in donors)
        shared = next((one for one in found if _differ_only_in_size(one, component.spares)), component.spares)
        tuned = with_value(tuned, ("components", component.id, "spares"), shared)
    inherited = {component.id: component.spares for component in tuned.components}
    for old, new in zip(before.strategies, tuned.strategies, strict=True):
        # A copy that the user made stays, since a study may name it.
        needed = {key: one for key, one in new.spares.items() if key in old.spares or one != inherited[key]}
        tuned = with_value(tuned, ("strategies", new.id, "spares"), needed)
    return tuned
