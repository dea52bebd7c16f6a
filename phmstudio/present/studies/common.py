"""This module holds what the presentations of all studies share."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import astuple, dataclass, replace

from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.results.paired import margin_of_error
from phmstudio.engine.results.statistics import Summary
from phmstudio.model.data.paths import value_at
from phmstudio.model.fields import Unit
from phmstudio.model.project import Project
from phmstudio.model.questions.variables import Variable
from phmstudio.present.chart import Band, Chart, Line, Series
from phmstudio.present.formats import Quantity, listed, money, rounded, supported_digits
from phmstudio.present.headline import LeadFigure
from phmstudio.present.metrics import SPECS, quantity_of
from phmstudio.present.scope import Scope
from phmstudio.present.strategy_table import metric_figure
from phmstudio.present.table import Figure, Table
from phmstudio.studies.common.comparison import Judgement, StrategyComparison


@dataclass(frozen=True)
class Presentation:
    """A `Presentation` is a study's answer as every outlet shows it."""

    sentence: str
    details: Sequence[str]
    table: Table
    charts: Mapping[str, Callable[[], Chart]]  # by name; at least one, and the first is the study's own
    apply_text: str = ""  # what applying the answer does
    charts_in_report: int = 1  # how many of the charts, from the first, the business case prints
    provisos: Sequence[str] = ()  # those of the details without which the answer would mislead
    table_name: str = "Table"
    figures: Sequence[LeadFigure] = ()  # three at most
    warnings: Sequence[str] = ()  # to be read before the sentence
    sequel: Sequence[str] = ()  # follows the sentence where there are no large figures

    @property
    def answer(self) -> str:
        """Return the sentence with what must go with it in plain text."""
        return " ".join([*self.warnings, self.sentence, *self.sequel])

    @property
    def summary(self) -> str:
        """Return the answer with its provisos, for a reader who may see nothing else of the study."""
        return " ".join([self.answer, *self.provisos])

    def with_proviso(self, proviso: str) -> "Presentation":
        """Return this with one more proviso, before the others."""
        return replace(self, details=[proviso, *self.details], provisos=[proviso, *self.provisos])


def name_of(project: Project, strategy_id: str) -> str:
    return str(value_at(project, ("strategies", strategy_id, "name")))


def quantity_for(variable: Variable, project: Project) -> Quantity:
    """Return the label and unit in which an input's values are shown."""
    return Quantity.of(variable.spec, project.economics.currency, variable.short_label)


def in_words(label: str) -> str:
    """Return a label as it stands inside a sentence."""
    return label if label[:2].isupper() else label[:1].lower() + label[1:]


def with_the(label: str) -> str:
    """Return an input's label as the subject of a clause."""
    return in_words(label) if label.startswith("Every") else f"the {in_words(label)}"


def multiplier(scope: Scope, metric: str) -> float:
    """Return what one asset's figure is multiplied by to put it in the scope. Flying hours stay the whole fleet's."""
    is_total = SPECS[metric].unit is Unit.MONEY or metric == "failures_avoided"
    return scope.assets if is_total else max(scope.factor(metric), 1)


def adds_up(project: Project, metric: str) -> bool:
    """Say whether a metric is larger for all of a project's assets than for one."""
    return multiplier(Scope(project), metric) > 1


def times(figure: Summary | float | None, factor: float) -> Summary | float | None:
    """Return a figure multiplied by a positive number."""
    if isinstance(figure, Summary):
        return Summary(*(factor * one for one in astuple(figure)))
    return None if figure is None else factor * figure


def scoped_quantity(scope: Scope, metric: str, label: str = "") -> Quantity:
    """Return a metric's quantity for a column or an axis. With several assets, its label says whose figure it is."""
    quantity, project = quantity_of(metric, scope.project, label), scope.project
    if metric == "probability_of_saving" and not project.fleet:  # a study simulates such assets one at a time
        return replace(quantity, label=Scope(project, per_asset=True).label(quantity.label))
    return replace(quantity, label=scope.label(quantity.label)) if adds_up(project, metric) else quantity


def scoped_cell(scope: Scope, metric: str, figure: Summary | float | None) -> Figure:
    """Return the table cell of one asset's figure, put in the scope."""
    return metric_figure(quantity_of(metric, scope.project), times(figure, multiplier(scope, metric)))


