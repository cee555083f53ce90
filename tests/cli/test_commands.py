"""The commands on files that the tests make."""

import csv
import gzip
import io
import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import hailscope as package
from hailscope import analyze
from hailscope.radar.geometry import beam_height_arl_km, ground_range_km, to_xy
from tests.formats import made_up_level2 as level2
from tests.made_up import column

LEVELS = ("--h0", 4, "--h20", 7)
JSON = ("--format", "json")
ELEVATIONS = (0.5, 2.4, 6.0, 9.9, 14.6, 19.5)
SOUNDING = "height (m),temperature (°C)\n0,30\n2000,15\n4500,0\n6000,-10\n7500,-20\n10000,-40\n"


def storm_file(path, minute=0, *, site=(41.5, -93.5, 299, 34), code=b"KDMX", cuts=6):
    """A severe storm 40 km north of the radar, moving east at 10 m/s."""
    storm, slant = column(0.6 * minute, 40, 220, top_km=12), np.arange(0.5, 60)

    def blocks(cut, ray):
        angle = ELEVATIONS[cut - 1]
        dbz = storm(*to_xy(40 * cut + 3 * ray, ground_range_km(slant, angle)), beam_height_arl_km(slant, angle))
        return [level2.block(b"DREF", np.nan_to_num(2 * dbz + 66).astype(np.uint8), first_m=500, gate_m=1000)]

    ms = level2.START_MS + 60_000 * minute
    radials = level2.radials(elevations=ELEVATIONS, blocks=blocks, site=site, ms=ms)[: cuts * level2.RAYS]
    content = level2.header(code, ms=ms) + level2.pattern(ELEVATIONS) + b"".join(radials)
    path.write_bytes(content.replace(b"KDMX", code))
    return path


@pytest.fixture(scope="module")
def run_of_three(tmp_path_factory):
    """Named against their order in time."""
    folder = tmp_path_factory.mktemp("雷达")
    for name, minute in (("a", 12), ("b", 6), ("c", 0)):
        storm_file(folder / name, minute)
    return folder


@pytest.fixture
def storm(run_of_three):
    return run_of_three / "c"


def test_json_in_time_order_with_tracking(hailscope, run_of_three):
    result = hailscope("analyze", "--h0", 4, run_of_three / "a", "--h20", 7, run_of_three / "[bc]", *JSON)
    volumes = result.json["volumes"]
    assert (result.status, result.err, result.json["schema"], result.json["errors"]) == (0, "", 1, [])
    assert [volume["time"] for volume in volumes] == [f"2024-06-01T04:{minute:02}:00Z" for minute in (0, 6, 12)]
    first, last = volumes[0]["cells"][0], volumes[2]["cells"][0]
    assert (first["id"], first["verdict"], first["u_ms"], first["evidence"]) == ("A0", "severe", None, {})
    assert first["area_km2"] == pytest.approx(220, rel=0.1) and first["lat"] == pytest.approx(41.86, abs=0.01)
    assert (last["track"], last["u_ms"], len(last["past"])) == (first["track"], pytest.approx(10, abs=1), 2)
    assert volumes[0]["levels"].items() >= {"h0_msl_km": 4, "h20_msl_km": 7, "source": "typed"}.items()
    assert (volumes[0]["settings"]["name"], volumes[0]["regions"][0]["cell_ids"]) == ("wsr88d", ["A0"])


def test_evidence_follows_the_tracking(hailscope, run_of_three):
    volumes = hailscope("analyze", run_of_three, *LEVELS, *JSON, "--evidence").json["volumes"]
    first, last = (volume["cells"][0]["evidence"] for volume in volumes[::2])
    leans = [each["petrocchi"]["details"]["predictors"][3]["state"] for each in (first, last)]
    assert [state == "unknown" for state in leans] == [True, False]
    assert (last["cape"]["reason"], last["mesocyclone"]["reason"]) == ("no_sounding", "no_velocity")
    table = hailscope("analyze", run_of_three / "c", *LEVELS, "--format", "csv", "--evidence").out
    assert next(csv.DictReader(io.StringIO(table)))["evidence_area_state"] == "present"


