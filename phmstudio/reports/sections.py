"""This module lists the sections that may follow the business case's first page, in their order."""

from typing import NamedTuple


class Section(NamedTuple):
    """A `Section` is printed unless the user leaves it out or, if it is not usual, only on request."""

    title: str
    holds: str
    is_usual: bool = True


SECTIONS = {
    "alternatives": Section("The alternatives", "every strategy side by side, and where its money goes"),
    "cash-flow": Section("Cash flow by year", "what is spent and saved, in cash and at present value"),
    "parts": Section("Savings by part", "which parts pay, if there are several"),
    "fits": Section("Fits to data", "a probability plot for each input that was fitted"),
    "assumptions": Section("Assumptions and sources", "the notes, and where the inputs came from"),
    "method": Section("Method", "how the figures were found, and how to repeat them"),
    "risk": Section("Risk", "the spread of the saving, and what moves it"),
    "studies": Section("Studies", "the answer to each saved study"),
    "forecast": Section("Forecast", "failures, spares demand and budget in each year", is_usual=False),
    "plots": Section("All figures and plots", "every metric, and the other plots of the run", is_usual=False),
    "inputs": Section("Inputs", "every input, with a row for each part"),
}
USUAL_SECTIONS = tuple(key for key, section in SECTIONS.items() if section.is_usual)
