"""Each layout of maintenance records gives ages worked by hand, or a question whose advice leads to them."""

import math

import pytest
from pytest import approx

import phmstudio
from tests import reference_data as reference
from tests.cli.exports import EXPORTS
from tests.cli.life_records import DATES, HISTORY, short

INTERVALS = ["0-500 x2", "500-1000 x3", "1500+ x10"]
NEVADA = ["1 x2", "2 x4", "2+ x94", "1 x3", "1+ x47"]
PARTS = "Part,Hours\n" + "\n".join(
    f"{name},{age * times}" for name, times in (("Pump", 1), ("Fan", 10)) for age in (500, 600, 700, 800)
)

# The table; each question that it must raise, with the flags that answer it; and the ages, with + for a suspension.
CASES = [
    (DATES.format("2021-01-10", "2021-01-20", "2021-02-01"), {"--as-of": "2021-03-01"}, ["10", "28+"]),
    (DATES.format("10-Jan-21", '"January 20th, 2021 12:00 PM"', "44228"), {"--as-of": "2021-03-01"}, ["10.5", "28+"]),
    (DATES.format("10.01.2021", "20.01.2021", "1.2.2021"), {"--as-of": "01.03.2021"}, ["10", "28+"]),
    (
        DATES.format("1/2/2021", "1/3/2021", "1/4/2021"),
        {"--date-order": "month-first", "--as-of": "2021-01-09"},
        ["1", "5+"],
    ),
    (DATES.format("2021-01-10", "2021-05-20", "2021-02-01"), {"--as-of": "2021-03-01"}, ["50+", "28+"]),
    (
        "Tag,Fitted,Taken off,Labour "
        "hours\nA,2021-01-01,2021-01-05,3\nB,2021-01-01,2021-01-08,2\nC,2021-01-01,2021-01-09,4",
        {},
        ["4", "7", "8"],
    ),
    (
        HISTORY,
        {"--failure-words": "Breakdown --ignored-words Inspection", "--as-of": "2020-02-05"},
        ["10", "20+", "5+", "30+"],
    ),
    (
        "Vehicle,Odometer,Status\n1,100,F\n1,400,F\n1,900,S\n2,50,F\n2,250,F",
        {"--readings-are": "meter"},
        ["200", "300", "500+"],
    ),
    ("Serial,Meter at install,Hours at removal,Status\nA,12000,13100,F\nB,3000,6000,S", {}, ["1100", "3000+"]),
    ("Odometer on,Odometer off,Current odometer\n10,30,90\n40,,90\n5,10,70", {}, ["20", "50+", "5"]),
    ("Start hours,End hours\n9000,9500\n9900,9990", {"--start-and-end": "meter"}, ["500", "90"]),
    ("TSN at install,TSN at removal\n100,500\n0,90", {"--start-and-end": "entry"}, ["500", "90"]),
    ("Hours,Number failed,Number suspended\n100,1,0\n200,3,5", {}, ["100", "200 x3", "200+ x5"]),
    ("Cycles,Failures,Survivors\n100,1,\n200,3,5", {}, ["100", "200 x3", "200+ x5"]),
    ("Hours,Qty failed\n100,2\n200,3", {}, ["100 x2", "200 x3"]),
    ("failures,right censored\n120,500\n340,", {}, ["120", "500+", "340"]),
    ("Time to failure,Suspension time\n120,\n,340", {}, ["120", "340+"]),
    (
        "Number in State,Last Inspected,State F or S,State End Time\n2,0,F,500\n3,500,F,1000\n10,1000,S,1500",
        {},
        INTERVALS,
    ),
    ("left,right,qty\n0,500,2\n500,1000,3\n1500,-1,10", {}, INTERVALS),
    ("Start,End,Frequency\n*,500,2\n500,1000,3\n1500,*,10", {}, INTERVALS),
    ("Month,Qty,M1,M2\n1,100,2,4\n2,50,,3", {}, NEVADA),
    ("Month,Qty,M1,M2,M3\n1,100,2,4,\n2,50,,3,", {}, NEVADA),
    ("Ship month,Shipped,Feb 2021,Mar 2021\nJan 2021,100,2,4\nFeb 2021,50,0,3", {}, NEVADA),
    ("Lot,Sold,Month 1,Month 2\nA,100,2,4\nB,50,3,", {}, NEVADA),
    ("Month,Qty,M1,M2\n1,100,2,4\n2,50,0,3", {"--returns-by": "calendar"}, NEVADA),
    (
        "TSN,Reason for removal\n11,Leak\n24,Time expired\n9,Seized",
        {"--failure-words": '"leak;Seized"'},
        ["11", "24+", "9"],
    ),
    (
        "Hours,WO status,Finding\n11,Closed,Leak\n24,Closed,NFF\n9,Open,Leak",
        {"--failure-words": "Leak"},
        ["11", "24+", "9"],
    ),
    (
        "Hours,Status,Reason\n11,F,Leak\n24,F,NFF\n9,S,Robbed",
        {"--status-column": "Reason", "--failure-words": "Leak"},
        ["11", "24+", "9+"],
    ),
    ("Hours,Status,Reason\n11,F,Leak\n24,S,NFF", {}, ["11", "24+"]),
    ("time,status\n120,2\n500,1", {"--failure-words": "2"}, ["120", "500+"]),
    ("Installed,Failure date,Hours\n2021-01-10,2022-03-01,1100\n2021-02-01,,2400", {}, ["1100", "2400+"]),
    ("Serial,Hours\n10231,120\n10488,340\nTotal,460", {"--total-rows": "leave-out"}, ["120", "340"]),
    ("Hours\n10\n20\n40\n70", {"--total-rows": "keep"}, ["10", "20", "40", "70"]),
    ("Hours,Qty removed\n10,2\n20,3\n40,5", {"--count-column": '"Qty removed"'}, ["10 x2", "20 x3", "40 x5"]),
    ("Wert,Status\n10,F\n20,S", {"--time-column": "Wert"}, ["10", "20+"]),
    (PARTS, {"--part": "pump"}, ["500", "600", "700", "800"]),
]


