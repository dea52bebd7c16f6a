"""This script builds what goes onto a closed network. It needs Python 3.11 or later, a C compiler, and a network.

python3 packaging/build.py bundle       a folder that runs with nothing installed, as an archive; and the wheelhouse
python3 packaging/build.py wheelhouse   wheels for a site that has Python
"""

import argparse
import hashlib
import os
import platform
import re
import runpy
import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

# Python 3.6, which RHEL 8 has, must be able to read this file and get this far. So it holds no := and no match.
OLDEST_PYTHON = (3, 11)
if sys.version_info < OLDEST_PYTHON:
    sys.exit(f"PHM Studio needs Python 3.11 or later; this is {sys.version.split()[0]}.")

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
VERSION = runpy.run_path(str(ROOT / "phmstudio" / "version.py"))["VERSION"]
NAME = f"phmstudio-{VERSION}-{platform.system()}-{platform.machine()}".lower()
SOURCES = (
    "phmstudio",
    "resources",
    "docs",
    "README.md",
    "pyproject.toml",
    "setup.py",
    "packaging/loop_compiler",
    "MANIFEST.in",
)


def run(*words: str | Path) -> None:
    """Run one step, and end the build if it fails."""
    if subprocess.run([str(word) for word in words], stdout=sys.stderr).returncode:
        sys.exit(f"This step failed: {' '.join(map(str, words))}")


def pip(python: Path, *words: str | Path) -> None:
    run(python, "-m", "pip", "--quiet", "--disable-pip-version-check", *words)


def write_sums(folder: Path, files: list[Path], name: str = "SHA256SUMS") -> None:
    """Write the files' hashes in the form that `sha256sum --check` reads."""
    lines = (
        f"{hashlib.sha256(file.read_bytes()).hexdigest()}  {file.relative_to(folder).as_posix()}\n"
        for file in sorted(files)
    )
    (folder / name).write_text("".join(lines), encoding="utf-8", newline="\n")


def files_in(folder: Path) -> list[Path]:
    return [path for path in folder.rglob("*") if path.is_file() and not path.is_symlink()]


def build_wheelhouse(python: Path, work: Path, wheelhouse: Path, qt: str | None) -> None:
    """Gather the pinned wheels and build ours, then install them with `python` to prove that they are complete."""
    source = work / "source"  # a copy, so that nothing left over from development is shipped
    source.mkdir()
    for name in SOURCES:
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__", "*.so", "*.pyd"))
        else:
            shutil.copy(ROOT / name, source)
    pins = (HERE / "runtime.txt").read_text(encoding="utf-8")
    if qt:
        pins = re.sub(r"(PySide6_Essentials|shiboken6)==.*", rf"\1=={qt}", pins)
    wheelhouse.mkdir()
    requirements = wheelhouse / "requirements.txt"
    requirements.write_text(pins, encoding="utf-8")
    pip(python, "download", "--no-deps", "--only-binary=:all:", "--dest", wheelhouse, "-r", requirements)
    pip(python, "wheel", "--no-deps", "--no-build-isolation", "--wheel-dir", wheelhouse, source)
    write_sums(wheelhouse, files_in(wheelhouse))
    # Installing from it alone proves that it is complete.
    pip(python, "install", "--no-compile", "--no-index", "--find-links", wheelhouse, "phmstudio")
    if subprocess.run([python, "-I", "-c", "import phmstudio.engine.loop.compiled"]).returncode:
        needed = "Microsoft's C++ Build Tools" if os.name == "nt" else "a C compiler and Python's headers"
        sys.exit(f"The fleet engine was not compiled. Install {needed}.")


def link_duplicates(folder: Path, other: Path) -> None:
    """Replace files that `other` also has with links. NumPy and SciPy each bring the same Fortran runtime."""
    for file in files_in(folder):
        duplicate = other / file.name
        if duplicate.is_file() and duplicate.read_bytes() == file.read_bytes():
            file.unlink()
            file.symlink_to(Path("..", other.name, file.name))


def build_bundle(python: Path, work: Path, out: Path) -> list[Path]:
    """Build the bundle, and return its archive, its bill of materials and its licences."""
    bundle = work / "dist" / "phmstudio"
    folders = (f"--distpath={bundle.parent}", f"--workpath={work}")
    run(python, "-I", "-m", "PyInstaller", "--log-level=WARN", *folders, HERE / "phmstudio.spec")
    if sys.platform == "linux":  # a Python built from source carries 25 MB of debugging data
        libraries = [*bundle.glob("_internal/libpython*"), *bundle.glob("_internal/python3*/lib-dynload/*.so")]
        run("strip", "--strip-unneeded", *libraries)
        link_duplicates(bundle / "_internal" / "scipy.libs", bundle / "_internal" / "numpy.libs")
    run(python, "-I", HERE / "inventory.py", bundle, work / "phmstudio" / "contents.json")
    for file in (HERE / ("windows" if os.name == "nt" else "linux")).iterdir():
        shutil.copy(file, bundle)
    shutil.copy(ROOT / "resources" / "icon.svg", bundle)
    shutil.copytree(ROOT / "docs", bundle / "manual", ignore=shutil.ignore_patterns("scripts"))
    write_sums(bundle, files_in(bundle))
    form = "zip" if os.name == "nt" else "gztar"
    archive = Path(shutil.make_archive(str(out / NAME), form, bundle.parent, bundle.name, owner="root", group="root"))
    size = sum(file.stat().st_size for file in files_in(bundle))
    print(
        f"{archive.name}: {archive.stat().st_size / 1e6:.0f} MB; "
        f"{size / 1e6:.0f} MB in {len(files_in(bundle))} files unpacked"
    )
    copies = {"bom.cdx.json": f"{NAME}.cdx.json", "THIRD-PARTY-LICENCES.txt": f"{NAME}-licences.txt"}
    return [archive, *(Path(shutil.copy(bundle / name, out / copy)) for name, copy in copies.items())]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("what", choices=("bundle", "wheelhouse"))
    parser.add_argument("--out", type=Path, default=ROOT / "dist", help="default: dist")
    parser.add_argument("--qt", metavar="VERSION", help="another PySide6, such as 6.9.3 for RHEL 8")
    arguments = parser.parse_args()
    out = arguments.out.resolve()
    out.mkdir(parents=True, exist_ok=True)
    wheelhouse = out / f"{NAME}-wheelhouse"
    shutil.rmtree(wheelhouse, ignore_errors=True)
    with tempfile.TemporaryDirectory(prefix="phmstudio-build-") as folder:
        work = Path(folder)
        venv.create(work / "env", with_pip=True, symlinks=os.name != "nt")
        python = work / "env" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
        pip(python, "install", "--no-deps", "--no-compile", "-r", HERE / "tools.txt")
        build_wheelhouse(python, work, wheelhouse, arguments.qt)
        print(wheelhouse.name)
        if arguments.what == "bundle":
            write_sums(out, build_bundle(python, work, out), f"{NAME}.sha256")


if __name__ == "__main__":
    main()
