"""This module warns if a strategy does not run the hours that were stated as really run."""

from phmstudio.cautions.caution import Caution, SuggestedFix
from phmstudio.engine.results.result import RunResult
from phmstudio.present.formats import listed, percent

_LEAST_SHARE = 0.99
_MOST_NAMED = 3


def use_not_achieved(result: RunResult) -> Caution | None:
    """Warn of the strategies that miss the yearly hours by more than 1%, as hours that are not run cost nothing."""
    if not result.project.operations.use_is_achieved:
        return None
    shares = sorted((one.fleet["use_achieved"].mean, one.name) for one in result.strategies.values())
    if not (short := [f"{name} runs only {percent(share)}" for share, name in shares if share < _LEAST_SHARE]):
        return None
    return Caution(
        "use_not_achieved",
        ("operations", "operating_hours_per_year"),
        f"{listed(short[:_MOST_NAMED])} of the stated hours, as too few assets are up to run them; "
        "the hours that are missed wear nothing out, so costs are understated.",
        SuggestedFix("Go to the use"),
    )
