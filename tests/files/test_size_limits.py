import pytest

from phmstudio import ProjectError
from phmstudio.model.data.plain_data import from_data


def test_too_many_components_are_counted_and_not_described():
    with pytest.raises(ProjectError, match="at most 10,000, not 500,000") as caught:
        from_data({"components": [{}] * 500_000})
    assert len(caught.value.faults) == 1


def test_any_other_long_list_of_faults_is_refused_for_its_first():
    with pytest.raises(ProjectError) as caught:
        from_data({"studies": [{}] * 500_000})
    assert len(caught.value.faults) <= 1000
