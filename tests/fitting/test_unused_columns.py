"""What a parts list or a log holds beside its usual columns is asked about, and each answer gives its right value."""

import math

import numpy as np
import pytest
from pytest import approx

from phmstudio import ProjectError
from phmstudio.files.tables.cells import Choices, TableSource
from phmstudio.files.tables.meanings import Columns
from phmstudio.files.tables.table import read_table
from phmstudio.fitting.log_reading import LOG_MEANINGS, read_log_and_lives
from phmstudio.fitting.records.kinds import chance_if_alike
from phmstudio.fitting.records.stays import Stay
from tests.fitting.listed_parts import modes_of
from tests.fitting.part_imports import DEFAULTS, imported


def asked(read, text, **choices):
    with pytest.raises(ProjectError) as caught:
        read(text, **choices)
    return caught.value.faults[0].path


def mean_lives(text, **choices):
    return {name: list(modes.values()) for name, modes in modes_of(imported(text, **choices).project).items()}


def test_a_duty_cycle_stretches_the_life_if_it_is_chosen():
    text = "Name,MTBF,Duty cycle\nPump,1000,25%\nFan,500,"
    assert asked(imported, text) == "duty_column"
    assert mean_lives(text, columns={"duty": "C"}) == {"Pump": [4000], "Fan": [500]}
    assert mean_lives(text, columns={"duty": "none"}) == {"Pump": [1000], "Fan": [500]}
    assert mean_lives(text.replace("25%", "100%")) == {"Pump": [1000], "Fan": [500]}
    modes = "Item,Failure mode,FPMH,Duty\nPump,Leak,100,0.5\n,Jam,50,\nFan,Stall,10,"
    assert mean_lives(modes, columns={"duty": "D"}) == {"Pump": [20_000, 40_000], "Fan": [100_000]}


def test_a_time_between_overhauls_becomes_a_limit_if_it_is_chosen():
    text = "Name,MTBF,Price,TBO (h)\nPump,9000,5,3000\nFan,500,5,On condition"
    assert asked(imported, text) == "limit_column"
    pump, fan = imported(text, columns={"limit": "D"}).project.components
    assert ([task.interval_hours for task in pump.tasks], fan.tasks) == ([3000], ())
    assert not imported(text, columns={"limit": "none"}).project.lists_maintenance


def test_a_priced_part_with_no_life_is_asked_about():
    text = "Name,MTBF,Price\nPump,1000,5\nFan,TBD,7"
    assert asked(imported, text) == "no_life"
    assert mean_lives(text, answers={"no_life": "leave-out"}) == {"Pump": [1000]}
    assert mean_lives(text, defaults=DEFAULTS | {"mtbf": 70}) == {"Pump": [1000], "Fan": [70]}


@pytest.mark.parametrize(
    "text",
    [
        "Name,MTBF,Price\nFuel system,,\nPump,1000,5",
        "Level,Name,MTBF,Price\n1,Engine,,90\n2,Pump,1000,5",
        "Name,FPMH,Price\nPump,1000,5\nBracket,0,2",
        "Name,MTBF,Price,Mass (kg),ATA,Severity,Row\nPump,1000,5,4,29,3,7",
    ],
)
def test_headings_assemblies_and_descriptions_need_no_question(text):
    assert mean_lives(text) == {"Pump": [1000]}


def test_columns_in_another_language_are_asked_about():
    text = "Name;Anzahl;MTBF [h];Stückpreis [€]\nPumpe;2;12.000;1.250,50"
    assert asked(imported, text) == "quantity_column"
    assert asked(imported, text, columns={"quantity": "B"}) == "other_columns"
    (pump,) = imported(text, columns={"quantity": "B", "price": "D"}).project.components
    assert (pump.quantity, pump.unit_cost) == (2, 1250.5)


def test_redundancy_is_not_dropped_silently():
    text = "Name,MTBF,Qty,Standby units\nPump,1000,2,{}"
    assert asked(imported, text.format(1)) == "other_columns"
    assert mean_lives(text.format(2)) == mean_lives(text.format(1), answers={"other_columns": "ignore"})


