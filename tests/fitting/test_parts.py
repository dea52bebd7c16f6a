import pytest
from pytest import approx

from phmstudio import ProjectError
from phmstudio.model.data.paths import with_value
from phmstudio.model.editing.edits import new_project
from tests.fitting.part_imports import imported


@pytest.mark.parametrize(
    ("heading", "number"),
    [
        ("MTBF", 50_000),
        ("mtbf_hours", 50_000),
        ("MTBF (1000 h)", 50),
        ("MTBF [years]", 50_000 / 8760),
        ("Failure rate (per hour)", 2e-5),
        ("Failure rate [1/h]", 2e-5),
        ("Failure Rate (per million hours)", 20),
        ("failure_rate_per_1e6_h", 20),
        ("Failures per 1000 hours", 0.02),
        ("MTBF (x1000 h)", 50),
        ("MTBF (000s h)", 50),
        ('"Failure rate per 1,000,000,000 h"', 20_000),
        ("FPMH", 20),
        ("FIT", 20_000),
    ],
)
def test_each_unit_gives_the_same_mtbf(heading, number):
    (pump,) = imported(f"Name,{heading}\nPump,{number}").project.components
    assert pump.failure_modes[0].time_to_failure.mean == approx(50_000)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Name,Failure rate\nPump,20", "rate_unit: say what unit"),
        ("Name,Failure rate (% per 1000 h)\nPump,20", "rate_unit: say what unit"),
        ("Name,Failure rate (per 100 h)\nPump,20", "rate_unit: say what unit"),
        ("Name,MTBF,Price\nPump,20,€5\nFan,30,$4", "mixes currencies"),
        ("Name,MTBF,Price ($k)\nPump,20,5", "thousands or millions"),
        ("Name,MTBF,Qty\nPump,20,1.5", "row 2.*whole number"),
        ("Name,MTBF\nPump,0", "row 2.*more than 0"),
        *((f"Name,{heading}\nPump,20", "mtbf_unit") for heading in ("Min MTBF (h)", "MTBF (km)", "MTBF (km)")),
        ("Name,Failures per million km\nPump,20", "rate_unit"),
        ("Name,MTBF\nPump,20 km", "row 2.*cannot be in km"),
        ("Name,MTBF,Lead time\nPump,20,30\nFan,9,6 weeks", "lead_unit"),
        ("Name,Qty,Total failure rate (FPMH)\nPump,4,160", "rate_column.*Total failure rate"),
        ("Name,Mass\nPump,3", "mtbf_column"),
    ],
)
def test_a_doubtful_list_is_refused(text, message):
    with pytest.raises(ProjectError, match=message):
        imported(text)


def test_missing_columns_are_asked_for():
    with pytest.raises(ProjectError, match=r"default_price: .* row 3\n?$"):
        imported("Name,MTBF,Price\nPump,20,5\nFan,30,", defaults={"repair": 1})


def test_every_column_reaches_the_component_and_no_row_vanishes():
    found = imported(
        "Part name,MTBF (h),Qty,Unit cost,MTTR (min),Lead time (weeks)\n"
        "Pump,900,2,$1200,90,4\nSeat,,1,5,5,1\n,,1,1,1,1",
        answers={"no_life": "leave-out"},
    )
    (pump,) = found.project.components
    assert (pump.quantity, pump.unit_cost, pump.unscheduled.replace_hours, pump.spares.lead_time_days) == (
        2,
        1200,
        1.5,
        28,
    )
    assert found.left_out == {"no MTBF or failure rate": [3], "no name": [4]}


def test_importing_again_updates_by_name_and_keeps_what_the_list_does_not_say():
    first = imported("Group,Name,MTBF,Price\nFuel,Pump,100,50\n,Valve,200,60\nOil,Pump,300,70").project
    assert [one.name for one in first.components] == ["Pump (Fuel)", "Valve", "Pump (Oil)"]
    again = imported("Group,Name,MTBF\nOil,PUMP,333\n,Fan,400", first)
    assert (again.updated, again.added) == (["pump-oil"], ["fan"])
    assert again.project.components[:2] == first.components[:2]
    pump = again.project.components[2]
    assert (pump.failure_modes[0].time_to_failure.mean, pump.unit_cost) == (333, 70)


def test_a_fitted_life_is_not_overwritten_by_an_mtbf():
    found = imported("Name,MTBF,Price\nPart 1,5,77", new_project())
    assert found.project.components[0].failure_modes == new_project().components[0].failure_modes
    assert found.project.components[0].unit_cost == 77 and "keeps its own" in found.notes[0]


def test_a_unit_in_a_cell_holds_for_that_cell_alone():
    pump, radio = imported(
        "Name,MTBF (h),MTTR (h),Lead time (mths)\nPump,4000,2,12\nRadio,5 years,45 min,6 weeks"
    ).project.components
    found = [
        (one.failure_modes[0].time_to_failure.mean, one.unscheduled.replace_hours, one.spares.lead_time_days)
        for one in (pump, radio)
    ]
    assert found == [(4000, 2, 365), (43_800, 0.75, 42)]


def test_a_stores_list_is_not_mistaken_for_the_asset():
    found = imported(
        "Part number,Description,Vendor name,MTBF,Qty in stock,Failure "
        "count,Cost centre\n12-3,Pump,Acme,4000,14,3,4410\n,Total,,4000,14,3,"
    )
    assert [(one.name, one.quantity, one.unit_cost) for one in found.project.components] == [("Pump", 1, 9)]
    assert [one.id for one in found.project.strategies] == ["unscheduled"]
    assert found.left_out == {"a total in place of a name": [3]}


def test_a_fitted_exponential_is_kept_too():
    place = ("components", "pump", "failure_modes", "0", "source")
    fitted = with_value(imported("Name,MTBF\nPump,950").project, place, "Exponential from removals.csv")
    assert imported("Name,MTBF\nPump,50000", fitted).project == fitted
