"""Judges whether sites, the groups based at them and their stocks agree."""

from collections.abc import Iterator

from phmstudio.model.faults import Fault, Path, suggestion
from phmstudio.model.inputs.spares import AsNeeded, Spares
from phmstudio.model.project import Project

MOST_SITES = 200


def site_faults(project: Project) -> Iterator[Fault]:
    sites, groups = [site.id for site in project.fleet.sites] if project.fleet else [], project.operations.groups
    if len(sites) > MOST_SITES:
        yield Fault(("fleet", "sites"), f"must hold at most {MOST_SITES:,}, not {len(sites):,}")
        return
    for group in groups:
        place = ("operations", "groups", group.id, "site")
        if group.site is None and sites:
            yield Fault(place, "must be chosen, as the fleet has sites")
        elif group.site is not None and group.site not in sites:
            yield Fault(
                place, f"no site has this id; {suggestion(group.site, sites)}" if sites else "the fleet has no sites"
            )
    for site in sites:
        if not any(group.site == site for group in groups):
            yield Fault(("fleet", "sites", site), "has no assets; base a group at it, or remove it")
    for component in project.components if sites else ():
        yield from _stock_faults(component.spares, sites, ("components", component.id, "spares"))
    for strategy in project.strategies if sites else ():
        for key, spares in strategy.spares.items():
            yield from _stock_faults(spares, sites, ("strategies", strategy.id, "spares", key))


def _stock_faults(spares: Spares, sites: list[str], place: Path) -> Iterator[Fault]:
    for site in () if isinstance(spares, AsNeeded) else spares.at_sites:
        if site not in sites:
            yield Fault((*place, "at_sites", site), f"no site has this id; {suggestion(site, sites)}")
