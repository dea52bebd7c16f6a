"""This script writes a bundle's CycloneDX bill of materials and licence texts, from where each of its files came."""

import json
import os
import platform
import shutil
import subprocess
import sys
import sysconfig
from dataclasses import dataclass, field
from importlib.metadata import Distribution, distribution, distributions
from pathlib import Path
from typing import Any

LICENCES = Path(__file__).resolve().parent / "licences"
QT_PACKAGES = ("pyside6_essentials", "shiboken6")


@dataclass
class Library:
    """A `Library` is one piece of third-party software in the bundle."""

    name: str
    version: str
    purl: str
    licence: str
    texts: list[Path]
    files: list[str] = field(default_factory=list)
    inner: list[dict[str, Any]] = field(default_factory=list)  # what its own bill of materials lists

    def component(self) -> dict[str, Any]:
        """Return the library's entry in the bill of materials."""
        return {
            "type": "library",
            "name": self.name,
            "version": self.version,
            "purl": self.purl,
            "licenses": [
                {"expression": self.licence} if " WITH " in self.licence else {"license": {"name": self.licence}}
            ],
            "evidence": {"occurrences": [{"location": f"_internal/{name}"} for name in sorted(set(self.files))]},
            "components": self.inner,
        }


def _inner_parts(library: Distribution) -> list[dict[str, Any]]:
    """Return the Rust crates that are linked in. Qt's own list is of all Qt, most of which is left out."""
    bills = (
        json.loads(file.read_text("utf-8")) for file in library.files or () if file.match("sboms/*.cyclonedx.json")
    )
    keys = ("type", "name", "version", "licenses")
    found = [{key: one[key] for key in keys if key in one} for bill in bills for one in bill.get("components", [])]
    return [one for at, one in enumerate(found) if one not in found[:at]]


def _of_wheel(library: Distribution) -> Library:
    name, metadata = library.name.lower().replace("_", "-"), library.metadata
    texts = [
        Path(str(file.locate()))
        for file in library.files or ()
        if file.parts[0].endswith(".dist-info")
        and ("licenses" in file.parts or file.name.startswith(("LICEN", "COPYING")))
    ]
    classified = [
        line.rpartition(":: ")[2] for line in metadata.get_all("Classifier") or () if line.startswith("License")
    ]
    stated = metadata.get_all("License-Expression") or classified or metadata.get_all("License")
    licence = stated[0] if stated else "see its text"
    if name.replace("-", "_") in QT_PACKAGES:
        licence, texts = "LGPL-3.0-only", [LICENCES / one for one in ("Qt.txt", "LGPL-3.0.txt", "GPL-3.0.txt")]
    if name == "pyinstaller":  # its classifier leaves out the exception, which lets a bundle be under any licence
        licence = "GPL-2.0-or-later WITH Bootloader-exception"
    purl = f"pkg:pypi/{name}@{library.version}"
    return Library(library.name, library.version, purl, licence[:100], texts, inner=_inner_parts(library))


def _output_lines(*words: str) -> list[str]:
    return subprocess.run(words, capture_output=True, text=True).stdout.splitlines() if shutil.which(words[0]) else []


def _of_system(file: Path) -> Library | None:
    system = platform.freedesktop_os_release()["ID"] if sys.platform == "linux" else ""
    for path in dict.fromkeys((str(file.resolve()), str(file.resolve()).removeprefix("/usr"))):
        for line in _output_lines("dpkg-query", "--search", path)[-1:]:
            name = line.partition(": ")[0]
            (version,), plain = (
                _output_lines("dpkg-query", "--show", "--showformat=${Version}", name),
                name.partition(":")[0],
            )
            texts = [Path("/usr/share/doc", plain, "copyright")]
            return Library(plain, version, f"pkg:deb/{system}/{plain}@{version}", "see its text", texts)
        for line in _output_lines("rpm", "-qf", "--qf", "%{NAME}|%{VERSION}-%{RELEASE}|%{LICENSE}\n", path)[:1]:
            if line.count("|") == 2:
                name, version, licence = line.split("|")
                texts = list(map(Path, _output_lines("rpm", "-qL", name)))
                return Library(name, version, f"pkg:rpm/{system}/{name}@{version}", licence, texts)
    return None


