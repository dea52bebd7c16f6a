"""This module names a study by its question, for as long as its user has not given it a name."""

import re

from phmstudio.model.data.paths import find
from phmstudio.model.metrics import METRIC_SPECS
from phmstudio.model.project import Project
from phmstudio.model.questions.studies import BreakEven, Optimize, Require, Sensitivity, Study, Sweep
from phmstudio.model.questions.variables import resolve
from phmstudio.present.studies.common import in_words


def has_own_name(study: Study) -> bool:
    """Say whether the user named a study. If not, it is saved under its method's name, perhaps with a number."""
    return not re.fullmatch(rf"(Study|Allocation|{re.escape(study.term)})( copy| \d+)*", study.name)


def _question(project: Project, study: Study) -> str:
    """Return the study's question with its subject in it. Raise ValueError if its input has gone."""

    def words(path: str) -> str:
        return in_words(resolve(project, path).short_label)

    strategy = find(project, ("strategies", getattr(study, "strategy", None) or "", "name"))
    match study:
        case Sweep(second=second) if second:
            return f"What if {words(study.vary.path)} and {words(second.path)} change?"
        case Sweep():
            return f"What if {words(study.vary.path)} changes?"
        case BreakEven() if resolve(project, study.vary.path).is_every_monitor:
            return BreakEven.detection_title
        case BreakEven() if not resolve(project, study.vary.path).spec.unit.is_money:
            return f"What {words(study.vary.path)} breaks even?"
        case BreakEven() if resolve(project, study.vary.path).strategy != study.strategy:
            return f"What {words(study.vary.path)} breaks even?"
        case Optimize() if strategy:
            return f"Best settings for {strategy}?"
        case Sensitivity() if study.metric in METRIC_SPECS:
            return f"What moves {in_words(METRIC_SPECS[study.metric].label)} most?"
        case Require():
            return f"What {'life' if '.failure_modes' in study.solve else words(study.solve)} meets the contract?"
    return study.title


def study_names(project: Project) -> dict[str, str]:
    """Return the name that is shown for each study, by its id. Studies that ask the same question are numbered."""
    names, asked = {}, list[str]()
    for study in project.studies:
        try:
            asked.append(name := study.name if has_own_name(study) else _question(project, study))
        except ValueError:
            asked.append(name := study.title)
        count = 1 if has_own_name(study) else asked.count(name)
        names[study.id] = name if count == 1 else f"{name} ({count})"
    return names
