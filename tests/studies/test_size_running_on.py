import phmstudio
from phmstudio.engine.common.workers import no_progress
from phmstudio.model.questions.size_study import Size
from phmstudio.studies.sizing.search import Search


def test_parts_that_run_on_are_not_stocked_far_beyond_the_target(compiled_engine):
    """Stock beyond the target would hide the spares that PHM saves."""
    project = phmstudio.load("example:forty-parts")
    search = Search(project, Size(name="Size", availability=0.95), project.strategies[1], 1, no_progress)
    assert 0.948 < search.run(lambda _: None).chosen.seen.availability.mean < 0.96
