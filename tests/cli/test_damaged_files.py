"""A damaged file gives a clear refusal or a valid result, and never a traceback."""

import contextlib
import io
import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from phmstudio.cli.main import main
from tests.files.frozen_files import FROZEN
from tests.files.table_files import as_ods, as_xls, as_xlsx

ODD = [None, True, "", "x", -1, 0, 1, 1e-300, 1e14, 1e300, [], {}, [1], [[]], {"dist": "normal"}, {"kind": "inventory"}]
PIECES = [b"", b",", b";", b"\t", b'"', b"\n", b"-", b"0", b".", b"e99", b"\xff", b"\x00", b"%", b"F", b"nan", b"{"]
LIFE = [["Hours", "Status", "Count", "Entry"], [50, "F", 1, 0], [70.5, "S", 2, 3], [90, "F", 1, 0], [99, "F", 1, 0]]
TABLES = {
    "fit": "\n".join(",".join(map(str, row)) for row in LIFE).encode(),
    "import-parts --default-repair 1 --out out.phm": b"Name,FIT,Qty,Price,Lead time\nPump,900,2,$50,3\nFan,70,1,$9,0\n",
    "import-log --hours-per-unit 9 --use-lives --out out.phm": b"Unit,True,Predicted\nA,9,8\nA,1,2\nB,7,9\nB,0,1\n",
}
splices = st.lists(st.tuples(st.integers(0, 10**6), st.integers(0, 4), st.sampled_from(PIECES)), min_size=1, max_size=3)
more = settings(max_examples=settings().max_examples * 2)


def spliced(content, changes):
    for at, length, piece in changes:
        at %= len(content) or 1
        content = content[:at] + piece + content[at + length :]
    return content


def assert_answered(folder, line, content):
    (folder / "input").write_bytes(content)
    with (
        contextlib.chdir(folder),
        contextlib.redirect_stdout(io.StringIO()) as out,
        contextlib.redirect_stderr(io.StringIO()) as err,
    ):
        status = main([*line.split(), "input", "--json"])
    assert status in (0, 2), err.getvalue()
    found = json.loads(out.getvalue())
    assert all(fault["message"] for fault in found["faults"]) and found["faults"] if status else "version" in found


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("mutations")


def places(data):
    for key, item in data.items() if isinstance(data, dict) else enumerate(data) if isinstance(data, list) else ():
        yield data, key
        yield from places(item)


def test_a_study_that_is_no_object(folder):
    assert_answered(folder, "run", json.dumps(json.loads(FROZEN[0].read_bytes()) | {"studies": [True]}).encode())


@pytest.mark.parametrize(
    "damage", [{"confidence": 1}, {"line_failed": [0.5]}, {"lines": {"fit": []}}, {"estimates": {"b10": [1]}}], ids=str
)
def test_a_saved_fit_that_is_damaged(folder, damage):
    data = json.loads(FROZEN[0].with_name("version-2-sources.phm").read_bytes())
    next(one["fit"] for one in data["review"]["sources"] if one.get("fit")).update(damage)
    assert_answered(folder, "run --samples 2", json.dumps(data).encode())


@more
@given(st.sampled_from(FROZEN), st.integers(0, 10**6), st.sampled_from([*ODD, "remove"]))
def test_a_project_with_one_value_changed(folder, file, at, value):
    data = json.loads(file.read_bytes())
    found = list(places(data))
    parent, key = found[at * 7919 % len(found)]
    parent[key] = value
    if value == "remove":
        del parent[key]
    assert_answered(folder, "run --samples 2", json.dumps(data).encode())


@given(st.sampled_from(FROZEN).map(Path.read_bytes), splices)
def test_a_project_with_bytes_changed(folder, content, changes):
    assert_answered(folder, "run --samples 2", spliced(content, changes))


@more
@given(st.sampled_from(list(TABLES)), splices)
def test_a_table_with_bytes_changed(folder, line, changes):
    assert_answered(folder, line, spliced(TABLES[line], changes))


@settings(max_examples=settings().max_examples // 8)
@given(st.sampled_from([as_xls(LIFE), as_xlsx(LIFE), as_ods(LIFE)]), st.integers(4, 10**6), st.integers(0, 255))
def test_a_workbook_with_a_byte_changed(folder, content, at, byte):
    assert_answered(folder, "fit", spliced(content, [(at * 7919, 1, bytes([byte]))]))
