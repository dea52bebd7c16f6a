"""This module warns if the saving depends on relaxing a mandatory task or visit."""

from functools import partial

from phmstudio.cautions.caution import Caution, SuggestedFix
from phmstudio.cautions.trials import CautionTrials, SavingChange
from phmstudio.model.data.paths import value_at, with_value
from phmstudio.model.editing.review_edits import APPROVAL
from phmstudio.model.project import Project
from phmstudio.model.questions.maintenance import MaintenanceField, keeping_mandatory, relaxations
from phmstudio.present.formats import listed
from phmstudio.studies.common.bridge import bridge_of

_MOST_NAMED = 4


def _name(project: Project, relaxed: MaintenanceField) -> str:
    name: str = relaxed.today(project).name
    return f"{name} of {value_at(project, ('components', relaxed.component)).name}" if relaxed.component else name


def _keeping_mandatory(strategy_id: str, project: Project) -> Project:
    place = ("strategies", strategy_id)
    return with_value(project, place, keeping_mandatory(project, value_at(project, place)))


def needs_approval(trials: CautionTrials) -> Caution | None:
    """Warn if the leader's saving would be another answer with every mandatory task and visit as it is today."""
    project, leader = trials.project, trials.leader
    if trials.saving <= 0 or not (relaxed := relaxations(project, leader)):
        return None
    if not (kept := bridge_of(trials.decision.result, None, trials.progress).saving_without_approval):
        return None
    without = kept.mean / project.operations.assets
    if without > 0 and not trials.could_matter(trials.saving - without):
        return None
    names = [_name(project, one) for one in relaxed]
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED - 1 :] = [f"{len(names) - _MOST_NAMED + 1} more"]
    caution = Caution(
        APPROVAL,
        relaxed[0].owner,
        f"{leader.name} relaxes {listed(names)}, which {'are' if relaxed[1:] else 'is'} mandatory; without approval",
        SuggestedFix("Keep the mandatory tasks", partial(_keeping_mandatory, leader.id)),
    )
    return trials.raised(caution, SavingChange(leader, trials.rival, trials.saving, without))
