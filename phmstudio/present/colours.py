"""This module holds the colours of charts. A strategy's colour says what part it plays in the comparison."""

import numpy as np

from phmstudio.model.project import Project
from phmstudio.model.rivals import uses_phm

# From Okabe and Ito's colour-blind-safe set, without the black and yellow that vanish on dark or light ground.
PALETTE = ("#D55E00", "#009E73", "#0072B2", "#CC79A7", "#E69F00", "#56B4E9")
# Viridis (van der Walt and Smith), for what runs from low to high.
RAMP = ("#440154", "#3B528B", "#21918C", "#5EC962", "#FDE725")
# One for each cause of downtime, and then for the other kinds of cost. Most are from Paul Tol's schemes.
CAUSE_COLOURS = (
    *("#CC3311", "#117733", "#882255", "#EE7733", "#999933", "#AA4499", "#332288", "#DDCC77", "#9977FF", "#22CC66"),
    "#566573",
    *("#CC6677", "#888888", "#4477AA", "#88CCEE", "#44AA99", "#664422", "#EE99AA", "#225555", "#BBCC33"),
    *("#661100", "#6699CC"),
)
NEUTRAL = "#808080"
# No strategy is ever green or red. Each of these stands out from both a white and a dark ground.
GAIN, LOSS = "#009E73", "#D55E00"
LEADER, RIVAL, TODAY = "#1F7FC4", "#BF8A00", "#858D98"
_OTHER_STRATEGIES = ("#C56A9E", "#8F7AE5", "#9C7561", "#2F9FB3")


def colour_at(position: int) -> str:
    return PALETTE[position % len(PALETTE)]


def ramp_colour(share: float) -> str:
    """Return the colour that lies this share of the way along `RAMP`."""
    channels = np.array([list(bytes.fromhex(stop[1:])) for stop in RAMP]).T
    return "#" + bytes(round(np.interp(share, np.linspace(0, 1, len(RAMP)), channel)) for channel in channels).hex()


def graded_colour(position: int, count: int) -> str:
    """Return the colour of one of a family of curves. The ramp's ends are left out, as they fade into the ground."""
    return ramp_colour(0.15 + 0.7 * position / max(count - 1, 1))


def strategy_colour(project: Project, strategy_id: str) -> str:
    """Return a strategy's colour. If the project names no pair, the first with PHM leads the first without."""
    changes = sorted((one for one in project.strategies if one.id != project.incumbent.id), key=uses_phm, reverse=True)
    leader = project.leader or (changes[0].id if changes else None)
    rival = project.against or next((one.id for one in changes if one.id != leader and not uses_phm(one)), None)
    roles = {rival: RIVAL, project.incumbent.id: TODAY, leader: LEADER}
    if strategy_id in roles:
        return roles[strategy_id]
    others = [one.id for one in project.strategies if one.id not in roles]
    return _OTHER_STRATEGIES[others.index(strategy_id) % len(_OTHER_STRATEGIES)]
