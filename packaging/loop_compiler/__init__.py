"""This translates the engine's marked code into one Cython module, for `setup.py` to compile.

The marks are those of `phmstudio/engine/common/compilable.py`. The source is only parsed, never imported, so building
needs none of the program's libraries.
"""

from pathlib import Path

from loop_compiler.declarations import declarations
from loop_compiler.program import Program, Refused
from loop_compiler.refusals import check
from loop_compiler.translation import translate

__all__ = ["Refused", "write"]


def write(root: Path, package: str, folder: Path) -> Path:
    """Translate a package under `root` into `folder`, and return the file to compile. Raise Refused if it cannot."""
    program = Program(root, package)
    check(program)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "records.pxd").write_text(declarations(program), encoding="utf-8")
    (source := folder / "compiled.py").write_text(translate(program), encoding="utf-8")
    return source