def for_whom(scope: Scope) -> str:
    """Return the words that follow an amount of money."""
    return scope.words if scope.assets > 1 else "an asset"


def scoped_money(scope: Scope, amount: float) -> str:
    """Write one asset's amount in the scope, with the words that say which that is."""
    return f"{money_in(scope.project, amount * scope.assets)} {for_whom(scope)}"


def mean_text(scope: Scope, metric: str, value: float, digits: int = 3) -> str:
    """Write a metric that is already in the scope, for a sentence."""
    quantity = quantity_of(metric, scope.project)
    text = quantity.text(value, digits)
    return f"{text} {for_whom(scope)}" if quantity.unit is Unit.MONEY or adds_up(scope.project, metric) else text


def money_in(project: Project, amount: float, digits: int = 3) -> str:
    return money(amount, project.economics.currency, digits)


def first_few(names: list[str], most: int = 5) -> str:
    """List the first names and count the rest, as in "A, B and 4 more". A single further name is given too."""
    more = len(names) - most
    return listed(names if more <= 1 else [*names[:most], f"{more} more"])


def paragraph(sentences: list[str]) -> list[str]:
    """Join sentences into a list of one remark, or of none if there are none."""
    return [" ".join(sentences)] if sentences else []


def in_cash(scope: Scope, comparison: StrategyComparison) -> str:
    """Return the words that give a saving in cash, to follow the saving itself."""
    project = scope.project
    total, cash = (scope.assets * one.mean for one in (comparison.savings, comparison.cash_savings))
    if money_in(project, cash) == money_in(project, total):
        return "all in cash"
    return f"in cash, a {'saving' if cash >= 0 else 'loss'} of {money_in(project, abs(cash))}"


def _is_in_doubt(scope: Scope, savings: Summary) -> bool:
    return 0 < abs(savings.mean) <= margin_of_error(savings.standard_error, scope.project.simulation.samples)


def more_or_less(comparison: StrategyComparison, scope: Scope) -> str:
    """Say what a strategy costs beside another, in words that the other's name completes."""
    savings = comparison.savings
    if not savings.mean:
        return "the same as"
    notes = [in_cash(scope, comparison)]
    if _is_in_doubt(scope, savings):
        notes.insert(0, "within sampling error")
    way = "less" if savings.mean > 0 else "more"
    amount = money_in(scope.project, scope.assets * abs(savings.mean))
    words = f"{way} {scope.words}" if scope.assets > 1 else f"an asset {way}"
    return f"{amount} {words} ({'; '.join(notes)}) than"


def saving_figures(scope: Scope, judgement: Judgement, when: str = "") -> list[LeadFigure]:
    """Return the saving on the rival as a large figure, or none if there is no rival. `when` ends its caption."""
    if not judgement.has_rival:
        return []
    rival, savings = judgement.rival, judgement.rival.savings
    caption = f"{'Saves' if savings.mean >= 0 else 'Loses'} {when}"
    remark = "within sampling error" if _is_in_doubt(scope, savings) else in_cash(scope, rival)
    mean, error = scope.assets * abs(savings.mean), scope.assets * savings.standard_error
    amount = money_in(scope.project, mean, supported_digits(mean, error))
    return [LeadFigure(f"{caption.strip()}, against {rival.name}", amount, remark)]


def input_figure(caption: str, quantity: Quantity, value: float, remark: str = "") -> LeadFigure:
    """Return a value as a large figure. A unit in words is too long for that, and so goes in the remark."""
    text = quantity.text(value)
    amount, _, unit = (text, "", "") if quantity.unit.is_money else text.partition(" ")
    return LeadFigure(caption, amount, ", ".join(filter(None, [unit, remark])))


def rival_words(judgements: Iterable[Judgement]) -> str:
    """Name the rival, and say why it is one unless it is just the baseline. It may differ between a study's points."""
    judgements = list(judgements)
    names = " or ".join(dict.fromkeys(one.rival.name for one in judgements))
    if judgements[0].is_chosen:
        return f"{names} (the rival that you chose)"
    return f"{names} (the best strategy without PHM)" if any(one.has_other_rival for one in judgements) else names


def verdict_words(scope: Scope, judgement: Judgement) -> str:
    """Say what the strategy that a study judged costs beside its rival."""
    saving = more_or_less(judgement.rival, scope)
    return f"{name_of(scope.project, judgement.leader)} costs {saving} {rival_words([judgement])}"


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
