import csv
import json
import re

import pytest
from PIL import Image
from PySide6.QtWidgets import QApplication

from hailscope.base.i18n import set_language
from tests.driving import press, settle


@pytest.fixture
def export(show, case_folder, answer, tmp_path):
    window = show(case_folder)
    press(window, "N")

    def export(action, name):
        answer(tmp_path / "导出" / name)
        window.menu.named[f"export-{action}"].trigger()
        settle(window)
        assert window.viewer.desk.problems == ()
        return tmp_path / "导出" / name

    return export


def test_the_picture_says_what_made_it_and_goes_to_the_clipboard_too(export, window):
    with Image.open(export("picture", "a.png")) as image:
        assert image.text["Title"] == "Z9999  2024-06-01 12:12:00 BJT  SIMULATED"
        assert "−20 °C 7.00 km MSL (typed) · Profile cinrad" in image.text["Description"]
        assert json.loads(image.text["Settings"])["hail"]["wt_offset"] == -121
        assert (238, 2, 48) in {colour for _, colour in image.convert("RGB").getcolors(10**6)}
    press(window, "Ctrl+C")
    assert QApplication.clipboard().image().size().toTuple() == image.size


def test_the_loop_has_a_frame_a_volume_and_repeats(export):
    with Image.open(export("loop", "a.gif")) as image:
        assert (image.n_frames, image.info["loop"]) == (4, 0)


def test_the_table_opens_in_excel_with_its_chinese_and_the_map_files_are_whole(export):
    set_language("zh")
    content = export("case_table", "a.csv").read_bytes()
    assert content.startswith(b"\xef\xbb\xbf")
    rows = list(csv.DictReader(content.decode("utf-8-sig").splitlines()))
    assert [row["verdict_text"] for row in rows].count("提示有强冰雹") == 2
    features = json.loads(export("geojson", "a.geojson").read_bytes())["features"]
    kinds = {(each["properties"]["kind"], each["geometry"]["type"].removeprefix("Multi")) for each in features}
    assert {("cell", "Point"), ("track", "LineString"), ("region", "Polygon")} <= kinds
    assert export("fields", "a.nc").read_bytes()[:4] in (b"\x89HDF", b"CDF\x01", b"CDF\x02")


def test_the_report_is_one_page_however_long_the_notes(export, window):
    window.viewer.notes = "<b>Hail</b> at the airport. " * 200
    assert len(re.findall(rb"/Type /Page\b", export("report", "a.pdf").read_bytes())) == 1


def test_a_place_that_cannot_be_written_is_named(show, storm_file, answer):
    window = show(storm_file)
    answer(storm_file / "a.png")
    press(window, "Ctrl+E")
    assert "a.png: The file could not be written" in window.problems.text.text()
