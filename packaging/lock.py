"""Remake the lock files from pyproject.toml. Needs uv.

python packaging/lock.py             keeps the versions that still fit
python packaging/lock.py --upgrade   takes the newest
"""

import argparse
import shutil
import subprocess
import sys

from launch import LOCKS, ROOT, lock_path

HEADER = "# Made from pyproject.toml by: python packaging/lock.py\n"


def compile_lock(name: str, *options: str) -> None:
    # Without uv's header and annotations, nothing about this machine or its index reaches the file.
    command = ["uv", "pip", "compile", "pyproject.toml", "--universal", "--python-version=3.11", "--quiet"]
    command += ["--no-header", "--no-annotate", *(f"--extra={extra}" for extra in LOCKS[name]), *options]
    path = lock_path(name)
    if subprocess.run([*command, "--output-file", path], cwd=ROOT, stdout=subprocess.DEVNULL).returncode:
        sys.exit(f"{path.name} could not be made, for the reason above.")
    path.write_text(HEADER + path.read_text(encoding="utf-8"), encoding="utf-8", newline="\n")
    print(path.relative_to(ROOT))


def main() -> None:
    parser = argparse.ArgumentParser(description="Remake the lock files from pyproject.toml.")
    parser.add_argument("--upgrade", action="store_true", help="take the newest versions")
    upgrade = ["--upgrade"] if parser.parse_args().upgrade else []
    if not shutil.which("uv"):
        sys.exit("This needs uv. Install it with: python -m pip install uv")
    # The tests' lock leads, so that users and the bundle get the very versions that were tested.
    compile_lock("requirements-dev", *upgrade)
    for name in ("requirements", "requirements-bundle"):
        compile_lock(name, "--constraint", str(lock_path("requirements-dev").relative_to(ROOT)), *upgrade)


if __name__ == "__main__":
    main()
