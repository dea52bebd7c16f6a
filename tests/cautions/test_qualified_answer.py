"""The answer admits a caution that could reverse it, and each caution speaks of the comparison and scope in view."""

from dataclasses import replace

import phmstudio
from phmstudio.cautions.caution import Caution, SuggestedFix, qualified, ranked
from phmstudio.cautions.made_up import made_up_values
from phmstudio.cli.main import main
from phmstudio.model.data.paths import with_value
from phmstudio.model.data.plain_data import from_data
from phmstudio.model.editing.review_edits import with_placeholders
from phmstudio.present.formats import money
from phmstudio.present.verdict import verdict
from phmstudio.reports.case import build_case
from tests.builders import dist, inventory, part, project
from tests.cautions.test_cautions import FOLDER, WEARING, WORK, found, mended, sound

DOUBT = Caution("large", ("name",), "", SuggestedFix(""), amount=9)


def test_only_an_open_caution_that_could_reverse_or_void_the_answer_qualifies_it():
    turns = replace(DOUBT, code="turns", amount=1, reverses_verdict=True)
    assert (
        qualified("A pays.", ranked([DOUBT, turns], project())) == "A pays, but the first caution could reverse that."
    )
    assert qualified("A pays.", [replace(DOUBT, voids_verdict=True)]).endswith("could void that.")
    assert qualified("A saves, but not so.", [turns]).endswith("so. The first caution could reverse this answer.")
    assert qualified("A pays.", [DOUBT]) == qualified("A pays.", [replace(turns, accepted="Known")]) == "A pays."


def test_a_trial_that_turns_the_saving_reaches_the_command_line_and_the_workbook(capsys):
    path = FOLDER / "overlapping-downtime.phm"
    main(["run", str(path)])
    assert "first caution could reverse" in " ".join(capsys.readouterr().out.split())
    assert "first caution could reverse" in build_case(phmstudio.load(path), sections=()).verdict[0]


def test_a_caution_for_one_asset_has_no_amount_for_the_programme():
    whole = found(sound(WEARING, assets=50))["weak_baseline"]
    each = whole.in_scope(per_asset=True)
    assert money(whole.amount, "USD", 2) in whole.message and whole.message.endswith("(for 50 assets).")
    amount = money(whole.amount / 50, "USD", 2)
    assert amount in each.message and "million" not in each.message and each.stake == f"Could cost {amount} per asset"


def test_a_fixed_interval_that_was_passed_over_is_offered_as_the_rival():
    subject = mended(sound(WEARING), "weak_baseline").model_copy(update={"against": "base"})
    changed = found(subject)["weak_baseline"].fix.edit(subject)
    assert (changed.strategies, changed.against) == (subject.strategies, "tuned-fixed-interval")


def test_a_saving_that_is_mostly_downtime_says_so():
    assert "the difference is downtime, which is seldom cash" in verdict(phmstudio.simulate(from_data(sound())))[1]


def test_line_items_count_as_one_made_up_value():
    place = ("strategies", "other", "programme_investment", "non_recurring")
    subject = with_value(from_data(sound()), place, {"a": 1.0, "b": 2.0, "c": 3.0})
    dear = ("components", subject.components[0].id, "unscheduled", "downtime_cost_per_hour")
    subject = with_placeholders(subject, [dear, *((*place, key) for key in "abc")])
    assert "uses 2 values" in made_up_values(subject).message
    assert found(subject)["placeholder_input"].message.startswith("1 of the 2 made-up values could change the answer")


def test_one_press_stocks_a_part_whose_waits_are_masked_by_a_worse_one():
    plain = sound(spares=inventory(0, -1, 1, 300), life=dist("exponential", 200), assets=4)
    masked = part(dist("exponential", 2000), **WORK, spares=inventory(1, 0, 1, 60)) | {"id": "masked", "name": "Masked"}
    plain["components"].append(masked)
    plain |= {"fleet": {}, "simulation": {"samples": 10}}
    assert mended(plain, "short_of_spares").components[1].spares.initial > 1
