"""A strategy keeps one colour everywhere."""

from phmstudio.model.paths import position_in
from phmstudio.model.project import Project

# From Okabe and Ito's colour-blind-safe set, without the black and yellow that vanish on dark or light ground.
PALETTE = ("#D55E00", "#009E73", "#0072B2", "#CC79A7", "#E69F00", "#56B4E9")
NEUTRAL = "#808080"


def colour_at(position: int) -> str:
    return PALETTE[position % len(PALETTE)]


def strategy_colour(project: Project, strategy_id: str) -> str:
    return colour_at(position_in(project.strategies, strategy_id))
