"""Where the bundled program starts."""

import locale
import multiprocessing
import os
import sys
from pathlib import Path


def settle_on_linux() -> None:
    os.environ.setdefault("FONTCONFIG_FILE", str(Path(__file__).with_name("fonts.conf")))
    # Python does this for itself outside a bundle. Qt complains at length of the bare C locale.
    if locale.setlocale(locale.LC_CTYPE) == "C" and not os.environ.get("LC_ALL"):
        os.environ["LC_CTYPE"] = "C.UTF-8"
    # The loader has read our library path by now. The system's programs, such as the alert's sound player, must not
    # inherit it; our own worker processes are told to set it up afresh.
    os.environ.pop("LD_LIBRARY_PATH", None)
    if original := os.environ.pop("LD_LIBRARY_PATH_ORIG", None):
        os.environ["LD_LIBRARY_PATH"] = original
    os.environ["PYINSTALLER_RESET_ENVIRONMENT"] = "1"


if __name__ == "__main__":
    if sys.platform == "linux":
        settle_on_linux()
    multiprocessing.freeze_support()

    from hailscope.cli.main import main

    sys.exit(main())
