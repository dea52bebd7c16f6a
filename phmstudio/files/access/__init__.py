"""This package makes a file with the same access as another, so that a save neither locks out nor lets in."""

import sys

if sys.platform == "win32":
    from phmstudio.files.access.windows import create_like
else:
    from phmstudio.files.access.posix import create_like

__all__ = ["create_like"]
