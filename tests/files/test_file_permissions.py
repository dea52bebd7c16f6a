"""A save leaves a shared project open to the same people."""

import errno
import os
import re
import struct
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from phmstudio.files.atomic import write_atomically

OWNER, COLLEAGUE, OUTSIDER, TEAM, STAFF, ANYONE = 61001, 61002, 61003, 62001, 62002, 0xFFFFFFFF
LIST = "system.posix_acl_access"
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it uses POSIX groups and access lists")


def list_naming(user):
    """Read and write for the owner and that user, read for the group, and nothing for others."""
    entries = [(1, 6, ANYONE), (2, 6, user), (4, 4, ANYONE), (0x10, 6, ANYONE), (0x20, 0, ANYONE)]
    return struct.pack("<I", 2) + b"".join(struct.pack("<HHI", *entry) for entry in entries)


@pytest.fixture
def shared():
    """A file of the owner and the team, in a folder that anyone can reach."""
    if os.geteuid():
        pytest.skip("only root can act as several users")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o777)
        (file := Path(folder, "a.phm")).write_bytes(b"old")
        os.chown(file, OWNER, TEAM)
        file.chmod(0o660)
        try:
            os.getxattr(file, LIST)
        except OSError as error:
            if error.errno != errno.ENODATA:
                pytest.skip("the temporary folder has no access lists")
        yield file


@contextmanager
def acting_as(user, *groups):
    before = os.getegid(), os.getgroups()
    os.setgroups(groups), os.setegid(STAFF), os.seteuid(user)
    try:
        yield
    finally:
        os.seteuid(0), os.setegid(before[0]), os.setgroups(before[1])


def rights(file, user, *groups):
    with acting_as(user, *groups):
        modes = {"r": os.R_OK, "w": os.W_OK}
        return "".join(name for name, mode in modes.items() if os.access(file, mode, effective_ids=True))


def everyones_rights(file):
    return [rights(file, *who) for who in ([OWNER], [COLLEAGUE], [OUTSIDER, TEAM], [OUTSIDER])]


@on_linux
@pytest.mark.parametrize("listed", [False, True])
def test_the_owners_save_keeps_the_group_the_mode_and_the_list(shared, listed):
    def protection(file):
        return file.stat().st_gid, file.stat().st_mode, {name: os.getxattr(file, name) for name in os.listxattr(file)}

    os.setxattr(shared.parent, "system.posix_acl_default", list_naming(OUTSIDER))
    if listed:
        os.setxattr(shared, LIST, list_naming(COLLEAGUE))
    before = protection(shared)
    with acting_as(OWNER, TEAM):
        write_atomically(shared, b"new", backup=True)
    assert protection(shared) == protection(shared.with_suffix(".phm.bak")) == before


@on_linux
def test_a_save_by_a_colleague_outside_the_group_changes_nobodys_rights(shared):
    os.setxattr(shared, LIST, list_naming(COLLEAGUE))
    assert everyones_rights(shared) == ["rw", "rw", "r", ""]
    with acting_as(COLLEAGUE):
        write_atomically(shared, b"new")
    assert (shared.stat().st_uid, everyones_rights(shared)) == (COLLEAGUE, ["rw", "rw", "r", ""])


@on_linux
def test_without_lists_a_save_keeps_the_group_or_is_refused(shared, monkeypatch):
    def unsupported(*_):
        raise OSError(errno.ENOTSUP, "Operation not supported")

    monkeypatch.setattr(os, "setxattr", unsupported)
    with acting_as(OWNER), pytest.raises(PermissionError, match="not in the file's group"):
        write_atomically(shared, b"new")
    assert [path.read_bytes() for path in shared.parent.iterdir()] == [b"old"]
    with acting_as(COLLEAGUE, TEAM):
        write_atomically(shared, b"new")
    assert (shared.stat().st_gid, shared.stat().st_mode & 0o777) == (TEAM, 0o660)


@pytest.mark.skipif(sys.platform != "win32", reason="it uses Windows' security descriptors")
def test_a_save_keeps_a_windows_list(tmp_path):
    import ctypes

    from phmstudio.files.access.windows import descriptor_of

    def entries(file):
        text = ctypes.c_wchar_p()
        assert system.ConvertSecurityDescriptorToStringSecurityDescriptorW(
            descriptor_of(file), 1, 4, ctypes.byref(text), None
        )
        return re.findall(r"\(.*?\)", text.value)

    system, descriptor, file = ctypes.WinDLL("advapi32"), ctypes.c_void_p(), tmp_path / "a.phm"
    file.write_bytes(b"old")
    usual = entries(file)
    assert system.ConvertStringSecurityDescriptorToSecurityDescriptorW(
        "D:P(A;;FA;;;WD)", 1, ctypes.byref(descriptor), None
    )
    assert system.SetFileSecurityW(str(file), 4, descriptor)
    wanted = entries(file)
    write_atomically(file, b"new\n", backup=True)
    assert entries(file) == entries(tmp_path / "a.phm.bak") == wanted != usual
    assert file.read_bytes() == b"new\n"
