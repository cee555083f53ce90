import csv
import shutil
from datetime import timedelta

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel, QTableWidget

from hailscope.analysis.rows import COLUMNS
from hailscope.case.conditions import Conditions
from hailscope.environment.levels import Levels
from hailscope.hail.area_rule import Verdict
from hailscope.ui import theme
from hailscope.viewer.attempt import Stage
from tests.driving import LEFT, click, open_dialog, press, push, settle, type_into, until
from tests.made_up import NOON
from tests.made_up_case import two_storms, write_volume


def choose(window, action):
    window.menu.named[action].trigger()
    settle(window)


def words(widget):
    shown = (each.text() for each in widget.findChildren(QLabel) if each.isVisible())
    return "\n".join(shown).replace("\u00a0", " ")


def read_levels(window, h0, h20):
    type_into(window.lesson.h0, h0)
    type_into(window.lesson.h20, h20)
    settle(window)


def measure(window, height):
    type_into(window.controls.height_km, height)
    settle(window)
    core = window.viewer.panes.frames[1].regions.regions[0]
    click(window, window.panes[1], window.panes[1].pixel_of(core.x_km, core.y_km).toPoint())


def has_colour(widget, colour):
    return colour.rgb().to_bytes(4, "little") in bytes(widget.grab().toImage().constBits())


def test_a_trainee_plays_a_lesson_and_exports_the_results(window, answer, tmp_path):
    panel, training = window.lesson, window.viewer.training
    choose(window, "course-4")
    assert "Lead time runs from" in words(window.sheet)
    click(window, panel.onward)
    read_levels(window, "3700", "6600")
    assert "look like metres" in words(panel)
    read_levels(window, "3.2", "6.55")
    assert (window.header.h20.text(), window.viewer.desk.analysis.levels.h0_msl_km) == ("6.55", 3.2)

    press(window, "F")
    measure(window, "5.5")
    click(window, panel.warn)
    said = words(panel)
    assert "False alarm\n" in said
    assert "✗ 0 °C: you read 3.20 km; it is 3.70 km." in said
    assert "✓ −20 °C: you read 6.55 km; it is 6.60 km." in said
    assert "✗ CAPPI: you used 5.50 km" in said
    assert "✓ Area rule: no warning." in said

    press(window, "F4")
    assert training.stage is Stage.DECIDING
    for _ in range(4):
        press(window, "F3")
    measure(window, "6.6")
    assert "Pinned: 118.4 km² at ≥55 dBZ, 6.60 km." in words(panel)
    press(window, "F2")
    assert "Hit, 16 min ahead" in words(panel)
    assert "✓ Area at 16:24 BJT: you measured 118.4 km²; it is 118.4 km²." in words(panel)
    assert [fall.size_mm for _, fall in window.footer.strip.marks()] == [12, 26, 45]
    assert has_colour(window.footer.strip, theme.SEVERE)

    click(window, panel.onward)
    scores = window.sheet.page.widget().findChildren(QTableWidget)[0]
    assert [scores.item(0, k).text() for k in range(8)] == ["You", "1", "0", "1", "1.00", "0.50", "0.50", "16"]
    assert window.size().toTuple() == (1366, 768)

    for name, stored in (("张三", "张三"), ("=1+1", "'=1+1"), ("007", "'007")):
        panel.name.setText(name)
        answer(tmp_path / "成绩.csv")
        click(window, panel.export)
        assert (tmp_path / "成绩.csv").read_bytes().startswith(b"\xef\xbb\xbf")
        rows = list(csv.DictReader((tmp_path / "成绩.csv").read_text("utf-8-sig").splitlines()))
        assert {row["trainee"] for row in rows} == {stored}
    assert [rows[0][key] for key in ("row", "hits", "false_alarms", "csi", "lead_min")] == [
        "total",
        "1",
        "1",
        "0.5",
        "16.0",
    ]
    assert [row["warned"] for row in rows if row["row"] == "volume"] == ["true", *["false"] * 4, "true"]
    assert [rows[-1][key] for key in ("area_km2", "right_area_km2", "verdict")] == ["118.4", "118.4", "severe"]
    assert rows[-2]["area_km2"] == ""


@pytest.fixture
def lesson_file(show, answer, tmp_path):
    """An instructor's, made through the dialog, in a folder that is then moved. Its third volume is severe."""
    for step, area in ((0, 60), (1, 80), (2, 150), (3, 400)):
        write_volume(tmp_path / "课" / "radar", two_storms(step, area))
    window = show(tmp_path / "课")
    window.viewer.casebook.write_notes("Severe from the third")
    window.viewer.casebook.unsaved_notes = False
    dialog = open_dialog(window, "lesson-make")
    push(window, dialog, "Save the lesson…")
    assert "no title" in dialog.message.text()
    type_into(dialog.title, "<b>June</b>", enter=False)
    QTest.keyClicks(dialog.explanation, "The core widened.")
    push(window, dialog, "Save the lesson…")
    assert "No hail is listed" in dialog.message.text()
    type_into(dialog.time, f"{NOON + timedelta(hours=8, minutes=32):%H:%M}", enter=False)
    type_into(dialog.size_mm, "35")
    answer(tmp_path / "课" / "June")
    push(window, dialog, "Save the lesson…")
    assert dialog.message.text().startswith("Saved")
    dialog.close()
    return (tmp_path / "课").rename(tmp_path / "moved") / "June.haillesson"


