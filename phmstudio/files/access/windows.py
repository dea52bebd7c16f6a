"""This module copies a file's security descriptor. ReplaceFile would too, but can leave no file if it is stopped."""

import sys

if sys.platform != "win32":
    raise ImportError("this module is for Windows")

import ctypes
import msvcrt
import os
from ctypes import wintypes
from pathlib import Path
from typing import BinaryIO

_OWNER, _GROUP, _LIST = 1, 2, 4
_INHERITS, _KEEP_INHERITING = 0x400, 0x100
_WRITE, _SHARE_ALL, _CREATE_NEW, _NORMAL = 0x40000000, 7, 1, 0x80


class _Attributes(ctypes.Structure):
    _fields_ = (("size", wintypes.DWORD), ("descriptor", wintypes.LPVOID), ("inherit_handle", wintypes.BOOL))


_security, _kernel = (ctypes.WinDLL(name, use_last_error=True) for name in ("advapi32", "kernel32"))
_kernel.CreateFileW.restype = wintypes.HANDLE


def descriptor_of(file: Path, part: int = _LIST) -> ctypes.Array[ctypes.c_char] | None:
    """Return one part of a file's security descriptor, or None where it has none, as on a memory stick."""
    size = wintypes.DWORD()
    _security.GetFileSecurityW(str(file), part, None, 0, ctypes.byref(size))
    descriptor = ctypes.create_string_buffer(size.value)
    return descriptor if _security.GetFileSecurityW(str(file), part, descriptor, size, ctypes.byref(size)) else None


def create_like(original: Path, path: Path) -> BinaryIO:
    """Open a new file, which is protected as the original is before anything is in it."""
    if (listed := descriptor_of(original)) is None:
        return path.open("xb")
    # Given as the file is made, since a share that allows only changes does not let a list be set afterwards.
    attributes = _Attributes(ctypes.sizeof(_Attributes), ctypes.addressof(listed), False)
    handle = _kernel.CreateFileW(
        str(path), wintypes.DWORD(_WRITE), _SHARE_ALL, ctypes.byref(attributes), _CREATE_NEW, _NORMAL, None
    )
    if handle == wintypes.HANDLE(-1).value:
        raise ctypes.WinError(ctypes.get_last_error())
    file = os.fdopen(msvcrt.open_osfhandle(handle, os.O_WRONLY | os.O_NOINHERIT), "wb")
    # Windows may have mixed in the folder's entries, so the list is set again where that is allowed.
    if int.from_bytes(listed.raw[2:4], "little") & _INHERITS:
        _security.SetSecurityDescriptorControl(listed, _KEEP_INHERITING, _KEEP_INHERITING)
    _security.SetFileSecurityW(str(path), _LIST, listed)
    for part in (_GROUP, _OWNER):  # few users may give a file away, but the list names everyone who has access
        if (descriptor := descriptor_of(original, part)) is not None:
            _security.SetFileSecurityW(str(path), part, descriptor)
    return file
