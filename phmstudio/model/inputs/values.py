"""This module defines a value: a number, or a distribution whose parameters may themselves be distributions."""

from dataclasses import replace
from functools import lru_cache
from typing import Annotated, Any, Literal, TypeAlias

from pydantic import Discriminator

from phmstudio.model.fields import (
    FRACTION,
    NOT_NEGATIVE,
    Flag,
    Form,
    Limits,
    Node,
    Number,
    Spec,
    Text,
    Unit,
    specs,
    tag,
    tag_text,
)

# Below this shape a Weibull's tail overflows double precision; no real life data comes near it.
SHAPE_LIMITS = Limits(0.05)


# From a fit: for each parameter a list of factors, of which each history takes the same position in every list.
JointFactors: TypeAlias = dict[Text, tuple[Number, ...]] | None
JOINT_FACTORS = "joint_factors"
WIDEST_FACTOR = 1e6
# The key that marks a distribution as doubt about one number, which is drawn once for a history and not for each event.
UNKNOWN = "unknown"
UNKNOWN_SPEC = Spec("Unknown or varying", "An unknown value is drawn once for a simulation.", Form.FLAG)


class Weibull(Node):
    title = "Weibull"
    dist: Literal["weibull"] = "weibull"
    shape: "Value"
    scale: "Value"
    location: "Value" = 0.0
    joint_factors: JointFactors = None
    unknown: Flag = False


class Exponential(Node):
    title = "Exponential"
    dist: Literal["exponential"] = "exponential"
    mean: "Value"
    joint_factors: JointFactors = None
    unknown: Flag = False


class Lognormal(Node):
    title = "Lognormal"
    dist: Literal["lognormal"] = "lognormal"
    mean: "Value"
    sd: "Value"
    joint_factors: JointFactors = None
    unknown: Flag = False


class Normal(Node):
    title = "Normal"
    dist: Literal["normal"] = "normal"
    mean: "Value"
    sd: "Value"
    joint_factors: JointFactors = None
    unknown: Flag = False


class Triangular(Node):
    title = "Triangular"
    dist: Literal["triangular"] = "triangular"
    min: "Value"
    mode: "Value"
    max: "Value"
    unknown: Flag = False


class Uniform(Node):
    title = "Uniform"
    dist: Literal["uniform"] = "uniform"
    min: "Value"
    max: "Value"
    unknown: Flag = False


class Discrete(Node):
    title = "Discrete"
    dist: Literal["discrete"] = "discrete"
    values: tuple[Number, ...]
    probabilities: tuple[Number, ...]
    unknown: Flag = False


class Empirical(Node):
    title = "Empirical"
    dist: Literal["empirical"] = "empirical"
    values: tuple[Number, ...]
    unknown: Flag = False


Distribution: TypeAlias = Weibull | Exponential | Lognormal | Normal | Triangular | Uniform | Discrete | Empirical
DISTRIBUTIONS: tuple[type[Distribution], ...] = Distribution.__args__


def _value_branch(data: Any) -> str:
    if isinstance(data, dict):
        return tag_text("dist", data.get("dist", ""))
    return tag_text("dist", data.dist) if isinstance(data, Distribution) else tag_text("form", "number")


def _itemised_branch(data: Any) -> str:
    return tag_text("form", "items" if isinstance(data, dict) and "dist" not in data else "value")


Value: TypeAlias = Annotated[
    Annotated[Number, tag("form", "number")]
    | Annotated[Weibull, tag("dist", "weibull")]
    | Annotated[Exponential, tag("dist", "exponential")]
    | Annotated[Lognormal, tag("dist", "lognormal")]
    | Annotated[Normal, tag("dist", "normal")]
    | Annotated[Triangular, tag("dist", "triangular")]
    | Annotated[Uniform, tag("dist", "uniform")]
    | Annotated[Discrete, tag("dist", "discrete")]
    | Annotated[Empirical, tag("dist", "empirical")],
    Discriminator(_value_branch),
]

Itemised: TypeAlias = Annotated[
    Annotated[Value, tag("form", "value")] | Annotated[dict[Text, Value], tag("form", "items")],
    Discriminator(_itemised_branch),
]