def test_the_formats_agree(hailscope, run_of_three):
    def output(form):
        return hailscope("analyze", run_of_three, *LEVELS, "--format", form).out

    cell = json.loads(output("json"))["volumes"][2]["cells"][0]
    row = list(csv.DictReader(io.StringIO(output("csv"))))[2]
    assert (row["radar"], row["verdict"], float(row["area_km2"])) == ("KDMX", "severe", cell["area_km2"])
    shapes = {each["properties"]["kind"]: each["geometry"] for each in json.loads(output("geojson"))["features"]}
    assert set(shapes) == {"radar", "cell", "track", "forecast", "region"}
    assert shapes["cell"]["coordinates"] == shapes["track"]["coordinates"][-1] == [cell["lon"], cell["lat"]]
    assert shapes["radar"]["coordinates"] == [-93.5, 41.5]
    line = [line.split() for line in output("table").splitlines() if "A0" in line][-1]
    assert line[:2] == ["!!", "A0"] and float(line[6]) == pytest.approx(cell["area_km2"], abs=0.06)


def test_a_bad_file_fails_the_run_only_when_it_was_named(hailscope, storm, tmp_path):
    (tmp_path / "good").write_bytes(storm.read_bytes())
    (tmp_path / "bad.bin").write_bytes(bytes(range(256)))
    for paths, status in (([tmp_path], 0), (sorted(tmp_path.iterdir()), 1)):
        result = hailscope("analyze", *paths, *LEVELS, *JSON)
        assert (result.status, len(result.json["volumes"])) == (status, 1) and "bad.bin" in result.err
        assert [Path(error["file"]).name for error in result.json["errors"]] == ["bad.bin"]


def test_a_fault_of_our_own_costs_one_volume_and_shows_no_traceback(hailscope, run_of_three, monkeypatch):
    def failing(volume, *rest):
        return 1 / 0 if volume.time.minute == 6 else analyze(volume, *rest)

    monkeypatch.delenv("HAILSCOPE_DEBUG")
    monkeypatch.setattr("hailscope.cli.analyze.analyze", failing)
    result = hailscope("analyze", run_of_three, *LEVELS, *JSON)
    assert (len(result.json["volumes"]), result.err.count("\n")) == (2, 1) and "ZeroDivisionError" in result.err


def test_of_several_copies_the_whole_one_is_kept(hailscope, storm, tmp_path):
    storm_file(tmp_path / "a", cuts=3)
    (tmp_path / "b.gz").write_bytes(gzip.compress(storm.read_bytes()))
    result = hailscope("analyze", tmp_path, storm, *LEVELS, *JSON)
    assert [volume["complete"] for volume in result.json["volumes"]] == [True] and result.err.count("copy") == 2


def test_a_file_cut_short_gives_no_confident_answer(hailscope, tmp_path):
    result = hailscope("analyze", storm_file(tmp_path / "a", cuts=2), *LEVELS, *JSON)
    (volume,) = result.json["volumes"]
    assert not volume["complete"] and volume["warnings"][0] in result.err
    assert [(cell["posh"], cell["area_km2"], cell["verdict"]) for cell in volume["cells"]] == [
        (None, None, "not_observed")
    ]


@pytest.mark.parametrize(
    ("words", "named"),
    [
        ((), "--h0 KM --h20 KM.*--sounding"),
        (("--h0", 4), "both"),
        (("--h0", 4000, "--h20", 7000), "metres"),
        (("--h0", 7, "--h20", 4), "swapped"),
        (("--h0", "nan", "--h20", 4), "troposphere"),
        ((*LEVELS, "--sounding", "x"), "twice"),
        (("--sounding", "absent.txt"), "absent.txt"),
        ((*LEVELS, "--site=113,23,180"), "latitude"),
        ((*LEVELS, "--site=23,113"), "latitude"),
        ((*LEVELS, "--profile", "nexrad"), "cinrad, wsr88d"),
    ],
)
def test_a_refusal_is_one_line_with_the_remedy(hailscope, storm, words, named):
    result = hailscope("analyze", storm, *words, *JSON)
    assert (result.status, result.out, result.err.count("\n")) == (1, "", 1)
    assert all(part in result.err for part in named.split(".*"))


