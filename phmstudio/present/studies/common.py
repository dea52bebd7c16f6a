"""This module holds what the presentations of all studies share."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.results.paired import margin_of_error
from phmstudio.model.data.paths import value_at
from phmstudio.model.fields import Unit
from phmstudio.model.project import Project
from phmstudio.model.questions.variables import Variable
from phmstudio.present.chart import Band, Chart, Line, Series
from phmstudio.present.formats import Quantity, listed, money, rounded
from phmstudio.present.table import Figure, Table
from phmstudio.studies.common.comparison import Judgement, StrategyComparison


@dataclass(frozen=True)
class Presentation:
    """A `Presentation` is a study's answer as every outlet shows it."""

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
        """Return the answer with its provisos, for a reader who may see nothing else of the study."""
        return " ".join([self.answer, *self.provisos])


def name_of(project: Project, strategy_id: str) -> str:
    return str(value_at(project, ("strategies", strategy_id, "name")))


def quantity_for(variable: Variable, project: Project) -> Quantity:
    """Return the label and unit in which an input's values are shown."""
    return Quantity.of(variable.spec, project.economics.currency, variable.short_label)


def in_words(label: str) -> str:
    """Return a label as it stands inside a sentence."""
    return label if label[:2].isupper() else label[:1].lower() + label[1:]


def mean_text(quantity: Quantity, value: float, digits: int = 4) -> str:
    """Write a metric for a sentence. Money is always one asset's, and must not be taken for the programme's."""
    text = quantity.text(value, digits)
    return f"{text} an asset" if quantity.unit is Unit.MONEY else text


def money_in(project: Project, amount: float, digits: int = 3) -> str:
    return money(amount, project.economics.currency, digits)


def first_few(names: list[str], most: int = 5) -> str:
    """List the first names and count the rest, as in "A, B and 4 more". A single further name is given too."""
    more = len(names) - most
    return listed(names if more <= 1 else [*names[:most], f"{more} more"])


def paragraph(sentences: list[str]) -> list[str]:
    """Join sentences into a list of one remark, or of none if there are none."""
    return [" ".join(sentences)] if sentences else []


def in_cash(project: Project, comparison: StrategyComparison, assets: int = 1) -> str:
    """Return the words that give a saving in cash, to follow the saving itself."""
    total, cash = (assets * one.mean for one in (comparison.savings, comparison.cash_savings))
    if money_in(project, cash) == money_in(project, total):
        return "all in cash"
    return f"in cash, a {'saving' if cash >= 0 else 'loss'} of {money_in(project, abs(cash))}"


def more_or_less(comparison: StrategyComparison, project: Project) -> str:
    """Say what a strategy costs beside another, in words that the other's name completes."""
    savings = comparison.savings
    if not savings.mean:
        return "the same as"
    notes = [in_cash(project, comparison)]
    if abs(savings.mean) <= margin_of_error(savings.standard_error, project.simulation.samples):
        notes.insert(0, "within sampling error")
    amount = money_in(project, abs(savings.mean))
    return f"{amount} an asset {'less' if savings.mean > 0 else 'more'} ({'; '.join(notes)}) than"


def rival_words(judgements: Iterable[Judgement]) -> str:
    """Name the rival, and say why it is one unless it is just the baseline. It may differ between a study's points."""
    judgements = list(judgements)
    names = " or ".join(dict.fromkeys(one.rival.name for one in judgements))
    if judgements[0].is_chosen:
        return f"{names} (the rival that you chose)"
    return f"{names} (the best strategy without PHM)" if any(one.has_other_rival for one in judgements) else names


def verdict_words(project: Project, judgement: Judgement) -> str:
    """Say what the strategy that a study judged costs beside its rival."""
    saving = more_or_less(judgement.rival, project)
    return f"{name_of(project, judgement.leader)} costs {saving} {rival_words([judgement])}"


def value_figure(quantity: Quantity, value: float, digits: int = 6) -> Figure:
    """Return a table cell for a value that has no sampling error."""
    return Figure(rounded(value * quantity.factor, digits), value * quantity.factor)


def curve(project: Project, name: str, colour: str, x: Floats, means: Floats, errors: Floats) -> list[Series]:
    """Return a line of means, with its 95% confidence band where the errors are known."""
    line = Line(f"{name}, mean", colour, x, means, errors, dotted=len(x) <= 25)
    margins = margin_of_error(1.0, project.simulation.samples) * errors
    known = margins >= 0
    if not known.any():
        return [Line(name, colour, x, means, dotted=line.dotted)]
    return [line, Band(f"{name}, 95% confidence", colour, x[known], (means - margins)[known], (means + margins)[known])]


def mandatory_remarks(project: Project, variables: Iterable[Variable]) -> list[str]:
    """Return a remark if the user has aimed a study at a mandatory task or visit, or else none."""
    reasons = list(dict.fromkeys(filter(None, (one.why_mandatory(project) for one in variables))))
    if not reasons:
        return []
    return [f"{'; '.join(reasons)}. A value that relaxes it only shows what the rule costs, and is never applied."]
