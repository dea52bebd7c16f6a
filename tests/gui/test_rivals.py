import pytest

import phmstudio
from phmstudio.gui.parts.rivals import with_rivals
from phmstudio.model.rivals import missing_rivals


@pytest.mark.parametrize("name", ["retrofit", "forty-parts", "three-bases", "standby-pumps"])
def test_with_its_rivals_a_project_runs_and_lacks_none(name):
    before = phmstudio.load(f"example:{name}")
    after = with_rivals(before)
    assert after.strategies[: len(before.strategies)] == before.strategies
    assert missing_rivals(after) == {}
    assert len(phmstudio.simulate(after, samples=2).to_json()["strategies"]) == len(after.strategies)
