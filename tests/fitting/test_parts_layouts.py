"""FMECAs, units, currencies, totals and assemblies: read rightly, or asked about."""

import math
import unicodedata

import numpy as np
import pytest
from pytest import approx

from phmstudio import ProjectError
from phmstudio.fitting.parts.lives import lives_of
from phmstudio.model.data.paths import with_value
from tests.fitting.listed_parts import mean_of, modes_of
from tests.fitting.part_imports import imported

FMECA = "Item,Failure mode,Mode ratio,FPMH\n"
RATES = "Item,Failure mode,FPMH\n"


def rates_of(text, **choices):
    """Failures in a million hours, of each part's modes."""
    found = modes_of(imported(text, **choices).project)
    return {name: [round(1e6 / mean, 6) for mean in modes.values()] for name, modes in found.items()}


@pytest.mark.parametrize(
    "text",
    [
        FMECA + "Pump,Leak,0.75,80\nPUMP,Seizure,0.25,80",
        FMECA + "Pump,Leak,75,80\n,Seizure,25,",
        FMECA + "Pump,Leak,75%,80\n,Seizure,25 %,",
        FMECA + "Pump,,,80\n,Leak,0.75,\n,Seizure,0.25,",
        FMECA + "Pump,Leak,0.75,60\nPump,Seizure,0.25,20",
        FMECA + "Pump,Leak,0.75,80\n,Seizure,0.25,\nTotal,,2,80",
        RATES + "Pump,Leak,60\nPump,Seizure,20",
        RATES + "Pump,Wear,0\n,Leak,60\n,Seizure,20",
        RATES + "Pump,,80\n,Leak,60\n,Seizure,20",
        RATES + "Pump,Leak,60\n,Seizure,20\n,Total,80",
        RATES + "Pump,Leak,60\nPump,Seizure,20\nPump,All modes,80",
        RATES + "Pump,Leak,60\n,Seizure,20\nTotal,,80",
        "Item,Failure mode,MTBF,Mode ratio (%)\nPump,Leak,12500,0.75\nPump,Seizure,12500,0.25",
        "Item,Failure mode,MTBF,FPMH\nPump,Leak,12500,60\nPump,Seizure,12500,20",
        "Item,Failure mode,λp (FPMH),α,β\nPump,Leak,80,0.75,0.5\nPump,Seizure,80,0.25,1",
        "Item,Failure mode,Part failure rate (FPMH),Mode failure rate (FPMH)\nPump,Leak,80,60\nPump,Seizure,80,20",
        "ID,Item,Failure mode,Failure effect,Detection,FPMH\n1.1,Pump,Leak,Drip,7,60\n1.2,Pump,Seizure,Stop,3,20",
        "Item,Failure mode,Cause,FPMH\nPump,Leak,Seal,60\n,,Crack,\n,Seizure,Dirt,20",
        "Assembly,Part,Failure mode,Effect description,FPMH\nEngine,Pump,Leak,Drip,60\nEngine,Pump,Seizure,Stop,20",
        "Item,Failure mode description,FPMH\nPump,Leak,60\nPump,Seizure,20",
    ],
)
def test_an_fmeca_in_any_layout_is_one_part(text):
    assert rates_of(text) == {"Pump": [60, 20]}


def test_parts_of_one_name_are_told_apart_by_their_part_numbers():
    text = "Part no,Name,Failure mode,FPMH\nA1,Pump,Leak,60\n,Pump,Jam,20\nB2,Pump,Wear,5"
    assert rates_of(text) == {"Pump": [60, 20], "Pump 2": [5]}


TOTAL = "Name,FPMH\nPump,60\nFan,20\n{},80"
LEVELS = "Level,Name,FPMH\n1,Engine,90\n2,Pump,60\n2,Fan,20\n1,Radio,5"
PARTS, WHOLE = {"Pump": [60], "Fan": [20]}, {"Engine": [90]}


