"""This module shows the parts to monitor: savings against budget, the parts at each budget, and a ranked table."""

import math
from functools import partial

import numpy as np

from phmstudio.engine.results.paired import margin_of_error
from phmstudio.model.data.number_text import counted, plural
from phmstudio.model.data.paths import find
from phmstudio.model.fields import Node, Unit, specs
from phmstudio.model.inputs.policies import FixedInterval, Unscheduled, tunable_field
from phmstudio.model.rivals import missing_rivals
from phmstudio.present.chart import Bars, Chart, Line, ReferenceLine, Series, Spans
from phmstudio.present.colours import NEUTRAL, colour_at, strategy_colour
from phmstudio.present.formats import Quantity, listed, percent, rounded
from phmstudio.present.headline import LeadFigure
from phmstudio.present.maintenance import policy_title, relaxed_names
from phmstudio.present.scope import Scope
from phmstudio.present.studies.common import Presentation, first_few, in_cash, money_in, rival_words
from phmstudio.present.table import BLANK, Cell, Figure, Table
from phmstudio.studies.select import RankedPolicy, Selected
from phmstudio.studies.selecting.mixes import is_alike, overrun_factors, payers_of
from phmstudio.studies.selecting.problem import PricedMix, fits

_MOST_BARS = 15  # with more bars, a small screen drops some of their names
_ROUGH = 0.15  # of the estimated savings


def _money_quantity(found: Selected, label: str) -> Quantity:
    return Quantity(label, Unit.MONEY, found.project.economics.currency)


def _share(scope: Scope) -> float:
    """Return what the programme's money is multiplied by to put it in the scope."""
    return scope.assets / scope.project.operations.assets


def _money(scope: Scope, amount: float, digits: int = 3) -> str:
    """Write an amount of the programme's in the scope."""
    return money_in(scope.project, _share(scope) * amount, digits) + (" an asset" if _share(scope) < 1 else "")


def _saved_quantity(found: Selected, scope: Scope, label: str) -> Quantity:
    return _money_quantity(found, f"{label} per asset" if _share(scope) < 1 else label)


def _on_rival(found: Selected) -> float:
    """Return how much of the programme's saving on the baseline the rival makes too."""
    judgement = found.judgement
    if not (judgement and judgement.has_other_rival):
        return 0.0
    return found.savings.mean - judgement.assets * judgement.rival.savings.mean


def _colour(found: Selected, candidate: int) -> str:
    key, known = found.candidates[candidate].strategy.id, [one.id for one in found.project.strategies]
    return strategy_colour(found.project, key) if key in known else colour_at(candidate)


def _changed(found: Selected, point: PricedMix) -> dict[int, int]:
    """Return, by position, the candidate of each component that is not treated as in the baseline."""
    project = found.project
    return {
        at: pick
        for at, pick in enumerate(point.mix.picks)
        if pick and not is_alike(found.candidates[pick].strategy, project.incumbent, project.components[at])
    }


def _parts_at(found: Selected, point: PricedMix) -> str:
    by_candidate: dict[int, list[str]] = {}
    for at, pick in _changed(found, point).items():
        by_candidate.setdefault(pick, []).append(found.project.components[at].name)
    parts = [f"{found.candidates[pick].strategy.name} on {first_few(names)}" for pick, names in by_candidate.items()]
    return "; ".join(parts) or "No change"


def _points(found: Selected, scope: Scope, name: str, colour: str, points: list[PricedMix]) -> Line:
    x, y = np.array([one.investment for one in points]), np.array([one.savings for one in points])
    y = _share(scope) * (y - _on_rival(found))
    return Line(name, colour, x, y, joined=False, dotted=True, notes=[_parts_at(found, one) for one in points])


def _budget_rule(found: Selected) -> list[Series]:
    """Mark the budget, unless it is so far beyond what can be spent that the curve would shrink into a corner."""
    budget = found.study.budget
    return (
        [ReferenceLine("Budget", "", budget)]
        if budget is not None and budget <= 2 * found.frontier[-1].investment
        else []
    )