def parts_of(contents: list[tuple[str, str, str]]) -> list[Library]:
    """Return the libraries that the bundle's files came from. End the build if a file's origin is unknown."""
    home, version = Path(sys.base_prefix).resolve(), platform.python_version()
    texts = [
        path for path in (Path(sysconfig.get_path("stdlib"), "LICENSE.txt"), home / "LICENSE.txt") if path.exists()
    ]
    python = Library("Python", version, f"pkg:generic/python@{version}", "PSF-2.0", texts)
    owners = {
        os.path.realpath(str(file.locate())): library.name
        for library in distributions()
        for file in library.files or ()
    }
    parts = {"Python": python, "pyinstaller": _of_wheel(distribution("pyinstaller"))}  # whose loader starts the program
    for name, source, kind in contents:
        if kind == "SYMLINK" or not Path(source).is_file() or Path(source).resolve().parent == LICENCES.parent:
            continue
        if owner := owners.get(os.path.realpath(source)):
            part = parts.get(owner) or _of_wheel(distribution(owner))
        elif kind == "BINARY" and (packaged := _of_system(Path(source))):
            part = packaged
        elif Path(source).resolve().is_relative_to(home) or name == "base_library.zip":
            part = python
        elif os.name == "nt" and Path(name).name.lower().startswith(("vcruntime", "msvcp", "ucrtbase", "api-ms-")):
            purl = "pkg:generic/microsoft-c-runtime"
            part = Library("Microsoft C runtime", platform.version(), purl, "Microsoft redistributable", [])
        else:
            sys.exit(f"Nothing says where {name} came from ({source}), so it cannot be shipped.")
        files = parts.setdefault(part.name, part).files
        if not kind.startswith("PYMODULE"):
            files.append(Path(name).as_posix())
    return sorted((part for part in parts.values() if part.name != "phmstudio"), key=lambda part: part.name.lower())


def licence_texts(parts: list[Library]) -> str:
    sections = ["Third-party software in PHM Studio\n\n" + "\n".join(f"{one.name} {one.version}" for one in parts)]
    seen = set()
    for part in parts:
        sections.append(f"{'=' * 100}\n{part.name} {part.version}: {part.licence}\n{'=' * 100}")
        if part.inner:
            sections.append(f"It includes: {', '.join(sorted({one['name'] for one in part.inner}))}.")
        for path in filter(Path.is_file, part.texts):
            sections.append(
                f"See {path.name} above."
                if path in seen
                else f"--- {path.name} ---\n{path.read_text('utf-8', 'replace')}"
            )
            seen.add(path)
    # Debian's notices point at these, in place of quoting them.
    common = sorted(
        path for path in Path("/usr/share/common-licenses").glob("*") if any(str(path) in text for text in sections)
    )
    return "\n\n".join([*sections, *(f"--- {path} ---\n{path.read_text('utf-8')}" for path in common)])


def main(bundle: Path, contents: Path) -> None:
    parts = parts_of(json.loads(contents.read_text("utf-8")))
    program = {"type": "application", "name": "PHM Studio", "version": distribution("phmstudio").version}
    bill = {"bomFormat": "CycloneDX", "specVersion": "1.5", "version": 1, "metadata": {"component": program}}
    (bundle / "bom.cdx.json").write_text(
        json.dumps(bill | {"components": [one.component() for one in parts]}, indent=1), "utf-8"
    )
    (bundle / "THIRD-PARTY-LICENCES.txt").write_text(licence_texts(parts), "utf-8")
    if bare := [part.name for part in parts if not any(map(Path.is_file, part.texts))]:
        print(f"No licence text was found for: {', '.join(bare)}. Add them before you pass the bundle on.")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
