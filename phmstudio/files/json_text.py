"""This module reads JSON as editors really save it, with a plain message for whatever cannot be read."""

import json
import re
from typing import Any

from phmstudio.model.faults import input_error

DEEPEST_NESTING = 32


class _RepeatedKey(dict[str, Any]):
    """This marks an object in which a key stood twice. JSON parsers keep the last and say nothing."""

    key: str


def decode(content: bytes) -> str:
    """Return the text of UTF-8, UTF-16 or UTF-32, with or without a byte-order mark."""
    encoding = json.detect_encoding(content)
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(encoding, errors="ignore").count("\n") + 1
        if error.end == len(content):
            raise input_error(f"line {line}: the file ends in the middle of a character; it seems cut short") from None
        raise input_error(f"line {line}: this is not UTF-8 text; if it is a project, save it again as UTF-8") from None


def parse(text: str, unchecked: str | None = None) -> Any:
    """Return the data, or raise ProjectError. Under the outer key `unchecked`, keys may repeat and nest deeply."""
    if not text.strip():
        raise input_error("the file is empty")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    try:
        data = json.loads(text, object_pairs_hook=_object, parse_int=_integer)
    except json.JSONDecodeError as error:
        cut = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        cause = (
            "the text ends too early; it seems cut short"
            if cut
            else f"not valid JSON ({error.msg.removesuffix(' at')})"
        )
        raise input_error(f"line {error.lineno}, column {error.colno}: {cause}") from None
    except RecursionError:
        raise input_error(f"lists and objects are nested more than {DEEPEST_NESTING} deep") from None
    skipped = isinstance(data, dict) and not isinstance(data, _RepeatedKey)
    _check_structure({key: item for key, item in data.items() if key != unchecked} if skipped else data, ())
    return data


def dump(data: Any) -> str:
    """Return indented JSON, with ten numbers to a line so that a log can still be read through."""

    def packed(match: re.Match[str]) -> str:
        numbers, indent = match[0].split(), match[1]
        return "".join(f"\n{indent}{' '.join(numbers[at : at + 10])}" for at in range(0, len(numbers), 10))

    text = json.dumps(data, indent=2, ensure_ascii=False, allow_nan=False)
    return re.sub(r"(?:\n( +)[-0-9][-+.e0-9]*,?)+", packed, text) + "\n"


def _integer(digits: str) -> float:
    # Python refuses to convert thousands of digits; as a float, such a number is refused with its path.
    return int(digits) if len(digits) < 30 else float(digits)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) == len(pairs):
        return found
    marked = _RepeatedKey(found)
    seen: set[str] = set()
    for key, _ in pairs:
        if key in seen:
            marked.key = key
        seen.add(key)
    return marked


def _check_structure(data: Any, place: tuple[str, ...]) -> None:
    if isinstance(data, _RepeatedKey):
        raise input_error("is given twice; keep one", (*place, data.key))
    if len(place) >= DEEPEST_NESTING:
        raise input_error(f"lists and objects are nested more than {DEEPEST_NESTING} deep", place[:6])
    if isinstance(data, dict | list):
        for step, item in data.items() if isinstance(data, dict) else enumerate(data):
            if isinstance(item, dict | list):
                name = item.get("id", step) if isinstance(data, list) and isinstance(item, dict) else step
                _check_structure(item, (*place, str(name)))
