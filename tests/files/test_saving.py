import errno
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import phmstudio
from phmstudio.files.project_file import save

OLD, NEW, NEWER = (phmstudio.load("example:display", overrides={"name": name}) for name in ("Old", "New", "Newer"))


def killed(file, *arguments):
    line = [sys.executable, "-m", "tests.files.killed_saves", file, *arguments]
    return json.loads(subprocess.run(line, check=True, capture_output=True, cwd=Path(__file__).parents[2]).stdout)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="it needs fork")
def test_a_save_that_is_killed_leaves_the_file_wholly_old_or_wholly_new(tmp_path):
    found = killed(tmp_path / "a.phm", "200")
    assert found[".phm 0"] + found[".phm 1"] == 200 and ".bak torn" not in found
    assert found["interrupted"] > 20
    assert ".phm torn" in killed(tmp_path / "a.phm", "100", "carelessly")


def test_one_backup_of_the_previous_save_is_kept_as_private_as_the_file(tmp_path):
    file = tmp_path / "a.phm"
    save(OLD, file)
    file.chmod(0o600)
    for project in (NEW, NEWER, NEWER):
        save(project, file)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.phm", "a.phm.bak"]
    assert phmstudio.load(tmp_path / "a.phm.bak") == NEW
    assert (tmp_path / "a.phm.bak").stat().st_mode == file.stat().st_mode


@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EROFS, errno.ESTALE])
@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_failed_save_leaves_the_old_file_whole(tmp_path, monkeypatch, step, code):
    def fail(*_):
        raise OSError(code, os.strerror(code))

    save(OLD, tmp_path / "a.phm")
    monkeypatch.setattr(os, step, fail)
    with pytest.raises(OSError, match=os.strerror(code)):
        save(NEW, tmp_path / "a.phm")
    assert [phmstudio.load(path) for path in tmp_path.iterdir()] == [OLD]


def test_a_leftover_from_a_killed_save_is_removed_once_it_is_old(tmp_path):
    old, fresh = (tmp_path / f".a[1].phm.{digit * 8}.tmp" for digit in "01")
    old.touch(), fresh.touch()
    os.utime(old, (0, 0))
    save(OLD, tmp_path / "a[1].phm")
    assert (old.exists(), fresh.exists()) == (False, True)


@pytest.mark.parametrize("name", ["missing/a.phm", "folder.phm"])
def test_an_error_names_the_users_file_and_no_temporary_one(tmp_path, name):
    (tmp_path / "folder.phm").mkdir()
    with pytest.raises((FileNotFoundError, IsADirectoryError)) as caught:
        save(OLD, tmp_path / name)
    assert caught.value.filename == str(tmp_path / name) and ".tmp" not in str(caught.value)


@pytest.mark.skipif(os.name != "nt", reason="only Windows will not replace an open file")
def test_a_file_that_is_open_elsewhere_is_said_to_be(tmp_path):
    save(OLD, file := tmp_path / "a.phm")
    with file.open("rb"), pytest.raises(PermissionError, match="open in another program"):
        save(NEW, file)
    assert phmstudio.load(file) == OLD and not any(tmp_path.glob("*.tmp"))


@pytest.mark.skipif(os.name != "nt", reason="only Windows refuses these names")
def test_a_name_that_windows_refuses_is_explained(tmp_path):
    with pytest.raises(OSError, match=r"Windows does not allow \? in a name"):
        save(OLD, tmp_path / "worth it?.phm")
    assert not any(tmp_path.iterdir())