def _curve(found: Selected, scope: Scope) -> Chart:
    name = "Estimated" if found.project.fleet else "Best choice at each budget"
    dots = _points(found, scope, name, colour_at(2), found.frontier)
    # In steps, as money between two points buys nothing more.
    x, y = np.repeat(dots.x, 2)[1:], np.repeat(dots.y, 2)[:-1]
    notes = [note for note in dots.notes for _ in range(2)][:-1]
    series: list[Series] = [Line(name, dots.colour, x, y, notes=notes)]
    if tried := [one for one in found.tried if one.savings > 0]:
        series.append(_points(found, scope, "Simulated together", NEUTRAL, tried))
    answer = PricedMix(found.best.mix, found.extra_investment, found.savings.mean)
    series += [_points(found, scope, "Chosen", colour_at(0), [answer]), *_budget_rule(found)]
    rival = found.judgement.rival.name if found.judgement else found.project.incumbent.name
    note = f"Against {rival}, after paying the investment. The budget is the whole programme's."
    return Chart(
        "Savings against budget",
        _money_quantity(found, "Budget"),
        _saved_quantity(found, scope, "Mean savings"),
        series,
        note,
    )


def _ever_chosen(found: Selected) -> list[int]:
    """Return the positions of the components that are chosen at any budget, in the order in which they come in."""
    return list(dict.fromkeys(at for point in found.frontier for at in _changed(found, point)))


def _parts_by_budget(found: Selected, first: int) -> Chart:
    title, x, points = "Parts chosen at each budget", _money_quantity(found, "Budget"), found.frontier
    picks = [_changed(found, point) for point in points]
    every = _ever_chosen(found)
    parts = every[first : first + _MOST_BARS]
    if not parts:
        return Chart(title, x, Quantity("Part"), note="No change pays at any budget.")
    edges = [max(point.investment, 0.0) for point in points]
    edges.append(1.1 * edges[-1] or 1.0)
    series: list[Series] = []
    for candidate in sorted({pick for one in picks for pick in one.values()}):
        spans: list[list[float]] = []
        for bar, at in enumerate(parts):
            for step in (step for step, one in enumerate(picks) if one.get(at) == candidate):
                if step and picks[step - 1].get(at) == candidate:
                    spans[-1][2] = edges[step + 1]
                else:
                    spans.append([bar, edges[step], edges[step + 1]])
        if spans:
            rows, starts, ends = np.array(spans).T
            name, words = found.candidates[candidate].strategy.name, np.full(len(rows), "")
            series.append(Spans(name, _colour(found, candidate), rows.astype(np.int64), starts, ends, words))
    names = [found.project.components[at].name for at in parts]
    note = "Read down from a budget to see its parts. A part may give way to a better one as the budget grows."
    if len(every) > _MOST_BARS:
        note += f" These are {len(parts)} of the {len(every)} that come in."
    return Chart(title, x, Quantity("Part"), [*series, *_budget_rule(found)], note, names)


def _by_part(found: Selected, scope: Scope) -> Chart:
    shown, several = found.ranking[:_MOST_BARS], len({row.candidate.origin.id for row in found.ranking}) > 1
    series = [
        Bars(name, colour, _share(scope) * np.array([row.savings if row.is_chosen is chosen else 0.0 for row in shown]))
        for name, colour, chosen in (("Chosen", colour_at(1), True), ("Left out", NEUTRAL, False))
        if any(row.is_chosen is chosen for row in shown)
    ]
    names = [f"{row.component.name}, {row.candidate.origin.name}" if several else row.component.name for row in shown]
    note = f"Against {found.project.incumbent.name}, after each part's own investment and before the programme's."
    note = note if shown else "No policy differs."
    if len(found.ranking) > _MOST_BARS:
        note += f" The table has all {len(found.ranking)}."
    return Chart(
        "Savings by part", _saved_quantity(found, scope, "Mean savings"), Quantity("Part"), series, note, names
    )


def _policy_text(found: Selected, row: RankedPolicy) -> str:
    policy, strategy = row.policy, row.candidate.strategy
    words = [one.name for one in strategy.monitors_of(row.component)]
    if not (words and isinstance(policy, Unscheduled)):
        words.append(policy_title(strategy, row.component))
    if name := tunable_field(policy):
        words.append(Quantity.of(specs(type(policy))[name], "").text(getattr(policy, name), 3))
    own, usual = (one.task_changes.get(row.component.id, {}) for one in (strategy, found.project.incumbent))
    if changed := [task.name for task in row.component.tasks if own.get(task.id) != usual.get(task.id)]:
        words.append(f"and its change to {listed(changed)}")
    return ", ".join(words)


def _amount(scope: Scope, value: float) -> Figure:
    value *= _share(scope)
    return Figure(rounded(value, 3), value)