@lru_cache(maxsize=1024)
def parameter_specs(family: type[Distribution], quantity: Spec) -> dict[str, Spec]:
    """Return the `Spec` of each parameter, with the unit and limits that it inherits from the quantity described."""
    limits = quantity.limits
    closed = replace(limits, excludes_low=False)
    positive = limits if limits.low > 0 else Limits(0, limits.high, excludes_low=True)

    def spec(label: str, sentence: str, within: Limits, form: Form = Form.VALUE) -> Spec:
        return Spec(label, sentence, form, quantity.unit, within, drawn_once=True)

    spread = spec("Standard deviation", "Of the quantity itself, in its own unit.", NOT_NEGATIVE)
    minimum = spec("Minimum", "The lowest it can be.", closed)
    maximum = spec("Maximum", "The highest it can be.", limits)
    values = spec("Values", "Each value that can be drawn.", limits, Form.NUMBERS)
    table: dict[type[Distribution], dict[str, Spec]] = {
        Weibull: {
            "shape": Spec(
                "Shape",
                "β: above 1 is wear-out, 1 is random failure.",
                Form.VALUE,
                limits=SHAPE_LIMITS,
                drawn_once=True,
            ),
            "scale": spec("Scale", "η: 63.2% of draws fall below location + scale.", positive),
            "location": spec("Location", "γ: no draw falls below it.", Limits(min(limits.low, 0), limits.high)),
        },
        Exponential: {"mean": spec("Mean", "The average; for a life, the MTBF.", positive)},
        Lognormal: {"mean": spec("Mean", "Of the quantity itself, not of its logarithm.", positive), "sd": spread},
        Normal: {"mean": spec("Mean", "The centre, before impossible values are cut off.", limits), "sd": spread},
        Triangular: {"min": minimum, "mode": spec("Most likely", "The peak of the triangle.", closed), "max": maximum},
        Uniform: {"min": minimum, "max": maximum},
        Discrete: {
            "values": values,
            "probabilities": Spec(
                "Probabilities", "The chance of each value; together 100%.", Form.NUMBERS, Unit.SHARE, FRACTION
            ),
        },
        Empirical: {"values": values},
    }
    return table[family]


def joint_factors_of(value: Value) -> dict[str, tuple[float, ...]]:
    return getattr(value, JOINT_FACTORS, None) or {}


def is_unknown(value: object) -> bool:
    """Return whether a value is a distribution that is marked as one unknown number."""
    return isinstance(value, Distribution) and value.unknown


def is_drawn_once(value: object, spec: Spec) -> bool:
    """Return whether a value at a field is a distribution that is drawn once for a history, and not for each event."""
    return isinstance(value, Distribution) and (value.unknown or spec.drawn_once)


def is_in_doubt(value: object, spec: Spec) -> bool:
    """Return whether anything in a value or a group is drawn once for a history, and so is shared by all the assets."""
    if isinstance(value, Distribution):
        has_doubtful_parameter = bool(joint_factors_of(value)) or any(isinstance(part, Node) for _, part in value)
        return is_drawn_once(value, spec) or has_doubtful_parameter
    if isinstance(value, Node):
        return any(is_in_doubt(getattr(value, name), own) for name, own in specs(type(value)).items())
    if isinstance(value, dict):
        return any(is_in_doubt(part, spec) for part in value.values())
    return isinstance(value, tuple) and any(is_in_doubt(part, spec) for part in value if isinstance(part, Node))


def kind_in_words(value: Node, spec: Spec, noun: str = "") -> str:
    """Return a value's kind, with "unknown" or "varying" where its reader could take it for the other."""
    kind = f"{value.title} {noun}".strip()
    if spec.drawn_once or not isinstance(value, Distribution):
        return kind
    return f"{kind}, unknown" if value.unknown else f"{kind}, varying" if spec.unit.is_money else kind


def as_varying(value: Value) -> Value:
    """Return a value without its mark as unknown. Over all the histories, it has the same distribution."""
    return value.model_copy(update={UNKNOWN: False}) if isinstance(value, Distribution) and value.unknown else value


def value_bounds(value: Value, limits: Limits) -> tuple[float, float]:
    """Return the least and the greatest number that a value can take."""
    match value:
        case Discrete() | Empirical():
            return min(value.values, default=0.0), max(value.values, default=0.0)
        case Triangular() | Uniform():
            return value_bounds(value.min, limits)[0], value_bounds(value.max, limits)[1]
        case Weibull():
            return value_bounds(value.location, limits)[0], limits.high
        case Exponential() | Lognormal():
            return 0.0, limits.high
        case Normal():
            return limits.low, limits.high
    return value, value


def field_bounds(group: Node, name: str) -> tuple[float, float]:
    """Return the least and the greatest number that a group's field can take."""
    return value_bounds(getattr(group, name), specs(type(group))[name].limits)


def guess_distribution(family: type[Distribution], typical: float, limits: Limits) -> Distribution:
    """Return a first guess at a distribution around a typical value, for the user to correct."""
    width = abs(typical) / 5 or min(100.0, limits.high / 10)
    low, high = max(typical - width, limits.low), min(typical + width, limits.high)
    size = typical if typical > 0 else width
    width, low, high = (float(f"{number:.6g}") for number in (width, low, high))
    guesses: tuple[Distribution, ...] = (
        Weibull(shape=3, scale=size),
        Exponential(mean=size),
        Lognormal(mean=size, sd=width),
        Normal(mean=typical, sd=width),
        Triangular(min=min(low, typical), mode=typical, max=max(high, typical)),
        Uniform(min=low, max=high),
        Discrete(values=(typical,), probabilities=(1.0,)),
        Empirical(values=(typical,)),
    )
    return next(guess for guess in guesses if isinstance(guess, family))