@pytest.mark.parametrize(
    ("text", "name", "answer", "rates"),
    [
        (RATES + "Pump,Leak,40\nPump,Jam,40", "rates_of", "mode", {"Pump": [40, 40]}),
        (RATES + "Pump,Leak,40\n,Jam,", "rates_of", "part", {"Pump": [20, 20]}),
        (FMECA + "Pump,Leak,0.6,100\n,Jam,0.2,", "ratios", "other", {"Pump": [60, 20, 20]}),
        (FMECA + "Pump,Leak,0.6,100\n,Jam,0.2,", "ratios", "scale", {"Pump": [75, 25]}),
        (FMECA + "Pump,Leak,0.6,100\n,Jam,0.2,", "ratios", "as-written", {"Pump": [60, 20]}),
        (RATES + "Pump,Leak,60\nPump,Leak,60\nPump,Jam,5", "repeated_modes", "once", {"Pump": [60, 5]}),
        (RATES + "Pump,Leak,60\nPump,Leak,60\nPump,Jam,5", "repeated_modes", "each", {"Pump": [60, 60, 5]}),
        *((TOTAL.format(one), "totals", "leave-out", PARTS) for one in ("Total fuel", "Fuel total", "All parts")),
        (TOTAL.format("Total air probe"), "totals", "keep", PARTS | {"Total air probe": [80]}),
        (TOTAL.format("Fuel system"), "assemblies", "parts", PARTS),
        (LEVELS, "assemblies", "parts", PARTS | {"Radio": [5]}),
        (LEVELS, "assemblies", "whole", WHOLE | {"Radio": [5]}),
        (LEVELS, "assemblies", "both", WHOLE | PARTS | {"Radio": [5]}),
        ("Name,Parent,FPMH\nPump,ENGINE,60\nEngine,,90\nFan,Engine,20", "assemblies", "whole", WHOLE),
        ("Name,Assembly,FPMH\nEngine,,90\nPump,Engine,60\nFan,Engine,20", "assemblies", "whole", WHOLE),
        ("Part no,Name,NHA,FPMH\nE1,Engine,,90\nP1,Pump,E1,60\nF1,Fan,E1,20", "assemblies", "parts", PARTS),
        ("WBS,Name,FPMH\n1,Engine,90\n1.1,Pump,60\n1.2,Fan,20", "assemblies", "parts", PARTS),
        ("Name,FPMH\n1 Engine,90\n1.1 Pump,60\n1.2 Fan,20", "assemblies", "whole", {"1 Engine": [90]}),
        ("System,Name,FPMH\nEngine,Engine,90\n,Pump,60\n,Fan,20", "assemblies", "parts", PARTS),
        ("Name,FPMH,Price\nEngine,80,12\nPump,60,5\nFan,20,7", "assemblies", "parts", PARTS),
        ("Name,MTBF,Lead time,Unit\nPump,1,2,years", "units_of", "mtbf", {"Pump": [round(1e6 / 8760, 6)]}),
    ],
)
def test_a_doubt_is_asked_about_and_the_answer_is_followed(text, name, answer, rates):
    with pytest.raises(ProjectError, match=f"^{name}: "):
        imported(text)
    assert rates_of(text, answers={name: answer}) == rates


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Name,MTBF,List price,Contract price\nPump,9,5,4", 'price_column: .*"List price" or "Contract price"'),
        ("Name,MTBF,Qty,Qty fitted\nPump,9,5,4", "quantity_column"),
        ("Name,Predicted FPMH,Observed FPMH\nPump,9,5", "rate_column"),
        ("Name,MTBF,FPMH\nPump,1000,20", "rate_column: row 2 gives two mean lives"),
        ("Name,MTBF,Total cost\nPump,9,5", 'price_column: "Total cost"'),
        ("Name,MTBF,No. off\nPump,9,5", 'quantity_column: "No. off"'),
        ("Name,MTBF,Repair cost\nPump,9,5", "default_turnaround: .*labour cost"),
        ("Name,MTBF,PM (h)\nPump,900,600", "planned_time_column: .*may be an interval"),
        ("Name,MTBF,Downtime (h)\nPump,900,6", "repair_column"),
        ("Name,MTBF,TAT\nPump,9,5", "default_repair_cost"),
        ("Name,MTBF,Sensor cost\nPump,9,5", "default_warning"),
        ("Name,MTBF,Beta\nPump,9,0.1", "shape_column"),
        ("Name,MTBF,Scrap rate (%)\nPump,9,1", "condemned_unit"),
        ("Name,MTBF\nPump,9\n,5", "skip_rows: .*row 3"),
        ("Name,How it fails,FPMH\nPump,Leak,60\nPump,Jam,20", 'mode_column: .*"How it fails"'),
        ("Name,MTBF (h),Unit\nPump,9,years", 'the heading says hours, but "Unit" says years'),
        ("Name,MTBF,Unit\nPump,9,km", "cannot be in km"),
        ("Name,MTBF,MTBF unit\nPump,9,Jahre", "cannot be in Jahre"),
        ("Name,MTBF,Unit\nPump,9,years\nFan,8,", "mtbf_unit"),
        ("Name,MTBF,Price,Currency\nPump,9,5,EUR\nFan,9,5,GBP", "mixes currencies"),
        ("Name,MTBF,Price (€),Labour cost ($)\nPump,9,5,4", "mixes currencies"),
        ("Name,MTBF,Price\n,h,k€\nPump,9,5", "thousands"),
        (RATES + "Pump,,100\n,Leak,60\n,Jam,20", "not the part's own"),
        (RATES + "Pump,Leak,60\n,Jam,20\n,Wear,", "row 4"),
        (FMECA + "Pump,Leak,0.5,60\n,Jam,0.5,20", "ratio_column"),
        ("Item,Failure mode,FPMH,Price\nPump,Leak,6,5\nPump,Jam,2,7", 'differ in "Price"'),
    ],
)
def test_what_could_change_the_answer_is_named(text, message):
    with pytest.raises(ProjectError, match=message):
        imported(text)


