"""These tests cover the list of a project's inputs."""

from phmstudio.model.data.plain_data import from_data
from phmstudio.reports.inputs import list_inputs
from tests.builders import data, part
from tests.studies.helpers import everything


def test_the_list_of_inputs_names_groups_and_summarises_many_ages():
    listed = {" › ".join(one.labels): one.with_unit for one in list_inputs(everything())}
    assert listed["Fleet › Groups › Old › Starting ages › Pump › Maximum"].startswith("500")
    assert listed["Fleet › Use by year › Year 2 and after"].startswith("0.75")
    plain = data(part(5000, starting_age_hours={"each": list(range(3001))}))
    plain["operations"]["assets"] = 3001
    ages = [one.value for one in list_inputs(from_data(plain)) if "Starting age" in one.labels]
    assert ages == ["listed for each of 3,001 positions, in the project file", 0, 1500, 1500, 3000]
