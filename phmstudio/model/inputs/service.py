"""This module says which assets are in service when, and how old their units are at the start."""

from typing import Annotated, Any, TypeAlias

from pydantic import Discriminator, Field

from phmstudio.model.fields import Count, Form, Limits, Node, Number, Spec, Text, Unit, tag, tag_text
from phmstudio.model.inputs.values import Value


class ListedAges(Node):
    each: Annotated[
        tuple[Number, ...],
        Spec(
            "Each position",
            "The age of the unit in every position, asset by asset.",
            Form.NUMBERS,
            Unit.OPERATING_HOURS,
        ),
    ]


def _age_branch(data: Any) -> str:
    is_listed = isinstance(data, ListedAges) or (isinstance(data, dict) and "each" in data)
    return tag_text("form", "listed" if is_listed else "value")


StartingAge: TypeAlias = Annotated[
    Annotated[Value, tag("form", "value")] | Annotated[ListedAges, tag("form", "listed")], Discriminator(_age_branch)
]


class AssetGroup(Node):
    """These assets join and retire together. Years count from 0, so 2 is the start of the third year."""

    id: Annotated[Text, Spec("Identifier", "Names it in scripts.", Form.ID)]
    name: Annotated[Text, Spec("Name", "What this batch, block or tranche is called.", Form.NAME)]
    assets: Annotated[
        Count, Spec("Assets", "The groups must add up to the fleet.", Form.COUNT, Unit.ASSETS, Limits(1, 1e9))
    ]
    joins_year: Annotated[
        Number,
        Spec(
            "Joins after", "0 if it is there from the start; 2 is the start of the third year.", Form.NUMBER, Unit.YEARS
        ),
    ] = 0.0
    retires_year: Annotated[
        Number | None,
        Spec("Retires after", "Counted from the start of the support life.", Form.NUMBER, Unit.YEARS, blank="the end"),
    ] = None
    site: Annotated[Text | None, Spec("Site", "Where the group is based.", Form.SITE, blank="none")] = None
    starting_age_hours: Annotated[
        dict[Text, Value],
        Spec(
            "Starting ages",
            "Of each part's units as the group joins. A group that joins later is otherwise new.",
            Form.BY_COMPONENT,
            Unit.OPERATING_HOURS,
        ),
    ] = Field(default={})
