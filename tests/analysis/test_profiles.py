from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hailscope import HailscopeError, Site
from hailscope.analysis.profiles import (
    default_settings,
    load_profile,
    named_settings,
    save_profile,
    save_site_profile,
    settings_from,
)
from hailscope.analysis.settings import CINRAD, WSR88D
from hailscope.radar.volume import Volume
from tests.made_up import NOON, SITE


def profile(tmp_path, text, encoding="utf-8"):
    (tmp_path / "ours.toml").write_bytes(text.encode(encoding))
    return load_profile(tmp_path / "ours.toml")


@pytest.mark.parametrize("settings", [CINRAD, WSR88D])
def test_a_saved_profile_comes_back_equal(tmp_path, settings):
    save_profile(settings, tmp_path / "p.toml")
    assert {named_settings(str(tmp_path / "p.toml")), named_settings(settings.name)} == {settings}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "gbk"])
def test_a_partial_file_builds_on_its_base(tmp_path, encoding):
    found = profile(tmp_path, '# 本地阈值\r\nbase = "wsr88d"\r\n[area]\r\nlimit_km2 = 80\r\n', encoding)
    assert found == replace(WSR88D, name="ours", area=replace(WSR88D.area, limit_km2=80.0))


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("[area]\nlimit_km = 80", "area.limit_km.*limit_km2"),
        ("[aera]", "aera"),
        ("area = 3", "section"),
        ("version = 2", "newer"),
        ("base = 'x'", "cinrad or wsr88d"),
        ("[area", "TOML"),
        ("[hail]\nmax_range_km = 451", "max_range_km.*200 to 450"),
        ("[hail]\nwt_offset = nan", "wt_offset"),
        ("[hail]\nposh_offset = 50.5", "whole"),
        ("[hail]\nposh_offset = true", "posh_offset"),
        ("[hail]\nweight_lower_dbz = 50", "weight_lower_dbz.*below.*weight_upper_dbz"),
        ("[hail]\npoh_heights_km = [1, 2]", "10 numbers"),
        ("[scit]\nsearch_radii_km = [5, 10, 7]", "rise"),
        ("[scit]\nmedian_filter = 1", "true or false"),
    ],
)
def test_mistakes_are_refused_by_name(tmp_path, text, named):
    with pytest.raises(HailscopeError, match=f"ours.toml.*{named}"):
        profile(tmp_path, text)


KEYS = [(name, each.name) for name, section in CINRAD.sections().items() for each in section.parameters()]


@given(
    st.sampled_from(KEYS),
    st.recursive(st.floats() | st.integers() | st.booleans() | st.just("5"), st.lists, max_leaves=10),
)
def test_any_value_is_taken_as_given_or_refused(key, value):
    try:
        settings = settings_from({key[0]: {key[1]: value}})
    except HailscopeError as error:
        assert key[1] in str(error)
    else:
        assert getattr(settings.sections()[key[0]], key[1]) == (tuple(value) if isinstance(value, list) else value)


@pytest.mark.parametrize(
    ("site", "layout", "name"),
    [
        (Site("KDMX", None, 41.7, -93.7), "nexrad-level2", "wsr88d"),
        (Site("KDMX", None, 41.7, -93.7), "cfradial", "wsr88d"),
        (Site("PGUA", None, 13.5, 144.8), "nexrad-level2", "wsr88d"),
        (Site("KTLX"), "nexrad-level2", "wsr88d"),
        (Site("Z9200"), "nexrad-level2", "cinrad"),
        (Site("KTLX", None, 23.0, 113.4), "nexrad-level2", "cinrad"),
        (Site("PLAT", None, 46.0, 8.8), "odim", "cinrad"),
        (Site(), "odim", "cinrad"),
    ],
)
def test_the_default_profile(site, layout, name):
    assert default_settings(Volume(site, NOON, (), layout)).name == name


def test_a_stored_profile_wins_for_its_radar_alone(home):
    local, odd = replace(CINRAD, name="local"), replace(SITE, code="../Z:9")
    assert save_site_profile(local, odd).parent == home / "profiles"
    assert [default_settings(Volume(site, NOON, (), "odim")) for site in (odd, SITE)] == [local, CINRAD]