def test_a_site_is_never_guessed(hailscope, tmp_path):
    path = storm_file(tmp_path / "volume", site=(0, 0, 0, 0), code=b"Z999")
    refused = hailscope("analyze", path, *LEVELS)
    assert refused.status == 1 and "--site" in refused.err
    assert hailscope("info", path, *JSON).json["volumes"][0]["site"]["lat"] is None
    given = hailscope("analyze", path, *LEVELS, "--site", "-27.6，152.5，371", "--band", "c", *JSON)
    volume = given.json["volumes"][0]
    assert volume["site"].items() >= {"lat": -27.6, "antenna_m": 371, "band": "C"}.items()
    assert volume["settings"]["name"] == "cinrad" and "S-band limit" in given.err


def test_soundings_and_profiles(hailscope, storm, tmp_path):
    sounding, profile = tmp_path / "ascent.csv", tmp_path / "local.toml"
    sounding.write_text(SOUNDING, encoding="utf-8")
    profile.write_text("[area]\nlimit_km2 = 300\n")
    for words in ([sounding], ["--sounding", sounding]):
        (volume,) = hailscope("analyze", storm, *words, "--profile", profile, *JSON).json["volumes"]
        assert volume["levels"].items() >= {"h0_msl_km": 4.5, "h20_msl_km": 7.5, "source": "sounding"}.items()
        assert (volume["verdict"], volume["settings"]["name"]) == ("posh_only", "local")
    assert hailscope("sounding", sounding, *JSON).json.items() >= {"h20_msl_km": 7.5, "cape_j_kg": None}.items()
    assert "4.500" in hailscope("sounding", sounding).out
    assert "not a radar volume" in hailscope("analyze", sounding).err
    described = hailscope("info", sounding, storm)
    assert all(text in described.out for text in ("Sounding", "KDMX", "0.5° 2.4°", "333 m"))


def test_choosing_among_soundings(hailscope, cases):
    path = cases / "soundings/S202005311110174154203.txt"
    assert "59280, 59316" in hailscope("sounding", path).err
    chosen = hailscope("sounding", path, "--station", 59280, "--time", "2020053000", *JSON).json
    assert (chosen["h0_msl_km"], chosen["h20_msl_km"]) == pytest.approx((5.017, 8.597), abs=0.05)
    assert "2020-05-30T12:00" in hailscope("sounding", path, "--station", 59280, "--time", "2021-01-01").err


def test_help_and_mistakes_in_chinese(hailscope):
    assert hailscope("--lang", "zh", "analyze", "--help").out.startswith("用法：hailscope analyze")
    assert "显示版本" in hailscope("--help", "--lang=zh").out
    mistake = hailscope("analyze", "--lang", "zh")
    assert mistake.status == 2 and "缺少必需的参数" in mistake.err
    assert "hailscope analyze" in hailscope("analyse", "x").err
    assert hailscope("--version").out == f"hailscope {package.__version__}\n"


def process(*words, **options):
    source = str(Path(package.__file__).parents[1])
    environment = {**os.environ, "PYTHONPATH": source}
    return subprocess.run([sys.executable, *map(str, words)], env=environment, stderr=subprocess.PIPE, **options)


@pytest.mark.parametrize(("encoding", "language", "shown"), [("ascii", "en", ">=55 km2"), ("gbk", "zh", "-20 °C 层")])
def test_consoles_that_are_not_utf8(hailscope, storm, monkeypatch, encoding, language, shown):
    def output(*words):
        monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), encoding))
        assert hailscope("analyze", storm, *LEVELS, "--lang", language, *words).status == 0
        return sys.stdout.buffer.getvalue()

    assert shown in output().decode(encoding)
    assert json.loads(output(*JSON))["volumes"][0]["file"] == str(storm)
    assert "雷达" in output("--format", "csv").decode("utf-8-sig")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows reports a closed pipe as an invalid argument")
def test_a_closed_pipe_is_quiet(storm):
    reading, writing = os.pipe()
    os.close(reading)
    result = process("-m", "hailscope", "info", storm, stdout=writing)
    os.close(writing)
    assert (result.returncode, result.stderr) == (141, b"")


def test_the_public_names_are_all_there_and_cost_nothing_until_used():
    assert process("-c", "import hailscope, sys; assert 'numpy' not in sys.modules").returncode == 0
    assert all(callable(getattr(package, name)) for name in package.__all__)
