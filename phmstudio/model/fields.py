"""This module describes a field for the window, the messages and the manual: its label, unit, limits and help."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, StrEnum, auto
from functools import cache
from typing import Annotated, Any, ClassVar, Self, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, Discriminator, Field, Tag, model_validator

# Far above any cost or duration, and low enough that sums of squares cannot overflow.
LARGEST_NUMBER = 1e15


class Unit(StrEnum):
    """Each value is a unit as it is shown. `{currency}` stands for the project's currency."""

    NONE = ""
    YEARS = "years"
    DAYS = "days"
    HOURS = "hours"
    OPERATING_HOURS = "operating hours"
    HOURS_PER_YEAR = "operating hours/year"
    PER_1000_HOURS = "per 1,000 operating hours"
    MONEY = "{currency}"
    MONEY_PER_HOUR = "{currency}/hour"
    MONEY_PER_YEAR = "{currency}/year"
    SHARE = "share"
    SHARE_PER_YEAR = "per year"
    ASSETS = "assets"
    SOCKETS = "positions"
    UNITS = "units"
    HISTORIES = "simulations"
    POINTS = "points"
    CREWS = "crews"
    TIMES = "times"
    VISITS = "visits"
    HOURS_PER_DAY = "hours/day"

    @property
    def is_money(self) -> bool:
        return self.value.startswith("{currency}")

    @property
    def is_share(self) -> bool:
        """Return whether a fraction in the file is shown as a percentage."""
        return self in (Unit.SHARE, Unit.SHARE_PER_YEAR)

    @property
    def in_files(self) -> str:
        """Return the unit as a file or a flag takes it, where a share is a fraction."""
        return "a fraction" if self.is_share else self.text("currency")

    def text(self, currency: str) -> str:
        return self.value.replace("{currency}", currency)


class Form(Enum):
    """A `Form` says what a field holds, which decides how it is checked and edited."""

    ID = auto()
    NAME = auto()
    TEXT = auto()
    PARAGRAPH = auto()
    FLAG = auto()
    CHOICE = auto()
    COUNT = auto()
    NUMBER = auto()
    NUMBERS = auto()
    VALUE = auto()  # a number or a distribution
    ITEMISED = auto()  # a value, or named values that add up
    BY_COMPONENT = auto()  # a value for each of some components, by id
    BY_SITE = auto()  # a count for each of some sites, by id
    SITE = auto()  # a site's id
    VISIT = auto()  # a visit's id
    STRATEGY = auto()  # a strategy's id
    METRIC = auto()
    INPUT = auto()  # the dotted path of a numeric input
    INPUTS = auto()
    GROUP = auto()  # further fields, or a list or map of groups


class Needs(Enum):
    """This names, in a message's words, what a project must have for a field, a kind or a metric to mean anything."""

    NOTHING = ""
    FLEET = "a fleet"
    PAUSES = "a fleet on the window or the sorties schedule, or with a visit that stops its assets"
    YEARLY_USE = "a fleet that is not on the sorties schedule"
    ACHIEVED_USE = "a fleet whose use is the hours really run"
    WINDOW = "a fleet on the window schedule"
    SORTIES = "a fleet on the sorties schedule"
    SITES = "a fleet with sites"
    CREWS = "a fleet with a set number of crews"


@dataclass(frozen=True)
class Limits:
    low: float = -math.inf
    high: float = math.inf
    excludes_low: bool = False

    def admit(self, number: float) -> bool:
        """Return whether a number is within these limits, and no larger than `LARGEST_NUMBER`."""
        above = number > self.low if self.excludes_low else number >= self.low
        return above and number <= self.high and abs(number) <= LARGEST_NUMBER


ANY = Limits()
NOT_NEGATIVE = Limits(0)
POSITIVE = Limits(0, excludes_low=True)
FRACTION = Limits(0, 1)


