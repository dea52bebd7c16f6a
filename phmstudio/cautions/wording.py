"""This module holds phrases that several cautions share."""

from collections.abc import Sequence

from phmstudio.model.data.number_text import counted
from phmstudio.model.inputs.components import Component
from phmstudio.model.project import Project
from phmstudio.present.formats import listed, money


def about(amount_per_asset: float, project: Project) -> str:
    """Write an amount for the whole programme, as the verdict does, to the two digits that a small trial supports."""
    return f"about {money(amount_per_asset * project.operations.assets, project.economics.currency, 2)}"


def for_whom(project: Project) -> str:
    """Say which assets a caution's amounts cover, as the verdict can be switched to one asset."""
    assets = project.operations.assets
    return f" (for {counted(assets, 'asset')})" if assets > 1 else ""


def named(components: Sequence[Component]) -> str:
    """Name one or two components, or the first of more."""
    if len(components) <= 2:
        return listed([component.name for component in components])
    return f"{components[0].name} and {counted(len(components) - 1, 'other part')}"
