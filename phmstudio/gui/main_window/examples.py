"""This module sorts the examples into those that are like a user's own question, and the cases from papers."""

from phmstudio.files.examples import example_names

PAPERS_TITLE = "Cases from published papers"
# Each has a picture of its name among the theme's files, a title and a line.
REALISTIC = {
    "retrofit": ("Trains in service", "Is condition monitoring worth fitting to 40 trains?"),
    "three-bases": ("Three bases and a depot", "Does monitoring pay, and where should the spares be?"),
    "standby-pumps": ("Duty and standby pumps", "Is a monitor better than a monthly inspection?"),
    "forty-parts": ("A helicopter of forty parts", "Which spares should we buy, and which monitors pay?"),
}
MADE_UP = (*REALISTIC, "pump-log")


def papers_cases() -> list[str]:
    """Return the names of the examples that come from published papers."""
    return [name for name in example_names() if name not in MADE_UP]
