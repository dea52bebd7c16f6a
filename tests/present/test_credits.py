import phmstudio
from phmstudio.present.run_charts import stacked_breakdown
from tests.builders import YEAR, inventory, part, project


def test_a_residual_value_is_stacked_to_the_left_of_zero():
    stocked = part(9 * YEAR, spares=inventory(4, 0, 1, 10))
    result = phmstudio.simulate(project(stocked, economics={"residual_fraction": 0.5}), samples=2)
    credit = stacked_breakdown(result, "cost", "base").series[-1]
    assert (credit.name, credit.start[0], credit.ends[0]) == ("Residual value of spares", 0, -200)
