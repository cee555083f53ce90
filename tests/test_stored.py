"""Files as release 0.1 stored them. They must open whole for ever, so these fixtures are never changed."""

import shutil
from pathlib import Path

from hailscope.analysis.profiles import load_profile
from hailscope.formats.site_book import SiteBook
from hailscope.radar.site import Site
from hailscope.viewer.preferences import load_preferences

STORED = Path(__file__).parent / "stored"


def test_preferences(home):
    shutil.copy(STORED / "preferences-1.json", home / "preferences.json")
    stored = load_preferences()
    assert (stored.language, stored.zone, stored.palette) == ("zh", "Asia/Shanghai", "nmc")
    assert (stored.hidden_layers, stored.pane_count) == (("tracks",), 4)


def test_sites():
    book = SiteBook.load(STORED / "sites-1.json")
    assert (book.sites, book.clock_shift_h("Z9001")) == ((Site("Z9001", "甲", 23.5, 113.25, 180, "C"),), -8)


def test_profile():
    stored = load_profile(STORED / "profile-1.toml")
    assert (stored.name, stored.area.limit_km2, stored.area.local_limit) == ("本站", 80, True)