@dataclass(frozen=True)
class Spec:
    """A `Spec` describes one field. The field's editor, checks, flag and line in the manual are made from it."""

    label: str
    help: str
    form: Form = Form.GROUP
    unit: Unit = Unit.NONE
    limits: Limits = NOT_NEGATIVE
    choices: tuple[tuple[str, str], ...] = ()  # (word in the file, label)
    blank: str = ""  # what leaving an optional field empty means; "" if it cannot be left empty
    needs: Needs = Needs.NOTHING  # for it to be anything but its default
    flag: str = ""  # in a study's command, if it is not made from the key; spaces separate its aliases
    drawn_once: bool = False  # a distribution here is drawn once for a history, even if it is not marked as unknown


def share_spec(label: str, help: str, limits: Limits = FRACTION, **more: Any) -> Spec:
    """Return the `Spec` of a fraction, which is shown as a percentage."""
    return Spec(label, help, Form.NUMBER, Unit.SHARE, limits, **more)


def operating_hours_spec(label: str, help: str, **more: Any) -> Spec:
    """Return the `Spec` of a number of operating hours."""
    return Spec(label, help, Form.NUMBER, Unit.OPERATING_HOURS, **more)


@dataclass(frozen=True)
class UnknownKey:
    """This stands in for the value of a key that a group lacks, so that the error can suggest one that it has."""

    known: tuple[str, ...]


class Node(BaseModel):
    """A `Node` is a frozen group of fields. Parsing guarantees its shape; `checks.find_faults` judges its contents."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    title: ClassVar[str] = ""  # its label, where it is one of several kinds to choose from
    needs: ClassVar[Needs] = Needs.NOTHING

    @classmethod
    @cache
    def default(cls) -> Self:
        """Return the equal of `cls()` without building the class's validator, which at import slows every start."""
        return cls.model_construct()

    @model_validator(mode="before")
    @classmethod
    def _mark_unknown_keys(cls, data: Any) -> Any:
        known = field_names(cls)
        if isinstance(data, dict) and any(key not in known for key in data):
            return {key: value if key in known else UnknownKey(known) for key, value in data.items()}
        return data


@cache
def field_names(group: type[Node]) -> tuple[str, ...]:
    return tuple(group.model_fields)


def specs(group: type[Node]) -> Mapping[str, Spec]:
    """Return the `Spec` of each field that has one, by its key."""
    return _specs(group)  # mypy refuses some classes as the arguments of a cached function


@cache
def _specs(group: type[Node]) -> Mapping[str, Spec]:
    return {
        name: item for name, field in group.model_fields.items() for item in field.metadata if isinstance(item, Spec)
    }


def groups_in(annotation: Any) -> list[type[Node]]:
    """Return the kinds of group that a field of this type can hold: itself, or in a union, a list or a map."""
    if isinstance(annotation, type) and issubclass(annotation, Node):
        return [annotation]
    return [group for part in get_args(annotation) for group in groups_in(part)]


def tag_text(key: str, word: object) -> str:
    """Return the name of one branch of a union, spelt so that it can be told from a key in an error's location."""
    return f"\0{key}\0{word}\0"


def tag(key: str, word: str) -> Tag:
    """Return the mark of the branch of a union in which `key` holds `word`."""
    return Tag(tag_text(key, word))


def kind_discriminator(default: str) -> Discriminator:
    """Return what chooses among groups by their `kind`, which a file may leave out."""

    def branch(data: Any) -> str:
        return tag_text("kind", data.get("kind", default) if isinstance(data, dict) else getattr(data, "kind", default))

    return Discriminator(branch)


def _whole(number: object) -> object:
    return int(number) if isinstance(number, float) and number.is_integer() else number


Number = Annotated[float, Field(strict=True)]
Count = Annotated[int, Field(strict=True), BeforeValidator(_whole)]
Flag = Annotated[bool, Field(strict=True)]
# Any length constraint makes pydantic refuse lone surrogates, which could not be saved again as UTF-8.
Text = Annotated[str, Field(strict=True, min_length=0)]