def _entry_price(scope: Scope, row: RankedPolicy) -> Figure:
    if row.entry_price is None:
        return BLANK
    if row.entry_price >= row.investment + row.programme_investment:
        return Figure("a close call", math.nan)  # the estimates would take it, but the simulation did not
    return _amount(scope, row.entry_price) if row.entry_price > 0 else Figure("not even if free", math.nan)


def _table(found: Selected, scope: Scope) -> Table:
    rows: list[list[Cell]] = []
    for rank, row in enumerate(found.ranking, 1):
        rows.append(
            [
                row.component.name,
                Figure(str(rank), rank) if row.is_chosen else Figure("left out", math.nan),
                _amount(scope, row.savings)._replace(
                    standard_error=_share(scope) * row.standard_error if row.standard_error > 0 else None
                ),
                _amount(scope, row.investment),
                _entry_price(scope, row),
                row.candidate.origin.name,
                _policy_text(found, row),
            ]
        )
    if chosen := [row for row in found.ranking if row.is_chosen]:
        rest = found.savings.mean - sum(row.savings for row in chosen)
        shared = found.extra_investment - sum(row.investment for row in chosen)
        noise = 1e-9 * (abs(found.savings.mean) + abs(found.investment.mean))
        sums = [("Programme investment", -shared, shared), ("The system's false alarms", -found.false_alarms, 0.0)]
        sums.append(("Effect on the rest", rest + shared + found.false_alarms, 0.0))
        sums = [one for one in sums if abs(one[1]) > noise] + [("Total", found.savings.mean, found.extra_investment)]
        if (judgement := found.judgement) and judgement.has_other_rival:
            rival, invested = judgement.rival, judgement.assets * judgement.rival.extra_investment
            sums[-1] = (f"Total against {found.project.incumbent.name}", *sums[-1][1:])
            sums.append((f"Total against {rival.name}", judgement.assets * rival.savings.mean, invested))
        rows[len(chosen) : len(chosen)] = [
            [name, BLANK, _amount(scope, saved), _amount(scope, spent), BLANK, "", ""] for name, saved, spent in sums
        ]
    headings = [_saved_quantity(found, scope, label).heading for label in ("Savings", "Investment", "Gets in at")]
    hints = [
        "",
        "Among the chosen, by savings.",
        f"{scope.opening}, against the baseline, after this investment.",
        f"{scope.opening}, beyond the baseline's, at present value.",
        "What its investment, with any programme investment that it needs, would have to fall to for it to be chosen.",
        "The strategy whose policy, monitors, changes to tasks, and spares it takes.",
        "",
    ]
    return Table(["Part", "Rank", *headings, "From", "Policy"], rows, hints=hints)


def _answer(found: Selected, scope: Scope) -> str:
    project, budget = found.project, found.study.budget
    cash = partial(_money, scope)
    if not found.changes_anything:
        within = "" if budget is None else f" within a budget of {money_in(project, budget)}"
        return f"Keep {project.incumbent.name}: no choice of policies was found to pay{within}."
    chosen = [row for row in found.ranking if row.is_chosen]
    monitored, parts = sum(row.is_monitored for row in chosen), counted(len(project.components), "part")
    others, extra, saved = len(chosen) - monitored, found.extra_investment, found.savings.mean
    what = f"Monitor {monitored} of {parts}"
    if len(project.components) == 1 and chosen:
        what = f"Use {chosen[0].candidate.origin.name} on {chosen[0].component.name}"
    elif not chosen and found.best.mix.whole is not None:
        what = f"Keep every policy, but change the visits as in {found.candidates[found.best.mix.whole].origin.name}"
    elif not chosen:
        what = "Keep every policy, but drop the baseline's programme investment"
    elif not monitored:
        what = f"Add no monitor, but change the policy of {others} of {parts}"
    elif others:
        what += f", and change the policy of {others} more"
    whom, cash_too = project.incumbent.name, ""
    if judgement := found.judgement:
        assets, rival = project.operations.assets, judgement.rival
        whom, cash_too = rival_words([judgement]), f" ({in_cash(scope, rival)})"
        saved, extra = assets * rival.savings.mean, assets * rival.extra_investment
    spent = f"after investing {cash(extra)}" if extra > 0 else "with no extra investment"
    return f"{what}: against {whom}, the programme {_outcome(scope, saved)}{cash_too}, {spent}."


def _outcome(scope: Scope, saved: float) -> str:
    return f"{'saves' if saved >= 0 else 'loses'} {_money(scope, abs(saved))}"


