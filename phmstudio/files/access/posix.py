"""This module copies a file's owner, group, mode and access control list."""

import errno
import os
import pwd
import stat
import struct
import sys
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

_POSIX_LIST = "system.posix_acl_access"
_OTHER_RULES = ("system.nfs4_acl", "system.cifs_acl", "security.selinux")
# Linux stores a list as a version number, and then a kind, rights and an identifier for each entry.
_VERSION, _ENTRY, _NOBODY = struct.pack("<I", 2), struct.Struct("<HHI"), 0xFFFFFFFF
_OWNER, _OWNING_GROUP, _MASK, _OTHERS = ((kind, _NOBODY) for kind in (0x01, 0x04, 0x10, 0x20))
_NAMED_USER, _NAMED_GROUP = 0x02, 0x08
_Entries = dict[tuple[int, int], int]
# Some shares have no permissions to set, and that must not stop a save.
_CANNOT_SET = (errno.EPERM, errno.EACCES, errno.ENOTSUP, errno.EINVAL, errno.ENOSYS)


def create_like(original: Path, path: Path) -> BinaryIO:
    """Open a new file, which is protected as the original is before anything is in it."""
    # Private at first, since whoever opened it now could read it later.
    file = os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "wb")
    try:
        _copy_access(original, file.fileno())
    except BaseException:
        file.close()
        raise
    return file


def _copy_access(original: Path, handle: int) -> None:
    old = original.stat()
    for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
        with suppress(OSError):  # only a member may set the group, and only root the owner
            os.fchown(handle, owner, group)
    new, entries = os.fstat(handle), _entries(original, old.st_mode)
    loses_group = new.st_gid != old.st_gid and entries[_OWNING_GROUP] != entries[_OTHERS]
    loses_owner = new.st_uid != old.st_uid and _needs_to_be_owner(old, entries)
    # Whoever cannot be kept as the group or the owner keeps their rights by being named in the list.
    if loses_group or loses_owner:
        named_rights = entries[_OWNING_GROUP] | (entries[_OWNER] if loses_owner else 0)
        entries.setdefault(_MASK, named_rights or entries[_OTHERS])
    if loses_group:
        entries[_NAMED_GROUP, old.st_gid] = entries[_OWNING_GROUP] | entries.get((_NAMED_GROUP, old.st_gid), 0)
        entries[_OWNING_GROUP] = entries[_OTHERS]
    if loses_owner:
        entries[_NAMED_USER, old.st_uid] = entries[_OWNER]
    # Even a list that says no more than the mode is set, as it displaces the one inherited from the folder.
    packed = b"".join(_ENTRY.pack(kind, rights, who) for (kind, who), rights in sorted(entries.items()))
    if not _set(handle, _POSIX_LIST, _VERSION + packed):
        if loses_group:
            raise PermissionError(errno.EPERM, "You are not in the file's group, which would lose its access")
        try:
            os.fchmod(handle, stat.S_IMODE(old.st_mode))
        except OSError as error:
            if error.errno not in _CANNOT_SET:
                raise
    for name in _OTHER_RULES:
        if rules := _get(original, name):
            _set(handle, name, rules)


def _entries(file: Path, mode: int) -> _Entries:
    if listed := _get(file, _POSIX_LIST):
        return {(kind, who): rights for kind, rights, who in _ENTRY.iter_unpack(listed[len(_VERSION) :])}
    return {_OWNER: mode >> 6 & 7, _OWNING_GROUP: mode >> 3 & 7, _OTHERS: mode & 7}


def _needs_to_be_owner(old: os.stat_result, entries: _Entries) -> bool:
    """Return whether the old owner would lose any right by no longer owning the file."""
    rights = entries[_OTHERS]
    with suppress(KeyError):
        user = pwd.getpwuid(old.st_uid)
        if old.st_gid in os.getgrouplist(user.pw_name, user.pw_gid):
            rights = entries[_OWNING_GROUP]
    return bool(entries[_OWNER] & ~entries.get((_NAMED_USER, old.st_uid), rights))


def _get(file: Path, name: str) -> bytes:
    if sys.platform == "linux":
        with suppress(OSError):
            return os.getxattr(file, name)
    return b""


def _set(handle: int, name: str, value: bytes) -> bool:
    """Set an extended attribute, and return whether the file system took it."""
    if sys.platform == "linux":
        try:
            os.setxattr(handle, name, value)
        except OSError as error:
            if error.errno not in _CANNOT_SET:
                raise
        else:
            return True
    return False
