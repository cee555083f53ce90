import os
import re
import subprocess
import sys
import tomllib

import launch
import pytest

PROJECT = tomllib.loads((launch.ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


@pytest.mark.parametrize("name", launch.LOCKS)
def test_a_lock_pins_every_dependency_and_names_no_host(name):
    lines = launch.lock_path(name).read_text(encoding="utf-8").splitlines()[1:]
    assert all(re.fullmatch(r"[\w-]+==[\w.]+( ; [^/]+)?", line) for line in lines)
    extras = [each for extra in launch.LOCKS[name] for each in PROJECT["optional-dependencies"][extra]]
    wanted = {re.match(r"[\w-]+", each)[0].lower() for each in PROJECT["dependencies"] + extras}
    assert wanted <= {line.split("==")[0] for line in lines}, "run packaging/lock.py"


@pytest.fixture
def environment(tmp_path):
    python = launch.python_of(tmp_path)
    python.parent.mkdir()
    python.touch()
    python.with_name("pip").touch()
    return tmp_path


def recorded(monkeypatch, works):
    steps = []
    monkeypatch.setattr(launch, "succeeds", lambda *step: steps.append(step) or works(step))
    return steps


def test_the_second_launch_installs_nothing(environment, monkeypatch):
    steps = recorded(monkeypatch, lambda step: True)
    for _ in range(2):
        assert launch.install_python_packages("requirements", environment) == launch.python_of(environment)
    assert [step[-1] for step in steps] == [launch.lock_path("requirements"), str(launch.ROOT)]


def test_where_the_lock_does_not_fit_pip_chooses_with_the_same_extras(environment, monkeypatch):
    steps = recorded(monkeypatch, lambda step: "-r" not in step)
    launch.install_python_packages("requirements-dev", environment)
    assert "--no-deps" not in steps[-1]
    assert steps[-1][-1].endswith("[dev,cluster]")


def test_a_failed_installation_is_tried_again(environment, monkeypatch):
    recorded(monkeypatch, lambda step: False)
    for _ in range(2):
        with pytest.raises(SystemExit, match="could not be installed"):
            launch.install_python_packages("requirements", environment)


@pytest.mark.skipif(os.name != "posix", reason="Windows cannot replace a process")
@pytest.mark.parametrize(
    ("words", "wanted"),
    [(["a b", "--h0"], "-m hailscope a b --h0"), (["--test", "-x"], "-m pytest -n auto --maxprocesses=4 -x")],
)
def test_the_program_takes_the_launchers_place_so_that_a_signal_reaches_it(tmp_path, words, wanted):
    python = tmp_path / "python"
    python.write_text('#!/bin/sh\necho "$$ $*"\nexit 3\n')
    python.chmod(0o755)
    script = (
        "import launch, sys; launch.install_system_packages = lambda: True; "
        "launch.install_python_packages = lambda name: sys.argv[1]; sys.exit(launch.main(sys.argv[2:]))"
    )
    command = [sys.executable, "-c", script, python, *words]
    with subprocess.Popen(command, cwd=launch.ROOT / "packaging", stdout=subprocess.PIPE, text=True) as launcher:
        assert launcher.stdout.read() == f"{launcher.pid} {wanted}\n"
    assert launcher.returncode == 3
