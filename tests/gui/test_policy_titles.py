from phmstudio.gui.parts.columns import POLICY
from phmstudio.gui.parts.sheet import PartsSheet
from phmstudio.model.inputs.policies import LifeConsumption, Prediction
from tests.builders import interval, project


def test_a_policy_is_read_by_our_title_or_by_the_papers(user):
    document = user.window.document
    user.window.calculation.set_automatic(False)
    document.open(project(policy=interval(500)), None)
    for text, kind in (("Damage", LifeConsumption), ("Life consumption", LifeConsumption), ("Prediction", Prediction)):
        state, refused = PartsSheet(document, "other").with_entries([("part", POLICY, text)])
        assert not refused and type(state.project.strategies[1].policies["part"]) is kind
