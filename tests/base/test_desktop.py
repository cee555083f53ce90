import sys

import pytest

from hailscope.base import desktop

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux lacks these")


@pytest.mark.parametrize(
    ("manager", "command"),
    [
        ("apt-get", "sudo apt-get update && sudo apt-get install -y libxcb-cursor0"),
        ("dnf", "sudo dnf install -y xcb-util-cursor"),
    ],
)
def test_a_missing_library_gets_the_exact_command(monkeypatch, manager, command):
    monkeypatch.setattr(desktop, "_loads", lambda name: "cursor" not in name)
    monkeypatch.setattr(desktop.shutil, "which", lambda name: name == manager)
    assert desktop.lacking(font=False).command_line == command
    assert desktop.lacking(x11=False, font=False) is None
    assert any("cjk" in name or "wqy" in name for name in desktop.lacking().packages)
