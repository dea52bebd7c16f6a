"""This module saves a study's answer in its project as it was shown: its words, table, charts and what Apply does."""

import json
from dataclasses import replace
from datetime import date
from typing import Any

from phmstudio.model.project import Project
from phmstudio.model.questions.answers import answer_inputs_hash, changes_between
from phmstudio.present.saved_form import chart_data, table_data
from phmstudio.present.studies.any_study import present
from phmstudio.present.studies.common import Presentation
from phmstudio.present.studies.saved import LAYOUT, RUN_FOR_ALL, checksum
from phmstudio.studies.common.finding import Finding
from phmstudio.version import VERSION

_MOST_CELLS = 5000
_LETTERS_FOR_REPORTED_CHARTS, _LETTERS_FOR_ALL_CHARTS = 200_000, 60_000


def with_answer(project: Project, finding: Finding) -> Project:
    """Return the project with this answer saved. It is unchanged if it has that answer, or lacks the study."""
    key, answers = finding.project.studies[0].id, project.answers or {}
    if all(study.id != key for study in project.studies):
        return project
    content, old = _content(finding), answers.get(key)
    new = {
        "layout": LAYOUT,
        "version": VERSION,
        "date": date.today().isoformat(),
        "input_sha256": finding.input_sha256,
        "checksum": checksum(content),
        "content": content,
    }
    if isinstance(old, dict) and "date" in old and old == new | {"date": old["date"]}:
        return project
    return project.with_answers(dict(sorted((answers | {key: new}).items())))


def _content(finding: Finding) -> dict[str, Any]:
    project, shown = finding.project, present(finding)
    applied, for_all = finding.applied_to(project) if shown.apply_text else None, _shown_data(shown)
    for_one = _shown_data(present(finding, per_asset=True)) if project.operations.assets > 1 else {}
    return for_all | {
        "basis_sha256": answer_inputs_hash(project, project.studies[0]),
        "samples": project.simulation.samples,
        "seed": project.simulation.seed,
        "unfinished": finding.unfinished,
        "whole": for_all["whole"] and for_one.get("whole", True),
        "apply": shown.apply_text if applied else "",
        "changes": changes_between(project, applied) if applied else None,
        "per_asset": {key: one for key, one in for_one.items() if one != for_all[key]},
    }


def _shown_data(shown: Presentation) -> dict[str, Any]:
    table, charts, remarks = shown.table, _charts(shown), list(shown.details)
    rows = _MOST_CELLS // max(len(table.headings), 1)
    if len(table.rows) > rows:
        remarks.insert(0, f"Only the first {rows:,} of the table's {len(table.rows):,} rows were saved. {RUN_FOR_ALL}")
    if len(charts) < len(shown.charts):
        remarks.append(f"Only {len(charts)} of the {len(shown.charts)} plots were saved. {RUN_FOR_ALL}")
    return {
        "whole": len(table.rows) <= rows and len(charts) >= min(shown.charts_in_report, len(shown.charts)),
        "answer": shown.answer,
        "remarks": remarks,
        "provisos": list(shown.provisos),
        "sentence": shown.sentence,
        "figures": [list(one[:3]) for one in shown.figures],
        "warnings": list(shown.warnings),
        "sequel": list(shown.sequel),
        "table_name": shown.table_name,
        "table": table_data(replace(table, rows=table.rows[:rows], colours=table.colours[:rows])),
        "charts_in_report": shown.charts_in_report,
        "charts": charts,
    }


def _charts(shown: Presentation) -> list[dict[str, Any]]:
    """Return the charts as plain data, from the first, for as long as there is room."""
    kept, letters = list[dict[str, Any]](), 0
    for name, make in shown.charts.items():
        data = chart_data(make())
        letters += len(json.dumps(data))
        room = _LETTERS_FOR_REPORTED_CHARTS if len(kept) < shown.charts_in_report else _LETTERS_FOR_ALL_CHARTS
        if data is None or letters > room:
            break
        kept.append({"name": name} | data)
    return kept