def test_the_headings_of_mil_std_1629a():
    text = "Item,Failure modes and causes,Failure mode ratio (α),λp (FPMH)\nPump,Leak,0.8,100\nPump,Jam,0.2,100"
    assert mean_lives(text) == {"Pump": [12_500, 50_000]}


def log_of(text, **said):
    choices = Choices(**said)
    return read_log_and_lives(Columns(read_table(TableSource("log", text), choices), LOG_MEANINGS, choices), 1)


def runs(text, **said):
    return [(run.true, run.predicted) for run in log_of(text, **said).log.runs]


def test_a_blank_prediction_is_asked_about_unless_none_has_come_yet():
    text = "Unit,RUL,Pred\nA,90,\nA,60,70\nA,30,{}\nA,5,8"
    assert log_of(text.format(20)).lives == (90,)
    assert asked(runs, text.format("")) == "no_prediction"
    assert runs(text.format(""), answers={"no_prediction": "hold"}) == [((60, 30, 5), (70, 70, 8))]
    assert runs(text.format(""), answers={"no_prediction": "skip"}) == [((60, 5), (70, 8))]
    assert asked(runs, text.format(20) + "\nB,50,\nB,5,") == "skip_rows"


def test_two_algorithms_in_one_log_are_not_pooled():
    text = "Unit,Model,RUL,Pred\nA,LSTM,9,1\nA,XGB,9,8\nA,LSTM,2,1\nA,XGB,2,3"
    assert asked(runs, text) == "kind"
    assert runs(text, answers={"kind": "XGB"}) == [((9, 2), (8, 3))]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (
            "Asset,Date,Predicted RUL (days),Failure date\nA,01/03/24,8,10/03/24\nA,08/03/24,3,",
            {"answers": {"date_order": "day-first"}},
        ),
        (
            "Asset,Date,Predicted date,Failure date\nA,1 Mar 2024,9 Mar 2024,10 Mar 2024\nA,8 Mar 2024,11 Mar 2024,",
            {"columns": {"predicted": "C"}},
        ),
        (
            "asset_id;op_hours;rul_p10;rul_p50;failure_hours\nA;1,0;5;8,0;10\nA;8,0;1;3,0;10",
            {"columns": {"predicted": "D"}},
        ),
    ],
)
def test_vendors_logs(text, said):
    assert asked(runs, text) in ("date_order", "predicted_column")
    assert runs(text, **said) == [((9, 2), (8, 3))]


def test_kinds_that_are_alike_are_seldom_said_to_differ():
    random, kinds = np.random.default_rng(3), [str(at % 4) for at in range(24)]

    def chance():
        lives = random.weibull(2, 24)
        stays = [Stay(0, min(life, 1.2), life if life < 1.2 else math.inf) for life in lives]
        return chance_if_alike(stays, [""] * 24, kinds)

    assert np.mean([chance() < 0.2 for _ in range(200)]) == approx(0.2, abs=0.08)


@pytest.mark.parametrize("code", ["-1", "-999"])
def test_a_code_for_no_prediction_is_not_an_alarm(code):
    text = "Unit,True RUL,Predicted RUL\nA,90,{}\nA,50,55\nA,2,-1"
    with pytest.raises(ProjectError, match="no prediction"):
        runs(text.format(code))
    assert runs(text.format("")) == [((50, 2), (55, -1))]


def test_drawing_numbers_and_a_total_temperature_probe_need_no_question():
    text = "Name,FPMH,Drawing,WUC\nPump,10,412,110\nFan,40,977,230\nTotal temperature probe,50,130,510\nRadio,8,555,640"
    assert mean_lives(text)["Total temperature probe"] == [20_000]


def test_a_physical_rating_is_not_a_price_or_a_time():
    assert mean_lives("Name,MTBF,Frequency (Hz),Torque (Nm)\nPump,1000,400,35") == {"Pump": [1000]}


def test_a_gap_in_a_column_of_shapes_is_pointed_out():
    notes = imported("Name,MTBF,Weibull shape\nPump,1000,2\nFan,500,n/a").notes
    assert "Failures are taken as random, as there is no Weibull shape in row 3." in notes