def test_no_answer_leaks_from_an_instructors_lesson(lesson_file, new_window, answer):
    assert b"Severe from" not in lesson_file.read_bytes()
    window = new_window()
    viewer, desk, named = window.viewer, window.viewer.desk, window.menu.named
    answer(lesson_file)
    for keys in ("Ctrl+O", "F4", "F3", "F3"):
        press(window, keys)
    now = NOON + timedelta(minutes=12)
    press(window, "Left")
    assert not window.lesson.warn.isEnabled()
    for keys in ("F3", "End", "Right", "N", "R", "T"):
        press(window, keys)
    strip = window.footer.strip
    click(window, strip, QPoint(strip.width() - 2, 12))
    assert desk.entry.time == now
    press(window, "Space")
    for _ in range(4):
        viewer.advance_loop()
        settle(window)
    press(window, "Space")
    press(window, "End")
    assert (desk.entry.time, len(desk.case.sources), viewer.panes.filter.hiding) == (now, 3, False)

    for entry in desk.timeline.entries:
        assert entry.analysis.regions == ()
        assert {(c.verdict, c.area, c.notes, len(c.evidence)) for c in entry.analysis.cells} == {(None, None, (), 0)}
    assert desk.analysis.cells[0].hail.posh >= 50
    columns = {column.name for k, column in enumerate(COLUMNS) if not window.table.isColumnHidden(k)}
    assert not columns & {"area", "area_range", "verdict", "vil_density"}
    scene = viewer.scene(1, 400, 400)
    assert (scene.shows("areas"), scene.reports, strip.marks()) == (False, [], [])
    assert not window.card.isVisible()
    assert not window.alerts.isVisible()
    assert not has_colour(window, theme.SEVERE)
    assert not has_colour(strip, theme.VERDICT_COLOURS[Verdict.POSH_ONLY])
    assert not any(text in words(window) for text in ("35 mm", "widened", Verdict.SEVERE.label))
    closed = [name for name in named if name.startswith("export-")] + ["rule-filter", "warning", "save", "soundings"]
    assert [name for name in closed if named[name].isEnabled()] == []

    viewer.panes.change(0, product="SWATH")
    settle(window)
    # Only the last volume's core is wide enough to reach here.
    assert viewer.panes.picture(0).field.read(59, 45)[1] < 20

    press(window, "F2")
    assert "Hit, 20 min ahead" in words(window.lesson)
    assert "The core widened." in words(window.lesson)
    assert has_colour(window, theme.SEVERE)
    assert viewer.panes.picture(0).field.read(59, 45)[1] > 35
    assert named["export-table"].isEnabled()


def test_a_lesson_without_its_volumes_does_not_start(lesson_file, window):
    shutil.rmtree(lesson_file.parent / "radar")
    window.viewer.open([lesson_file])
    settle(window)
    assert "A volume of the lesson is missing" in window.viewer.desk.problems[0]
    assert window.viewer.training.attempt is None


def test_leaving_restores_the_work_and_the_lesson_can_be_taken_up_again(show, case_folder):
    window = show(case_folder)
    viewer = window.viewer
    for keys in ("Right", "R", "Ctrl+4"):
        press(window, keys)

    def work():
        panes = viewer.panes
        return viewer.desk.case, viewer.desk.entry.time, list(panes.specs), panes.count, panes.view, panes.filter

    before = work()
    choose(window, "course-5")
    press(window, "F4")
    assert (window.header.h20.text(), window.levels_bar.isVisible()) == ("", False)
    read_levels(window, "4.1", "7.1")
    press(window, "F3")
    assert "Miss\n" in words(window.lesson)
    assert (viewer.panes.picture(0).tilt.elevation_deg, viewer.selection.sighting.product) == (6.0, "DBZH")
    push(window, window.lesson, "Leave")
    assert work() == before
    assert (window.card.isVisible(), window.table.isVisible(), window.header.h20.text()) == (True, True, "7.00")
    assert (window.footer.strip.marks(), window.menu.named["save"].isEnabled()) == ([], True)
    choose(window, "lesson-resume")
    assert "Miss\n" in words(window.lesson)
    assert viewer.desk.analysis.volume.simulated

    viewer.open([case_folder])
    settle(window)
    conditions = viewer.desk.case.conditions
    assert (conditions.soundings, conditions.levels.h20_msl_km, viewer.training.current) == ((), 7.0, None)


def test_a_watch_goes_on_behind_a_lesson(window, tmp_path):
    viewer = window.viewer
    write_volume(tmp_path / "feed", two_storms(0, 60))
    viewer.duty.start(tmp_path / "feed", Conditions(Levels(4.0, 7.0)))
    viewer.duty.watch.poll_s = 0.05
    until(lambda: viewer.desk.analysis is not None)
    choose(window, "course-1")
    write_volume(tmp_path / "feed", two_storms(1, 150))
    until(window.alerts.isVisible)
    assert viewer.training.stage is Stage.BRIEFING
    assert window.header.status.back.isVisible()
    QTest.mouseClick(window.header.status.back, LEFT)
    settle(window)
    assert (viewer.duty.on_desk, viewer.training.current, window.card.isVisible()) == (True, None, True)
    assert (viewer.panes.specs[1].height, viewer.desk.analysis.worst_verdict) == ("h20", Verdict.SEVERE)
    choose(window, "lesson-resume")
    assert viewer.training.stage is Stage.BRIEFING
