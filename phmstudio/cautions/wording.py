"""This module holds phrases that several cautions share."""

from collections.abc import Sequence

from phmstudio.model.data.number_text import counted
from phmstudio.model.inputs.components import Component
from phmstudio.present.formats import listed, money
from phmstudio.present.scope import Scope


def about(amount_per_asset: float, scope: Scope) -> str:
    """Write an amount for the assets in the scope, to the two digits that a small trial supports."""
    return f"about {money(amount_per_asset * scope.assets, scope.project.economics.currency, 2)}"


def for_whom(scope: Scope) -> str:
    """Say which assets a caution's amounts cover, as the verdict can be switched to one asset."""
    if scope.project.operations.assets == 1:
        return ""
    return " (per asset)" if scope.per_asset else f" (for {counted(scope.assets, 'asset')})"


def named(components: Sequence[Component]) -> str:
    """Name one or two components, or the first of more."""
    if len(components) <= 2:
        return listed([component.name for component in components])
    return f"{components[0].name} and {counted(len(components) - 1, 'other part')}"
