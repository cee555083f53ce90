"""Set Hailscope up in .venv, if it is not there yet, and run it. Needs nothing but Python 3.11 or later.

python packaging/launch.py [ARGUMENTS]       the same as the hailscope command
python packaging/launch.py --test [PYTEST ARGUMENTS]
"""

import hashlib
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv"
LOCKS = {"requirements": (), "requirements-dev": ("dev", "cluster"), "requirements-bundle": ("bundle",)}
"""Each lock file, with the extras of pyproject.toml that it holds."""


def lock_path(name: str) -> Path:
    return ROOT / "packaging" / f"{name}.lock"


def python_of(environment: Path) -> Path:
    return environment / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def require_python() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"Hailscope needs Python 3.11 or later; this is {sys.version.split()[0]}.")


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def succeeds(*command: object) -> bool:
    """Run a set-up step. Its output goes to standard error, since standard output is for results."""
    environment = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
    step = subprocess.run([str(part) for part in command], stdin=subprocess.DEVNULL, stdout=sys.stderr, env=environment)
    return step.returncode == 0


def install_system_packages(*, building: bool = False) -> bool:
    """Whether the desktop now has all that the window, or building the bundle, needs."""
    sys.path.insert(0, str(ROOT / "app"))
    from hailscope.base.desktop import lacking

    lack = lacking(building=building)
    if lack is None:
        return True
    as_root = () if os.geteuid() == 0 else ("sudo", "-n")
    allowed = not as_root or (
        shutil.which("sudo") and subprocess.run([*as_root, "true"], capture_output=True).returncode == 0
    )
    if allowed and lack.commands:
        say("Installing system packages: " + " ".join(lack.packages))
        # One dead repository fails the refresh and need not stop the installation, so only the last step counts.
        if [succeeds(*as_root, *command) for command in lack.commands][-1]:
            return True
    say(f"System packages are missing. Install them with:\n  {lack.command_line}")
    return False


def install_python_packages(name: str, environment: Path = ENVIRONMENT) -> Path:
    """Install a lock file and this checkout, unless they are unchanged since the last time. Gives the Python."""
    lock, python = lock_path(name), python_of(environment)
    recipe = lock.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)
    wanted = hashlib.sha256(recipe).hexdigest()
    stamp = environment / f"{lock.stem}.installed"
    if python.exists() and stamp.exists() and stamp.read_text() == wanted:
        return python
    say(f"Setting up {environment}. This takes a few minutes, once.")
    if not python.exists() or not any(python.parent.glob("pip*")):
        try:
            venv.create(environment, with_pip=True, clear=True, symlinks=os.name != "nt")
        except (OSError, subprocess.CalledProcessError, SystemExit) as error:
            sys.exit(
                f"{environment}: could not be made ({error}). Check that the folder is writable; "
                "on Debian or Ubuntu, first run: sudo apt-get install python3-venv"
            )
    pip = (python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check")
    # An old desktop has no wheel of the locked Qt, so it gets the newest versions that do fit it.
    extras = f"[{','.join(LOCKS[name])}]" if LOCKS[name] else ""
    locked = succeeds(*pip, "--no-deps", "-r", lock)
    if not locked:
        say("The locked versions could not be installed here. Trying the newest that fit this machine.")
    if not succeeds(*pip, *(["--no-deps"] if locked else []), "-e", f"{ROOT}{extras}"):
        sys.exit("The Python packages could not be installed. Check the network or pip's index, then run this again.")
    stamp.write_text(wanted)
    return python


def main(arguments: list[str]) -> int:
    require_python()
    testing = arguments[:1] == ["--test"]
    install_system_packages()
    python = install_python_packages("requirements-dev" if testing else "requirements")
    command = [str(python), "-m", "hailscope", *arguments]
    if testing:
        os.chdir(ROOT)
        command[2:4] = ["pytest", "-n", "auto", "--maxprocesses=4"]
    if os.name == "posix":
        # It takes our place, so that whoever stops the launcher stops a watch or a window too.
        os.execv(python, command)
    try:
        return subprocess.call(command)
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
