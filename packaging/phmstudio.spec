"""This is PyInstaller's recipe. `build.py` runs it in an environment that holds only the pinned versions."""

import json
import os
import re
import sys
from importlib.metadata import distributions
from pathlib import Path

from PyInstaller.depend.bindepend import get_imports, resolve_library_path
from PyInstaller.utils.hooks import collect_data_files, collect_submodules
from PySide6.QtGui import QImageReader

HERE, WORK = Path(SPECPATH), Path(workpath)
UNUSED_MODULES = [
    *(f"scipy.{name}" for name in "cluster datasets integrate interpolate io ndimage odr signal stats".split()),
    *(f"PySide6.Qt{name}" for name in "Network Qml Quick Sql Xml DBus PrintSupport Designer UiTools Help Test".split()),
    *(f"pyqtgraph.{name}" for name in "examples opengl jupyter flowchart console".split()),
    *"numpy.distutils pydantic.v1 pydantic.mypy Cython cython setuptools pkg_resources tkinter".split(),
    *"ssl _ssl _hashlib sqlite3 curses _lzma _bz2 pydoc_data".split(),
    "readline",  # it is under the GPL
]
USED_PLUGINS = re.compile(
    r"platforms/(lib)?q(xcb|offscreen|windows)\.|iconengines/|imageformats/(lib)?qsvg|platforminputcontexts/libcompose"
)
# Qt links to these but never draws with them, so the vendor-neutral stubs do, and a bare machine needs no package.
STUBS = ("libGL.so.1", "libEGL.so.1", "libGLX.so.0", "libGLdispatch.so.0", "libxcb.so.1")

# These are imported by name when they are asked for, which the analysis cannot follow.
LOADED_BY_NAME = [
    module for package in ("cli", "studies", "present.studies") for module in collect_submodules(f"phmstudio.{package}")
]

analysis = Analysis(
    [str(HERE / "entry.py")],
    datas=collect_data_files("phmstudio", includes=["resources/**/*"]),
    hiddenimports=["phmstudio.engine.loop.compiled", *LOADED_BY_NAME],
    excludes=UNUSED_MODULES,
)


def is_used(name):
    name = Path(name).as_posix()
    if "PySide6/" in name and "/plugins/" in name:
        return bool(USED_PLUGINS.search(name))
    return not re.search(r"PySide6/.*translations/|opengl32sw|pyqtgraph/(colors/maps|examples)/|direct_url.json", name)


def linked_to(binaries):
    """Return the binaries without the libraries that only a dropped plugin needed."""
    by_name = {Path(entry[0]).name.lower(): entry for entry in binaries if entry[2] != "SYMLINK"}
    waiting = [
        name
        for name, entry in by_name.items()
        if entry[2] == "EXTENSION" or "plugins" in Path(entry[0]).parts or re.match(r"(lib)?python3", name)
    ]
    needed = set()
    while waiting:
        if (name := waiting.pop()) in by_name and name not in needed:
            needed.add(name)
            waiting += [Path(library).name.lower() for library, _ in get_imports(by_name[name][1])]
    return [entry for entry in binaries if Path(entry[0]).name.lower() in needed]


binaries = [entry for entry in analysis.binaries if is_used(entry[0])]
if sys.platform == "linux":
    binaries = linked_to(binaries + [(name, resolve_library_path(name), "BINARY") for name in STUBS])
elif os.name == "nt":  # only Qt's, such as its network library, as NumPy loads some of its own by name
    linked = linked_to(binaries)
    binaries = [entry for entry in binaries if entry in linked or not Path(entry[0]).name.startswith("Qt6")]
kept = {Path(entry[0]).name for entry in binaries}
datas = [entry for entry in analysis.datas if is_used(entry[0]) and (entry[2] != "SYMLINK" or Path(entry[0]).name in kept)]
# The self-test reads each library's version from its metadata.
shipped = re.findall(r"(?m)^([\w-]+)==", (HERE / "runtime.txt").read_text(encoding="utf-8"))
for library in (one for one in distributions() if one.name.lower().replace("-", "_") in [name.lower().replace("-", "_") for name in shipped]):
    metadata = next(file for file in library.files if file.match("*.dist-info/METADATA"))
    datas.append((str(metadata), str(metadata.locate()), "DATA"))
(WORK / "contents.json").write_text(json.dumps([*binaries, *datas, *analysis.pure]), encoding="utf-8")

icon = None
if os.name == "nt":
    drawing = QImageReader(str(HERE.parent / "resources" / "icon.svg"))
    drawing.setScaledSize(drawing.size() * 4)
    drawing.read().save(icon := str(WORK / "icon.ico"))
archive = PYZ(analysis.pure)
has_console = {"phmstudio": True, "PHM Studio": False} if os.name == "nt" else {"phmstudio": True}
programs = [
    EXE(archive, analysis.scripts, [("X utf8", None, "OPTION")], exclude_binaries=True, name=name, console=console, icon=icon, upx=False)
    for name, console in has_console.items()
]
COLLECT(*programs, binaries, datas, name="phmstudio", upx=False)