@pytest.mark.parametrize(
    ("text", "answers", "ages"), [*CASES, *(pytest.param(*one, id=name) for name, one in EXPORTS.items())]
)
def test_a_layout_asks_what_it_must_and_then_gives_its_ages(fit, text, answers, ages):
    flags = "--json --show-ages"
    for flag, answer in answers.items():
        assert f"{flag}:" in fit(text, flags).err
        flags += f" {flag} {answer}"
    done = fit(text, flags)
    assert list(map(short, done.json["ages"])) == ages


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        ("Machine,Status\n101,F\n102,S", "", 'nothing says that "Machine" is an age'),
        ("Age,Unit\n5,hours\n7,days", "", "every age in one unit"),
        (DATES.format("2021-03-10", "2021-01-20", "2021-02-01"), "--as-of 2022-01-01", "before the installation"),
        (DATES.format("2021-02-30", "2021-03-20", "2021-02-01"), "", '"2021-02-30" is not a date'),
        (DATES.format("13/01/2021", "01/20/2021", "14/01/2021"), "", "another order"),
        (DATES.format("2021-01-10", "2021-01-20", "2021-02-01"), "--as-of 1/3/2021", "swapped"),
        (
            DATES.format("2021-01-10", "2021-01-20", "2021-02-01"),
            "--as-of 2021-03-01 --shape 2 --out p.phm",
            "hours a day",
        ),
        ("Lot,Sold,M3,M4\nA,100,2,4\nB,50,3,", "", 'the returns begin at "M3"'),
        ("Hours,Status\n5,X\n7,", "", '--suspension-words "*;(empty)"'),
        ("Month,Qty,M1,M2\n1,5,2,4\n2,50,,3", "", "more units were returned than shipped"),
    ],
)
def test_what_cannot_be_read_is_named(fit, text, flags, message):
    assert message in fit(text, flags).err


def test_b10_and_the_mean_of_an_exponential_have_closed_forms(fit):
    found = fit("Hours\n3\n5\n9\n23", "--json").json["fits"]["exponential"]
    spread = math.exp(1.959964 / 2)
    assert list(found["mean_life"].values()) == approx([10, 10 / spread, 10 * spread], rel=1e-5)
    assert list(found["b10"].values()) == approx([-math.log(0.9) * one for one in found["mean_life"].values()])


def test_every_part_goes_into_its_component_as_a_weibull_if_its_shape_is_not_1(fit):
    assert "Saved" in fit(PARTS, "--all-parts --out p.phm").out
    assert "Saved" in fit(PARTS, "--all-parts --hours-per-unit 2 --into p.phm --out q.phm").out
    lives = {one.name: one.failure_modes[0].time_to_failure for one in phmstudio.load("q.phm").components}
    assert {name: life.scale for name, life in lives.items()} == approx({"Fan": 13949.1, "Pump": 1394.91}, rel=1e-5)


@reference.needed
def test_published_work_orders(command):
    assert "--records-from:" in command("fit --as-of 2016-01-01 --part comp1", reference.RECORDS).err
    line = "fit --json --as-of 2016-01-01 --records-from 2015-01-01 --all-parts --family weibull"
    parts = command(line, reference.RECORDS).json["parts"]
    for name, expected in reference.REPLACED.items():
        one = parts[name]
        assert (one["failures"], one["suspensions"], one["fit"]["shape"], one["fit"]["scale"]) == approx(
            expected, rel=5e-5
        )
