"""Build dist/hailscope, a folder that runs on a PC with no Python and no network. Needs nothing but Python.

python packaging/bundle.py [--with-china-boundaries]
"""

import argparse
import sys

from launch import ROOT, install_python_packages, install_system_packages, require_python, say, succeeds
from recipe import CHINA_FLAG

BUILD = ROOT / "build"
BUNDLE = ROOT / "dist" / "hailscope"


def main() -> None:
    parser = argparse.ArgumentParser(description="Build dist/hailscope, for a PC with no Python and no network.")
    parser.add_argument(
        CHINA_FLAG, action="store_true", help="include China's boundaries, whose terms do not grant redistribution"
    )
    china = [CHINA_FLAG] if parser.parse_args().with_china_boundaries else []
    require_python()
    if not install_system_packages(building=True):
        sys.exit("The bundle is made with those packages, so install them first.")
    python = install_python_packages("requirements-bundle", BUILD / "environment")
    say("Building. This takes a few minutes.")
    # Nothing is kept from the last build, which may have held the boundaries.
    options = ("--clean", "--noconfirm", "--log-level=WARN", "--workpath", BUILD, "--distpath", BUNDLE.parent)
    if not succeeds(python, "-m", "PyInstaller", *options, ROOT / "packaging" / "hailscope.spec", "--", *china):
        sys.exit("The bundle could not be built, for the reason above.")
    size = sum(path.lstat().st_size for path in BUNDLE.rglob("*") if not path.is_dir())
    print(f"{BUNDLE}: {size / 2**20:.0f} MiB, {'with' if china else 'without'} China's boundaries")


if __name__ == "__main__":
    main()
