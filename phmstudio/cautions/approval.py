"""This module warns if the saving depends on relaxing a mandatory task or visit."""

from functools import partial

from phmstudio.cautions.caution import Caution, SuggestedFix
from phmstudio.cautions.trials import CautionTrials, SavingChange
from phmstudio.model.data.paths import value_at, with_value
from phmstudio.model.editing.review_edits import APPROVAL
from phmstudio.model.project import Project
from phmstudio.model.questions.maintenance import keeping_mandatory, relaxations
from phmstudio.present.maintenance import relaxing_words
from phmstudio.studies.common.bridge import bridge_of


def _keeping_mandatory(strategy_ids: list[str], project: Project) -> Project:
    for place in (("strategies", key) for key in strategy_ids):
        project = with_value(project, place, keeping_mandatory(project, value_at(project, place)))
    return project


def needs_approval(trials: CautionTrials) -> Caution | None:
    """Warn if the saving would be another answer with every mandatory task and visit as it is today, on both sides."""
    project = trials.project
    relaxing = [one for one in trials.pair if trials.is_own(one) and relaxations(project, one)]
    if not (relaxing and (kept := bridge_of(trials.decision.result, None, trials.progress).saving_without_approval)):
        return None
    without = kept.mean / project.operations.assets
    if without * trials.saving > 0 and not trials.changes_answer(without):
        return None
    caution = Caution(
        APPROVAL,
        relaxations(project, relaxing[0])[0].owner,
        f"{relaxing_words(project, relaxing)}; without it",
        SuggestedFix("Keep the mandatory tasks", partial(_keeping_mandatory, [one.id for one in relaxing])),
    )
    return trials.raised(caution, SavingChange(trials.leader, trials.rival, trials.saving, without))
