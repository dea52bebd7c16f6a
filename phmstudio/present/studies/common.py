"""What the presentations of all studies share."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.results.statistics import Summary, margin_of_error
from phmstudio.model.data.paths import value_at
from phmstudio.model.fields import Unit
from phmstudio.model.project import Project
from phmstudio.model.questions.variables import Variable
from phmstudio.present.chart import Band, Chart, Line, Series
from phmstudio.present.formats import Quantity, money, rounded
from phmstudio.present.table import Figure, Table


@dataclass(frozen=True)
class Presentation:
    answer: str
    details: Sequence[str]
    table: Table
    charts: Mapping[str, Callable[[], Chart]]  # by name; at least one, and the first is the study's own
    apply_text: str = ""  # what applying the answer does
    charts_in_report: int = 1  # how many of the charts, from the first, the business case prints
    provisos: Sequence[str] = ()  # those of the details without which the answer would mislead
    table_name: str = "Table"

    @property
    def summary(self) -> str:
        """For a reader who may see nothing else of the study."""
        return " ".join([self.answer, *self.provisos])


def name_of(project: Project, strategy_id: str) -> str:
    return str(value_at(project, ("strategies", strategy_id, "name")))


def quantity_for(variable: Variable, project: Project) -> Quantity:
    return Quantity.of(variable.spec, project.economics.currency, variable.short_label)


def in_words(label: str) -> str:
    """A label as it stands inside a sentence."""
    return label if label[:2].isupper() else label[:1].lower() + label[1:]


def mean_text(quantity: Quantity, value: float, digits: int = 4) -> str:
    """A metric inside a sentence. Money is always one asset's, and must not be taken for the programme's."""
    return quantity.text(value, digits) + " an asset" * (quantity.unit is Unit.MONEY)


def more_or_less(savings: Summary, project: Project) -> str:
    """What a strategy costs beside another, ready for that other's name."""
    if not savings.mean:
        return "the same as"
    amount = money(abs(savings.mean), project.economics.currency)
    doubt = abs(savings.mean) <= margin_of_error(savings.standard_error, project.simulation.samples)
    return f"{amount} an asset {'less' if savings.mean > 0 else 'more'}{' (within sampling error)' * doubt} than"


def value_figure(quantity: Quantity, value: float, digits: int = 6) -> Figure:
    return Figure(rounded(value * quantity.factor, digits), value * quantity.factor)


def curve(project: Project, name: str, colour: str, x: Floats, means: Floats, errors: Floats) -> list[Series]:
    """A line of means, in its 95% confidence band."""
    line = Line(f"{name}, mean", colour, x, means, errors, dotted=len(x) <= 25)
    margins = margin_of_error(1.0, project.simulation.samples) * errors
    known = margins >= 0
    if not known.any():
        return [Line(name, colour, x, means, dotted=line.dotted)]
    return [line, Band(f"{name}, 95% confidence", colour, x[known], (means - margins)[known], (means + margins)[known])]
