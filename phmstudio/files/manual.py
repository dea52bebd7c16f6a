"""This module lists, reads and searches the manual's pages."""

import re
from pathlib import Path
from typing import NamedTuple

from phmstudio.files.resources import resource

PAGES = (
    "tutorial",
    "guide-contract",
    "guide-parts",
    "guide-log",
    "window",
    "parts",
    "inputs",
    "cautions",
    "results",
    "comparing",
    "forecast",
    "data",
    "records",
    "parts-lists",
    "studies",
    "select",
    "size",
    "reports",
    "model",
    "fleets",
    "in-service",
    "maintenance",
    "monitors",
    "support",
    "glossary",
    "reference",
    "sources",
    "project-file",
    "command-line",
    "python",
    "safekeeping",
    "install",
    "upgrading",
    "validation",
    "performance",
    "architecture",
)


class Passage(NamedTuple):
    page: str
    heading: str
    text: str


def folder() -> Path:
    return resource("manual", in_checkout="docs")


def page_text(page: str) -> str:
    return (folder() / f"{page}.md").read_text("utf-8")


def anchor_of(heading: str) -> str:
    """Return what follows the # in a link to this heading."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def passages(page: str) -> list[Passage]:
    """Return the text under each heading of a page, starting with its title."""
    parts = re.split(r"(?m)^#{1,3} (.+)$", page_text(page))[1:]
    return [Passage(page, heading, text) for heading, text in zip(parts[::2], parts[1::2], strict=True)]


def search(query: str) -> list[Passage]:
    """Return the passages that hold every word, best first."""
    words, scored = query.casefold().split(), []
    for passage in (passage for page in PAGES for passage in passages(page)):
        heading, text = passage.heading.casefold(), " ".join(passage.text.casefold().split())
        if words and all(word in heading or word in text for word in words):
            scored.append((-20 * sum(word in heading for word in words) - min(text.count(" ".join(words)), 9), passage))
    return [passage for _, passage in sorted(scored, key=lambda pair: pair[0])]
