"""Reports give a monitoring system in a quotation's words."""

from phmstudio.model.data.paths import with_value
from phmstudio.model.editing.edits import new_project
from phmstudio.model.inputs.values import Uniform
from phmstudio.present.changed_inputs import changed_inputs
from phmstudio.present.monitors import offers_table
from phmstudio.reports.inputs import list_inputs

SYSTEM = ("strategies", "phm", "monitors", "phm")


def quoted():
    project = with_value(new_project(), ("operations", "assets"), 48)
    figures = {"development": {"component-1": 3e6}, "per_asset": Uniform(min=1e5, max=2e5), "annual_per_asset": 1000.0}
    for name, value in (figures | {"rollout_years": 3.0}).items():
        project = with_value(project, (*SYSTEM, name), value)
    return with_value(project, (*SYSTEM, "parts", "component-1", "warning_hours"), 40.0)


def test_the_terms_of_an_offer():
    terms = {term: words for _, term, words in offers_table(quoted()).rows}
    assert terms["Warns of"] == "90% of failures, 500 operating hours ahead. Other figures apply to 1 part."
    assert terms["Price"].endswith("For 48 assets: about $10.2 million, and $48,000 a year.")
    assert terms["Fitted"] == "Evenly over 3 years, from the start."


def test_the_inputs_name_the_parts_and_leave_out_the_papers_policies():
    inputs = {one.labels[2:]: one.with_unit for one in list_inputs(quoted()) if one.labels[:2] == ("Strategies", "PHM")}
    system = ("Monitoring systems", "PHM")
    assert inputs[*system, "Parts covered"] == "Part 1"
    assert inputs[*system, "Part 1", "Warning"] == "40 operating hours"
    assert (*system, "Development", "Part 1") in inputs
    assert not {"Policy", "Programme investment"} & {labels[0] for labels in inputs}


def test_a_change_of_cover_is_said_so():
    (change,) = changed_inputs(quoted(), with_value(quoted(), (*SYSTEM, "parts"), {}))
    assert str(change) == "PHM › Parts covered › Part 1: no longer covered"
