"""Tables that would pass for plain ones are stopped, their advice leads to ages worked by hand, and plain ones pass."""

import openpyxl
import pytest

from tests.cli.life_records import DATES, HISTORY, short

USED = "Install date,Removal date,Age at install ({})\n2020-01-01,2020-01-11,5\n2020-01-01,2020-01-21,50"
METERED = "Machine,Date,Hour meter\nM1,2020-01-01,1000\nM1,2020-06-01,2500\nM1,2021-01-01,{}"


def ages(fit, text, flags=""):
    return list(map(short, fit(text, f"--json --show-ages {flags}").json["ages"]))


@pytest.mark.parametrize(
    ("text", "flags", "message", "mended", "expected"),
    [
        (
            "Hours,Failures,Suspensions\n0-100,2,0\n100-200,5,9",
            "",
            "From and To",
            "From,To,Failures,Suspensions\n0,100,2,0\n100,200,5,9",
            ["0-100 x2", "100-200 x5", "200+ x9"],
        ),
        (
            "Hours,Cumulative failures\n100,2\n200,5",
            "",
            "running total",
            "Hours,Failures\n100,2\n200,3",
            ["100 x2", "200 x3"],
        ),
        (
            "Time,At risk,Failures\n100,50,2\n200,47,3",
            "",
            "less its failures",
            "Time,Suspensions,Failures\n100,1,2\n200,44,3",
            ["100 x2", "100+", "200 x3", "200+ x44"],
        ),
        (
            METERED.format(300),
            "--readings-are meter",
            "if the meter was changed",
            METERED.format(2800),
            ["1500", "300"],
        ),
        (
            DATES.format("1900-01-01", "2021-01-20", "2021-02-01"),
            "--as-of 2021-03-01",
            "stand for no date",
            DATES.format("2021-01-10", "2021-01-20", "2021-02-01"),
            ["10", "28+"],
        ),
        (USED.format("h"), "--entry-column C", "in days", USED.format("days"), ["15", "70"]),
    ],
)
def test_mending_the_table_as_advised_gives_its_ages(fit, text, flags, message, mended, expected):
    assert message in fit(text, flags).err
    assert ages(fit, mended, flags) == expected


def test_a_removal_in_2099_is_a_unit_still_running(fit):
    text = "Install date,Removal date\n2021-01-01,2021-01-11\n2021-01-01,2099-12-31"
    assert "--as-of:" in fit(text).err
    assert ages(fit, text, "--as-of 2021-01-31") == ["10", "30+"]


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        (USED.format("days"), ""),
        ("Meter on,Meter off,TSN at install\n100,110,5\n200,220,50", "--meter-installed-column A"),
    ],
)
def test_the_age_of_a_used_unit_is_added_if_it_is_chosen(fit, text, flags):
    assert "--entry-column:" in fit(text, flags).err
    assert ages(fit, text, f"{flags} --entry-column none") == ["10", "20"]
    assert ages(fit, text, f"{flags} --entry-column C") == ["15", "70"]
    # 30 units of time were watched, not 85.
    found = fit(text, f"{flags} --entry-column C --json").json
    assert found["fits"]["exponential"]["mean"] == pytest.approx(15)


def test_an_inspection_renews_the_part_only_if_it_is_named(fit):
    flags = "--as-of 2020-02-05 --failure-words Breakdown --suspension-words"
    assert '--ignored-words "Inspection"' in fit(HISTORY, f"{flags} *").err
    assert ages(fit, HISTORY, f"{flags} * --ignored-words Inspection") == ["10", "20+", "5+", "30+"]
    assert ages(fit, HISTORY, f"{flags} Inspection") == ["10", "4+", "16+", "5+", "30+"]


def test_a_sheet_of_suspensions_is_not_taken_for_failures(command, tmp_path):
    book = openpyxl.Workbook()
    for sheet, hours in ((book.active, [100, 200]), (book.create_sheet("Suspensions"), [400, 500, 600])):
        for cell in ("Hours", *hours):
            sheet.append([cell])
    book.save(path := tmp_path / "t.xlsx")
    assert '--sheet: "Suspensions"' in command("fit", path).err
    assert command("fit --json --sheet Sheet", path).json["failures"] == 2


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Rig", "1 2 2 1 3"),
        ("Bay", "6 2 2 1 3"),
        ("Humidity", "60 42 42 71 35"),
        ("Job", "612 204 204 171 935"),
        ("Beleg", "71234 20417 55120 20417 93001"),
        ("Notes", "dent total_loss scratch leak crack"),
        ("Location", "York Hull York Hull York"),
        ("Unit", "A B C D E"),
    ],
)
def test_a_harmless_column_needs_no_question(fit, heading, cells):
    hours = ["100", "230", "400", "510", "700"]
    rows = [
        f"{cell.replace('_', ' ')},{age}" + ",F" * (heading != "Unit")
        for cell, age in zip(cells.split(), hours, strict=True)
    ]
    assert ages(fit, "\n".join([f"{heading},Hours" + ",Status" * (heading != "Unit"), *rows])) == hours
