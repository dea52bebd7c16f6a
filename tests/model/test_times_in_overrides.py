import pytest

from phmstudio.files.overrides import overridden
from phmstudio.model.faults import ProjectError
from tests.builders import data, dist, inventory, part

LIFE = "components.part.failure_modes.0.time_to_failure"


def test_a_time_is_set_in_any_unit_and_text_stays_text():
    changes = {
        LIFE: dist("empirical", ["5 years", "90 min"]),
        "components.part.spares.lead_time_days": "2 weeks",
        "operations.operating_hours_per_year": "600 h",
        "name": "5 years",
    }
    project = overridden(data(part(spares=inventory(1, 0, 1, 3))), changes)
    (component,) = project.components
    assert component.failure_modes[0].time_to_failure.values == (3000, 1.5)
    assert (component.spares.lead_time_days, project.name) == (14, "5 years")


@pytest.mark.parametrize(
    ("path", "cause"), [(LIFE, "yearly use is not one known number"), ("components.part.unit_cost", "not a number")]
)
def test_a_time_that_cannot_be_converted_names_its_place(path, cause):
    with pytest.raises(ProjectError, match=cause) as refusal:
        overridden(data(use=dist("uniform", 400, 800)), {path: "5 years"})
    assert refusal.value.faults[0].path == path
