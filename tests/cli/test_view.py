import os
import subprocess
import sys
from pathlib import Path

from PIL import Image

import hailscope
from tests.made_up_case import LEVELS, two_storms, write_volume


def run(folder, *words):
    """In a process of its own, with no display."""
    environment = {name: value for name, value in os.environ.items() if "DISPLAY" not in name and "QPA" not in name}
    environment["PYTHONPATH"] = str(Path(hailscope.__file__).parents[1])
    command = [sys.executable, "-m", "hailscope", *map(str, words)]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, encoding="utf-8", timeout=300)


def test_with_no_display_the_sample_is_printed_and_pictured(tmp_path):
    done = run(tmp_path)
    assert done.returncode == 0, done.stderr
    assert "KDMX  2024-05-21 21:52:36 UTC" in done.stdout
    assert "(assumed)" in done.stdout
    assert "POSH high, area criterion not met" in done.stdout
    assert "no display" in done.stderr
    assert len(Image.open(tmp_path / "hailscope-window.png").getcolors(10**6)) > 100


def test_a_screenshot_waits_for_the_analysis(tmp_path):
    path = write_volume(tmp_path, two_storms())
    done = run(tmp_path, "view", path, *LEVELS, "--screenshot", "a.png", "--size", "1366x768", "--lang", "zh")
    assert (done.returncode, done.stderr) == (0, "")
    image = Image.open(tmp_path / "a.png").convert("RGB")
    assert image.size == (1366, 768)
    assert {colour: count for count, colour in image.getcolors(10**6)}[224, 16, 60] > 20_000  # the severe row


def test_a_file_that_cannot_be_opened_is_refused_with_no_picture(tmp_path):
    (tmp_path / "a.bin").write_bytes(bytes(100))
    done = run(tmp_path, "a.bin", "--screenshot", "a.png")
    assert done.returncode == 1
    assert done.stderr.startswith("a.bin: ")
    assert not (tmp_path / "a.png").exists()
