import json
import subprocess
import sys

import pytest

from hailscope.cli.main import main
from hailscope.viewer.routine import Routine, save_routine
from tests.made_up_case import LEVELS
from tests.made_up_feed import put, storm


@pytest.fixture(autouse=True)
def no_map(monkeypatch):
    monkeypatch.setattr("hailscope.case.alerts.places_near", lambda site: ())


def test_once_prints_an_alert_once_and_does_not_read_its_own_products(tmp_path, capsys):
    save_routine(Routine(str(tmp_path), (), ("csv", "json", "geojson")))
    for step, area in enumerate((60, 150)):
        put(tmp_path, *storm(step, area))
    command = ["watch", str(tmp_path), "--once", *LEVELS]
    assert main(command) == 0
    (line,) = capsys.readouterr().out.splitlines()
    assert line.startswith("SIMULATED  NOT LIVE  Severe hail indicated  Z9999 A0  338°/43 km  2024-06-01 12:06 BJT")
    assert len(list((tmp_path / "20240601").iterdir())) == 6
    (volume,) = json.loads((tmp_path / "20240601" / "hailscope_Z9999_20240601_040600Z.json").read_bytes())["volumes"]
    assert (volume["cells"][0]["verdict"], volume["cells"][0]["u_ms"]) == ("severe", pytest.approx(10, abs=1))
    assert main(command) == 0
    out, err = capsys.readouterr()
    assert (out, "hailscope_" in err) == ("", False)


def test_it_says_why_it_is_silent(tmp_path, capsys):
    assert main(["watch", str(tmp_path / "nowhere"), "--once"]) == 1
    assert "cannot be reached" in capsys.readouterr().err
    put(tmp_path, *storm(0))
    put(tmp_path, "bad.bin", b"\0junk")
    assert main(["watch", str(tmp_path), "--once"]) == 0
    out, err = capsys.readouterr()
    assert (out, "no levels, so there can be no alert" in err, "bad.bin" in err) == ("", True, True)


def test_a_real_process_with_no_display_alerts_and_draws_the_cappi(tmp_path, monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    put(tmp_path / "in", *storm(0))
    command = [
        sys.executable,
        "-m",
        "hailscope",
        "watch",
        tmp_path / "in",
        "--once",
        "--output",
        tmp_path / "out",
        *LEVELS,
    ]
    done = subprocess.run(command, capture_output=True, timeout=300, check=True)
    assert b"Severe hail indicated" in done.stdout
    picture = (tmp_path / "out" / "20240601" / "hailscope_Z9999_20240601_040000Z_CAPPI_h20.png").read_bytes()
    assert picture.startswith(b"\x89PNG")
