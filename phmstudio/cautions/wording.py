"""Phrases that several cautions share."""

from collections.abc import Sequence

from phmstudio.model.project import Component, Project
from phmstudio.present.formats import counted, listed, money


def about(amount_per_asset: float, project: Project) -> str:
    """For the whole programme, as the verdict is, and to the two digits that a small trial supports."""
    return f"about {money(amount_per_asset * project.operations.assets, project.economics.currency, 2)}"


def for_whom(project: Project) -> str:
    """The verdict can be switched to one asset, so a caution says what its own amounts cover."""
    assets = project.operations.assets
    return f" (for {counted(assets, 'asset')})" if assets > 1 else ""


def named(components: Sequence[Component]) -> str:
    if len(components) <= 2:
        return listed([component.name for component in components])
    return f"{components[0].name} and {counted(len(components) - 1, 'other component')}"