@pytest.mark.parametrize(
    "text",
    [
        "Name,MTBF,Qty,Unit price,Total price,Shipping cost,Price date\nPump,50000,2,5,10,1,2020",
        "Name,MTBF,Qty,Unit price,Extended cost,Unit,Stock number,Shape\nPump,50000,2,5,10,EA,1650-01,Round",
        "Name,MTBF,Failure rate,Qty,Price,Unit cost,Lead engineer\nPump,50000,20,2,5,5,Design office",
        "Name,MTBF,Qty,Unit price,Cost\nPump,50000,2,5,10",
        "Name,MTBF,Qty,Price,Criticality,Warranty (h),Shelf life,Shelf life unit\nPump,50000,2,5,3,600,5,years",
        "Name,Failure rate,Units,Qty,Price\nPump,20,failures per million hours,2,5",
        "Name,Failure rate,Qty,Price\n,per 1e6 h,ea,USD\nPump,20,2,5",
        "Name,MTBF,Qty,Price,Remarks\n,h,,$,free text\nPump,50000,2,5,new",
        "Unit,Name,Qty,Price,MTBF\nthousand hours,Pump,2,5,50",
    ],
)
def test_a_list_that_is_clear_needs_no_question(text):
    (pump,) = imported(text).project.components
    assert (pump.name, mean_of(pump.failure_modes[0]), pump.quantity, pump.unit_cost) == ("Pump", 50_000, 2, 5)


def test_real_parts_that_only_resemble_totals_need_no_question():
    assert len(imported("Name,FPMH\nPump,10\nFan,20\nValve,30\nTotal air temperature probe,7").added) == 4


def test_following_the_advice_on_totals_gives_one_unit_s_figures():
    text, columns = "Name,Qty,Total failure rate (FPMH),Total cost\nPump,4,160,100", {"rate": "C", "price": "D"}
    with pytest.raises(ProjectError, match="life_covers"):
        imported(text, columns=columns)
    answers = {"life_covers": "all-units", "price_covers": "all-units"}
    (pump,) = imported(text, columns=columns, answers=answers).project.components
    assert (mean_of(pump.failure_modes[0]), pump.unit_cost) == (25_000, 25)


@pytest.mark.parametrize(("choice", "rate"), [({"rate": "FPMH"}, 20), ({"rate": "none"}, 1000), ({"mtbf": "B"}, 1000)])
def test_the_chosen_one_of_two_lives_is_used(choice, rate):
    assert rates_of("Name,MTBF,FPMH\nPump,1000,20", columns=choice) == {"Pump": [rate]}


@pytest.mark.parametrize(("answer", "quantity"), [("assembly", 6), ("asset", 3)])
def test_the_parts_of_several_assemblies(answer, quantity):
    found = imported("Level,Name,Qty,MTBF\n1,Engine,2,\n2,Pump,3,900", answers={"quantities_per": answer})
    assert [one.quantity for one in found.project.components] == [quantity]


