"""Gathering the licence of everything in the bundle. A file whose origin is unknown stops the build."""

import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

from launch import ROOT

TEXTS = ROOT / "packaging" / "bundled" / "licences"
QT = ("pyside6-essentials", "shiboken6")
"""Their wheels hold no licence text, only a bill of materials. The texts are in TEXTS."""

_LICENCE_FILE = re.compile(r"(?i)(^|/)(licen[cs]e|copying|copyright|notice|authors)|(^|/)sboms/.*\.spdx$")


def name_of(distribution: metadata.Distribution) -> str:
    return re.sub(r"[-_.]+", "-", distribution.name).lower()


def origins(sources: Iterable[str]) -> tuple[list[metadata.Distribution], list[Path]]:
    """The distributions that some files came from, and the files that came from the system."""
    left = {os.path.normcase(os.path.normpath(source)) for source in sources if Path(source).is_absolute()}
    owners = []
    for distribution in metadata.distributions():
        files = {os.path.normcase(os.path.normpath(file.locate())) for file in distribution.files or ()}
        if files & left and name_of(distribution) != "hailscope":
            owners.append(distribution)
        left -= files
    known = (ROOT, sysconfig.get_path("stdlib"), sys.prefix, *([] if sys.base_prefix == "/usr" else [sys.base_prefix]))
    others = [Path(path) for path in sorted(left) if not any(Path(path).is_relative_to(folder) for folder in known)]
    return sorted(owners, key=name_of), others


def licence_files(distribution: metadata.Distribution) -> list[metadata.PackagePath]:
    files = distribution.files or ()
    return [file for file in files if _LICENCE_FILE.search(file.as_posix()) and file.suffix not in (".py", ".pyc")]


def _copy(source: Path, destination: Path) -> None:
    destination.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, destination)


def _distribution(distribution: metadata.Distribution, folder: Path) -> str:
    name, files = name_of(distribution), licence_files(distribution)
    if not files:
        raise SystemExit(f"{name} holds no licence text, so it cannot be bundled.")
    for file in files:
        _copy(Path(file.locate()), folder / "packages" / name / Path(*file.parts[1:] or file.parts))
    where = f"packages/{name}/" + (", QT.txt" if name in QT else "")
    return f"{name} {distribution.version}: {where}"


def _output(*command: object) -> list[str]:
    answer = subprocess.run([str(part) for part in command], capture_output=True, text=True, check=False)
    return [] if answer.returncode else answer.stdout.splitlines()


def _system_package(path: Path) -> tuple[str, str, tuple[Path, ...]]:
    """The name, source package and licence files of the package that holds a file."""
    real = path.resolve()
    if shutil.which("dpkg-query"):
        # Where /lib is a link to /usr/lib, dpkg knows a file by only one of its two names.
        for spelling in (real, str(real).removeprefix("/usr"), path):
            for line in _output("dpkg-query", "--search", spelling)[-1:]:
                package = line.split(": ")[0].split(", ")[0]
                source = _output("dpkg-query", "--show", "--showformat=${source:Package} ${source:Version}", package)
                name = package.split(":")[0]
                return name, source[0], (Path("/usr/share/doc", name, "copyright"),)
    elif shutil.which("rpm") and (found := _output("rpm", "-qf", "--queryformat=%{NAME}\n%{SOURCERPM}\n", real)):
        # A licence is often in only one of the packages that are made from a source.
        rows = (line.split() for line in _output("rpm", "-qa", "--queryformat=%{NAME} %{SOURCERPM}\n"))
        files = _output("rpm", "-q", "--licensefiles", "--docfiles", *(row[0] for row in rows if row[1] == found[1]))
        return found[0], found[1], tuple(Path(file) for file in files if _LICENCE_FILE.search(Path(file).name))
    raise SystemExit(f"{path} belongs to no system package, so its licence is unknown and it cannot be bundled.")


def _system(files: Iterable[Path], folder: Path) -> list[str]:
    if sys.platform != "linux":
        return [f"{file.name}: from the system that built this bundle, under its maker's terms" for file in files]
    lines = []
    for name, source, texts in sorted({_system_package(file) for file in files}):
        present = [text for text in texts if text.is_file()]
        if not present:
            raise SystemExit(f"The licence of the system package {name} is not installed. Reinstall it with its docs.")
        for text in present:
            _copy(text, folder / "system" / name / text.name)
        lines.append(f"{name} (source: {source}): system/{name}/")
    # Debian's copyright files refer to these.
    if (common := Path("/usr/share/common-licenses")).is_dir():
        shutil.copytree(common, folder / "system" / "common-licenses")
    return [f"From {platform.freedesktop_os_release()['PRETTY_NAME']}, whose archive has the source of each.", *lines]


def _python(folder: Path) -> str:
    homes = (Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix))
    text = next((home / "LICENSE.txt" for home in homes if (home / "LICENSE.txt").is_file()), None)
    if text is None:
        raise SystemExit("This Python has no LICENSE.txt. Build with another.")
    _copy(text, folder / "Python.txt")
    return f"Python {platform.python_version()}: Python.txt"


def write_licences(folder: Path, distributions: Iterable[metadata.Distribution], system: Iterable[Path]) -> None:
    shutil.copytree(TEXTS, folder)
    notice = (TEXTS / "QT.txt").read_text(encoding="utf-8").format(version=metadata.version(QT[0]))
    (folder / "QT.txt").write_text(notice, encoding="utf-8")
    _copy(ROOT / "LICENSE", folder / "Hailscope.txt")
    credits = sorted((ROOT / "resources").glob("*/README.md"))
    for credit in credits:
        _copy(credit, folder / "data" / f"{credit.parent.name}.md")
    sections = {
        "Hailscope": ["Apache-2.0: Hailscope.txt"],
        "Data": [f"{credit.parent.name}: data/{credit.parent.name}.md" for credit in credits],
        "Python and its packages": [_python(folder), *(_distribution(each, folder) for each in distributions)],
        "System libraries and fonts": _system(system, folder),
    }
    index = "\n\n".join("\n  ".join([title, *lines]) for title, lines in sections.items())
    (folder / "INDEX.txt").write_text(index + "\n", encoding="utf-8")
