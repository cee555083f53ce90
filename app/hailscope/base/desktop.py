"""What a Linux desktop must have for the window, and how to install what it lacks.

The launcher uses this before any package is installed, so it needs only the standard library.
"""

import ctypes
import os
import shutil
import subprocess
import sys
from dataclasses import dataclass

# Library, then its package on Debian and its kin (Ubuntu, Kylin, UOS) and on Red Hat and its kin (openEuler).
_DRAWING = (
    ("libEGL.so.1", "libegl1", "mesa-libEGL"),
    ("libGL.so.1", "libgl1", "mesa-libGL"),
    ("libglib-2.0.so.0", "libglib2.0-0", "glib2"),
    ("libdbus-1.so.3", "libdbus-1-3", "dbus-libs"),
    ("libfontconfig.so.1", "libfontconfig1", "fontconfig"),
    ("libxkbcommon.so.0", "libxkbcommon0", "libxkbcommon"),
)
_X11 = (
    ("libxkbcommon-x11.so.0", "libxkbcommon-x11-0", "libxkbcommon-x11"),
    ("libX11-xcb.so.1", "libx11-xcb1", "libX11-xcb"),
    ("libxcb-cursor.so.0", "libxcb-cursor0", "xcb-util-cursor"),
    ("libxcb-icccm.so.4", "libxcb-icccm4", "xcb-util-wm"),
    ("libxcb-image.so.0", "libxcb-image0", "xcb-util-image"),
    ("libxcb-keysyms.so.1", "libxcb-keysyms1", "xcb-util-keysyms"),
    ("libxcb-render-util.so.0", "libxcb-render-util0", "xcb-util-renderutil"),
    ("libxcb-util.so.1", "libxcb-util1", "xcb-util"),
    ("libxcb-randr.so.0", "libxcb-randr0", "libxcb"),
    ("libxcb-shape.so.0", "libxcb-shape0", "libxcb"),
    ("libxcb-sync.so.1", "libxcb-sync1", "libxcb"),
    ("libxcb-xfixes.so.0", "libxcb-xfixes0", "libxcb"),
    ("libxcb-xkb.so.1", "libxcb-xkb1", "libxcb"),
)
_FONTS = (
    ("fontconfig", "fontconfig"),
    ("fonts-dejavu-core", "dejavu-sans-fonts"),
    ("fonts-wqy-microhei", "google-noto-sans-cjk-ttc-fonts"),
)


@dataclass(frozen=True)
class Lack:
    packages: tuple[str, ...]
    commands: tuple[tuple[str, ...], ...]
    """To run as root, in order. Empty on a system whose package manager we do not know."""

    @property
    def command_line(self) -> str:
        return " && ".join("sudo " + " ".join(command) for command in self.commands) or " ".join(self.packages)


def lacking(*, x11: bool = True, font: bool = True, building: bool = False) -> Lack | None:
    """The system packages still needed to draw the window, to show it on X11, and to write Chinese in it.

    ``building`` adds what PyInstaller needs. The bundle that it makes carries its own libraries and font.
    """
    if sys.platform != "linux" or getattr(sys, "frozen", False):
        return None
    rows = [(debian, red_hat) for name, debian, red_hat in _DRAWING + (_X11 if x11 else ()) if not _loads(name)]
    if font and not _has_chinese_font():
        rows += _FONTS
    if building and not shutil.which("objdump"):
        rows.append(("binutils", "binutils"))
    if not rows:
        return None
    manager = next(filter(shutil.which, ("apt-get", "dnf", "yum")), None)
    packages = tuple(dict.fromkeys(row[manager in ("dnf", "yum")] for row in rows))
    if manager is None:
        return Lack(packages, ())
    refresh = (("apt-get", "update"),) if manager == "apt-get" else ()
    return Lack(packages, (*refresh, (manager, "install", "-y", *packages)))


def has_display() -> bool:
    """Whether a window would be seen. Qt aborts the process when it finds none, so this is asked first."""
    platform = os.environ.get("QT_QPA_PLATFORM", "")
    if platform.startswith(("offscreen", "minimal")):
        return False
    if sys.platform != "linux" or os.environ.get("WAYLAND_DISPLAY") or platform not in ("", "xcb"):
        return True
    if not os.environ.get("DISPLAY"):
        return False
    if not _loads("libxcb.so.1"):
        return True
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    # Left open: a bare X server resets when its last client goes, and would refuse Qt a moment later.
    return not xcb.xcb_connection_has_error(connection)


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _has_chinese_font() -> bool:
    lister = shutil.which("fc-list")
    return bool(lister and subprocess.run([lister, ":lang=zh-cn"], capture_output=True, check=False).stdout.strip())
