"""This module reads saved answers so that no damage to them stops their file from opening, or from being saved."""

import json
import re
from typing import Any

from phmstudio.files import json_text
from phmstudio.model.faults import ProjectError
from phmstudio.model.questions.answers import DAMAGED

_START = ',\n  "answers":'  # as this program writes it, after every input


def parse_project(text: str) -> Any:
    """Return the data of a project file. An answer that is not valid JSON is kept as text."""
    try:
        data = json_text.parse(text, unchecked="answers")
    except ProjectError as error:
        inputs, found, rest = text.replace("\r\n", "\n").partition(_START)
        if not found or re.search(r'\n {0,3}"', rest):  # a later key could be an input
            raise
        try:
            return json_text.parse(inputs + "}") | {"answers": {DAMAGED: rest}}
        except ProjectError:
            raise error from None
    if isinstance(data, dict) and (answers := data.get("answers")) is not None:
        sound = isinstance(answers, dict) and _can_be_saved(list(answers))
        entries = answers.items() if sound else [(DAMAGED, answers)]
        data["answers"] = {key: one if _can_be_saved(one) else json.dumps(one) for key, one in entries}
    return data


def _can_be_saved(answer: Any) -> bool:
    try:
        text = json.dumps({"answers": {"id": answer}}, ensure_ascii=False, allow_nan=False)
        json_text.parse(text.encode().decode())
    except (ValueError, RecursionError):
        return False
    return True