def _figures(found: Selected, scope: Scope) -> list[LeadFigure]:
    project, judgement = found.project, found.judgement
    monitored = sum(row.is_chosen and row.is_monitored for row in found.ranking)
    parts = LeadFigure("Parts to monitor", f"{monitored:,} of {len(project.components):,}")
    if not found.changes_anything:
        return [parts]
    saved, rival = _share(scope) * (found.savings.mean - _on_rival(found)), project.incumbent.name
    extra = _share(scope) * found.extra_investment
    remark = f"against {rival}"
    if judgement:
        extra = scope.assets * judgement.rival.extra_investment
        remark = f"against {judgement.rival.name}; {in_cash(scope, judgement.rival)}"
    return [
        parts,
        LeadFigure("Extra investment", money_in(project, max(extra, 0)), scope.words),
        LeadFigure("Saves" if saved >= 0 else "Loses", money_in(project, abs(saved)), remark),
    ]


def _nearest_to_entry(found: Selected, scope: Scope) -> list[str]:
    """Give the price of the monitor that comes nearest, of those whose programme investment is not paid."""
    rows = [row for row in found.ranking if row.programme_investment and row.entry_price is not None]
    if not (rows := [row for row in rows if 0 < (row.entry_price or 0) < row.investment + row.programme_investment]):
        return []
    row = min(rows, key=lambda row: row.investment + row.programme_investment - (row.entry_price or 0))
    now, price = (_money(scope, one) for one in (row.investment + row.programme_investment, row.entry_price or 0))
    return [
        f"{row.candidate.origin.name} would be chosen for {row.component.name} if its investment there and for the "
        f"programme fell from {now} to about {price}."
    ]


def _method(found: Selected) -> str:
    if found.project.fleet and not found.tried:
        return "This adds up each part's own saving. The parts have not yet been simulated together."
    if found.project.fleet:
        return (
            f"Parts of a fleet affect each other, so this is the best of {counted(len(found.tried), 'choice')} "
            "simulated, and not proven the best of all. The curve and the left-out figures are estimates."
        )
    if found.is_exact:
        return "The parts are independent, so no other choice saves more on the simulations searched."
    return "The parts are independent. Choices that save almost the same were too many to keep apart."


def _provisos(found: Selected, scope: Scope) -> list[str]:
    project, savings, budget, mix = found.project, found.savings, found.study.budget, found.best.mix
    cash = partial(_money, scope)
    said = []
    gain = found.judgement.rival.savings if found.judgement else savings
    if found.fresh and gain.mean <= margin_of_error(gain.standard_error, project.simulation.samples):
        said.append("Fresh simulations do not confirm a saving. Run more simulations before you rely on this choice.")
    if budget is not None and not fits(found.extra_investment, budget):
        over = cash(found.extra_investment - budget)
        said.append(f"It fitted the budget in the search, but is {over} over it on fresh simulations.")
    if (estimate := found.estimated_savings) and abs(estimate - found.best.savings) > _ROUGH * abs(estimate):
        said.append(
            f"The parts affect each other strongly: priced one by one they would save {cash(estimate)}, so each "
            "part's own figures are rough. If assets wait for spares or crews, size those first."
        )
    rivalled = [row for row in found.ranking if row.savings_without_monitor > 0]
    anyway = min(sum(row.savings_without_monitor for row in rivalled), savings.mean)
    by_rival = savings.mean - project.operations.assets * gain.mean if found.judgement else 0.0
    if rivalled and anyway - by_rival > _ROUGH * (savings.mean - by_rival) > 0:
        said.append(
            f"About {cash(anyway, digits=2)} of the saving on the baseline could be saved with no monitor, by another "
            f"policy on {first_few([row.component.name for row in rivalled])}. Monitoring earns only the rest."
        )
    restocked = [
        row
        for row in found.ranking
        if row.candidate.strategy.spares_for(row.component) != project.incumbent.spares_for(row.component)
    ]
    if stocked := [row.component.name for row in restocked if row.is_chosen]:
        said.append(f"The spares change too for {first_few(stocked)}. That is in the savings, but not in the budget.")
    for one in (one for one in project.strategies if one.id != project.baseline_id):
        if relaxed := relaxed_names(project, one):
            said.append(f"{one.name} relaxes {first_few(relaxed, 3)}, though mandatory. That change was left out here.")
    factors = overrun_factors(project, found.candidates, mix)
    if mix.whole is None and len(factors) > 1:
        narrower = ", which understates the risk" if any(isinstance(one, Node) for one in factors) else ""
        said.append(
            f"The strategies' investment multipliers differ, so each one's mean is put into its amounts{narrower}."
        )
    return said