@pytest.mark.parametrize(
    ("columns", "cells", "currency"),
    [
        ("Price", "£5", "GBP"),
        ("Price", "C$5", "CAD"),
        ("Price (AUD)", "$5", "AUD"),
        ("Price in euros", "5", "EUR"),
        ("price_sek", "5 kr", "SEK"),
        ("Price,Currency", "5,chf", "CHF"),
        ("Price", "$5", "USD"),
    ],
)
def test_a_new_project_takes_the_currency(columns, cells, currency):
    assert imported(f"Name,MTBF,{columns}\nPump,9,{cells}").project.economics.currency == currency


@pytest.mark.parametrize("shapes", [(2, 2, 2), (0.7, 3, None), (8, 1.5, 0.4)])
def test_weibull_modes_keep_the_mtbf_and_their_shares(shapes):
    random, count, shares = np.random.default_rng(1), 200_000, np.array([0.6, 0.3, 0.1])
    lives = lives_of(list(shares / 10_000), shapes)
    ages = np.array([getattr(one, "scale", 0) or one.mean for one in lives])[:, None]
    ages = ages * np.array([random.weibull(shape or 1, count) for shape in shapes])
    assert ages.min(axis=0).mean() == approx(10_000, abs=4 * ages.min(axis=0).std() / math.sqrt(count))
    assert np.bincount(ages.argmin(axis=0)) / count == approx(shares, abs=4 * 0.5 / math.sqrt(count))


def test_work_and_monitors_come_from_their_columns():
    project = imported(
        "Name,Weibull eta (h),Weibull beta,Qty,MTTR,Scheduled time (min),Scheduled cost,Cost of failure,"
        "Warning time (h),Detection rate (%),False alarms per 1000 h,Sensor cost,PHM development cost,PHM annual cost\n"
        "Pump,5000,2,2,8,90,300,7000,200,85,0.1,1500,40000,120\nFan,900,3,1,1,,,,,,,,,"
    ).project
    (pump, fan), (system,) = project.components, project.strategies[1].monitors
    assert (pump.failure_modes[0].time_to_failure.scale, pump.unscheduled.event_cost, fan.scheduled) == (
        5000,
        7000,
        None,
    )
    assert (pump.scheduled.replace_hours, pump.scheduled.event_cost, list(system.parts)) == (1.5, 300, ["pump"])
    assert (system.warning_hours, system.detection_probability, system.false_alarms_per_1000_hours) == (200, 0.85, 0.2)
    prices = (system.per_asset, system.development, system.annual_per_asset)
    assert prices == ({"pump": 3000}, {"pump": 40_000}, {"pump": 240})


def test_an_fmeca_says_which_modes_are_seen_and_averages_the_repair():
    text = "Item,Failure mode,FPMH,MTTR,Monitored\nPump,Leak,60,2,yes\n,Jam,20,10,no"
    (pump,) = imported(text).project.components
    assert ([mode.monitored for mode in pump.failure_modes], pump.unscheduled.replace_hours) == ([True, False], 4)


def test_an_fmeca_imported_again_keeps_each_mode_s_place_and_flag():
    first = imported(RATES + "Pump,Leak,60\n,Jam,20").project
    first = with_value(first, ("components", "pump", "failure_modes", "1", "monitored"), False)
    again = imported(RATES + "Pump,JAM,25\n,Leak,60", first)
    modes = again.project.components[0].failure_modes
    assert [(one.name, mean_of(one), one.monitored) for one in modes][1] == ("Jam", 40_000, False)
    assert len(again.changes) == 1


def test_planned_work_that_took_as_long_as_a_failure_follows_it():
    first = imported("Name,MTBF,MTTR,Planned cost\nPump,900,16,50").project
    assert imported("Name,MTTR\nPump,2", first).project.components[0].scheduled.replace_hours == 2


def test_names_match_whatever_their_case_or_unicode_form():
    first = imported("Name,MTBF\nKühlgebläse,100\nStraße ﬁlter,100").project
    again = imported(unicodedata.normalize("NFD", "Name,MTBF\nKÜHLGEBLÄSE,200\nSTRASSE FILTER,200"), first)
    assert (again.added, len(again.updated)) == ([], 2)


def test_too_many_parts_are_counted_before_any_is_built(monkeypatch):
    monkeypatch.setattr("phmstudio.fitting.parts.importing.parts_of", None)
    with pytest.raises(ProjectError, match="at most 10,000 parts, and the list has 30,000"):
        imported("Name,MTBF\n" + "Pump,100\n" * 30_000)
