"""Writing a file so that it is always wholly old or wholly new."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterable
from pathlib import Path


def write_atomically(path: Path, content: bytes | Iterable[bytes]) -> None:
    """Writes beside the target and renames over it, which also works on network shares. Raises OSError."""
    target = Path(os.path.realpath(path))  # a link stays a link
    if target.exists() and not os.access(target, os.W_OK):
        # Renaming would get round the protection, since it needs only the folder to be writable.
        raise PermissionError(errno.EACCES, "The file is read-only", str(path))
    temporary = target.with_name(f".{target.name[:50]}.{secrets.token_hex(4)}.tmp")
    try:
        with temporary.open("xb") as file:
            if target.exists():
                _copy_permissions(target, temporary)
            file.writelines([content] if isinstance(content, bytes) else content)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)


def _copy_permissions(source: Path, copy: Path) -> None:
    try:
        shutil.copymode(source, copy)
    except OSError as error:
        # Some shares have no permissions to set, and that must not stop a save.
        if error.errno not in (errno.EPERM, errno.ENOTSUP):
            raise