def _remarks(found: Selected, scope: Scope) -> list[str]:
    project, mix, last = found.project, found.best.mix, found.frontier[-1]
    cash = partial(_money, scope)
    said = []
    if found.fresh and project.simulation.samples > 1:
        loss = found.fresh.programme.probability_of_loss
        of_what = " on the baseline" if found.judgement and found.judgement.has_other_rival else ""
        risk = f"the chance of a loss is {percent(loss, 2)}" if loss else "no simulated programme shows a loss"
        margin = margin_of_error(found.savings.standard_error, project.simulation.samples)
        said.append(
            f"Figures are from fresh simulations (seed {found.fresh_seed}). The mean saving{of_what} is within "
            f"{cash(margin, digits=2)} at 95% confidence, and {risk}."
        )
    budget = found.study.budget
    if budget is not None and not fits(last.investment, budget) and last.savings > found.savings.mean:
        said.append(f"The budget holds it back: {cash(last.investment)} would save about {cash(last.savings)}.")
    whole_asset = [(one.strategy.inspection, one.strategy.opportunistic_window_hours) for one in found.candidates]
    if mix.whole is not None:
        whole = found.candidates[mix.whole]
        as_entered = find(project, ("strategies", whole.origin.id), whole.strategy)
        but = " that keep to what is mandatory" if relaxed_names(project, as_entered) else ""
        said.append(f"This is the whole of {whole.strategy.name}, with all its own settings{but}.")
    elif any(whole_asset[pick] != whole_asset[0] for pick in mix.picks):
        said.append(
            f"The routine inspection and the replacing of several parts at once stay as in {project.incumbent.name}."
        )
    visits = project.incumbent.visit_changes
    if mix.whole is None and any(one.strategy.visit_changes != visits for one in found.candidates):
        said.append(f"Visits belong to the whole asset, so they stay as in {project.incumbent.name}.")
    if found.changes_anything and mix.whole is None and (payers := payers_of(found.candidates, mix.picks)):
        said.append(f"The programme investment of {listed([one.name for one in payers])} is paid once.")
    if found.changes_anything and found.strategy.monitors:
        said.append(
            "A monitoring system's false alarms and prices stay as quoted on fewer parts, except for a part's own "
            "line items. Ask its vendor what they would be."
        )
    if mix.starts_year:
        said.append(f"Every change starts after {rounded(mix.starts_year)} {plural(mix.starts_year, 'year')}.")
    if (
        not found.study.fixed_interval_rival
        and FixedInterval in missing_rivals(project)
        and not any(
            tunable_field(policy) and not policy.is_phm
            for one in project.strategies
            for policy in one.policies.values()
        )
    ):
        said.append("No fixed interval was among the choices. Add one as a rival, as it may take much of the saving.")
    return said


def present(found: Selected, scope: Scope) -> Presentation:
    provisos, chosen = _provisos(found, scope), [row.component.name for row in found.ranking if row.is_chosen]
    ranked = [f"By savings: {first_few(chosen)}. The table ranks them all."] if len(chosen) > 1 else []
    charts = {
        "Savings against budget": partial(_curve, found, scope),
        "Savings by part": partial(_by_part, found, scope),
    }
    count = len(_ever_chosen(found))
    for first in range(0, max(count, 1), _MOST_BARS):
        which = f", {first + 1} to {min(first + _MOST_BARS, count)}" if count > _MOST_BARS else ""
        charts[f"Parts chosen at each budget{which}"] = partial(_parts_by_budget, found, first)
    sequel = []
    if found.changes_anything and found.judgement and found.judgement.has_other_rival:
        sequel = [f"Against the baseline, {found.project.incumbent.name}, it {_outcome(scope, found.savings.mean)}."]
    return Presentation(
        _answer(found, scope),
        [*provisos, *ranked, *_nearest_to_entry(found, scope), _method(found), *_remarks(found, scope)],
        _table(found, scope),
        charts,
        "Add this choice as a strategy" if found.changes_anything else "",
        charts_in_report=2,
        table_name="Ranking",
        figures=_figures(found, scope),
        sequel=sequel,
        provisos=[*provisos, _method(found)] if found.project.fleet else provisos,
    )
