"""This module caps the memory of the process that reads a workbook."""

import ctypes
import sys
from contextlib import suppress
from pathlib import Path

_LIMIT_PROCESS_MEMORY, _EXTENDED_LIMIT_INFORMATION = 0x100, 9


class _JobLimits(ctypes.Structure):
    """This is Windows' JOBOBJECT_EXTENDED_LIMIT_INFORMATION."""

    _fields_ = (
        ("time_limits", ctypes.c_int64 * 2),
        ("flags", ctypes.c_uint32),
        ("working_set_limits", ctypes.c_size_t * 2),
        ("process_limit", ctypes.c_uint32),
        ("affinity", ctypes.c_size_t),
        ("priorities", ctypes.c_uint32 * 2),
        ("io_counters", ctypes.c_uint64 * 6),
        ("process_memory_limit", ctypes.c_size_t),
        ("job_memory_limit_and_peaks", ctypes.c_size_t * 3),
    )


class _MemoryCounters(ctypes.Structure):
    """This is Windows' PROCESS_MEMORY_COUNTERS."""

    _fields_ = (
        ("size_and_page_faults", ctypes.c_uint32 * 2),
        ("working_sets_and_pools", ctypes.c_size_t * 6),
        ("committed", ctypes.c_size_t),
        ("peak_committed", ctypes.c_size_t),
    )


def cap_memory(more_bytes: int) -> bool:
    """Let this process take only so much more memory. Return False if the system will not cap it."""
    if sys.platform == "linux":
        import resource

        with suppress(OSError, ValueError):
            in_use = int(Path("/proc/self/statm").read_text(encoding="ascii").split()[0]) * resource.getpagesize()
            resource.setrlimit(resource.RLIMIT_AS, (in_use + more_bytes,) * 2)
            return True
    if sys.platform == "win32":
        kernel, counters = ctypes.WinDLL("kernel32"), _MemoryCounters()
        kernel.CreateJobObjectW.restype = kernel.GetCurrentProcess.restype = ctypes.c_void_p
        job, process = map(ctypes.c_void_p, (kernel.CreateJobObjectW(None, None), kernel.GetCurrentProcess()))
        if job and kernel.K32GetProcessMemoryInfo(process, ctypes.byref(counters), ctypes.sizeof(counters)):
            limits = _JobLimits(flags=_LIMIT_PROCESS_MEMORY, process_memory_limit=counters.committed + more_bytes)
            stated = (_EXTENDED_LIMIT_INFORMATION, ctypes.byref(limits), ctypes.sizeof(limits))
            return bool(kernel.SetInformationJobObject(job, *stated) and kernel.AssignProcessToJobObject(job, process))
    return False
