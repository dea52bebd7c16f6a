"""This module checks that sites, the groups based at them and their stocks agree."""

from collections.abc import Iterator

from phmstudio.model.faults import Fault, Place, suggestion
from phmstudio.model.project import Project

MOST_SITES = 200


def site_faults(project: Project) -> Iterator[Fault]:
    sites, groups = [site.id for site in project.fleet.sites] if project.fleet else [], project.operations.groups
    if len(sites) > MOST_SITES:
        yield Fault(("fleet", "sites"), f"must hold at most {MOST_SITES:,}, not {len(sites):,}")
        return
    for group in groups:
        place: Place = ("operations", "groups", group.id, "site")
        if group.site is None and sites:
            yield Fault(place, "must be chosen, as the fleet has sites")
        elif group.site is not None and group.site not in sites:
            yield Fault(
                place, f"no site has this id; {suggestion(group.site, sites)}" if sites else "the fleet has no sites"
            )
    for site in sites:
        if not any(group.site == site for group in groups):
            yield Fault(("fleet", "sites", site), "has no assets; base a group at it, or remove it")
    for place, spares in project.stocked_spares():
        for site in spares.at_sites:
            if sites and site not in sites:
                yield Fault((*place, "at_sites", site), f"no site has this id; {suggestion(site, sites)}")
