"""The map in the real window. The made-up radar stands at 30° N 115° E, south-east of Wuhan."""

import itertools
import json
import math
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtTest import QTest

from hailscope.maps import china
from hailscope.maps.own import own_files
from hailscope.maps.place import Place
from hailscope.maps.site_map import Labels
from hailscope.radar.site import Site
from hailscope.ui import theme
from hailscope.ui.dialogs.places import PlaceDialog
from hailscope.ui.paint.canvas import Canvas
from hailscope.ui.paint.maps import STROKES, label_map
from hailscope.ui.paint.pane import CAPTION_HEIGHT, draw_pane
from hailscope.viewer.state import View
from tests.driving import click, colour_at, open_dialog, press, push, settle, type_into


def colours_near(pane, x_km, y_km, pixels=3):
    image, at = pane.grab().toImage(), pane.pixel_of(x_km, y_km).toPoint()
    steps = range(-pixels, pixels + 1)
    return {image.pixelColor(at.x() + across, at.y() + down).name() for across in steps for down in steps}


def first_row(table):
    return table.visualRect(table.model().index(0, 0)).center()


def test_counties_come_with_zoom_and_go_with_their_switch(show, storm_file):
    window, county = show(storm_file), STROKES["county"].colour.name()
    for span_km, shown in ((700, False), (100, True)):
        window.viewer.panes.set_view(View(0, -30, span_km))
        settle(window)
        assert (county in colours_near(window.panes[0], 0, -30, 70)) is shown
    window.viewer.toggle_layer("boundaries")
    settle(window)
    assert county not in colours_near(window.panes[0], 0, -30, 70)


@pytest.mark.parametrize("span_km", [100, 480, 1500])
def test_names_are_few_and_cover_nothing(show, storm_file, span_km):
    viewer = show(storm_file).viewer
    viewer.panes.set_view(View(span_km=span_km))
    scene, image = viewer.scene(0, 450, 450), QImage(450, 450, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        canvas = Canvas(painter, scene.viewport)
        boxes = canvas.room.boxes
        canvas.room.take(150, 150, 150, 150)
        label_map(canvas, replace(scene, hidden_layers=("towns",)))
        assert len(boxes) == 1
        label_map(canvas, scene)
    # Each is reserved with a margin of a pixel, and a dot may be reserved apart from its name.
    boxes = [QRectF(*box).adjusted(1, 1, -1, -1) for box in boxes if box[2] > 5]
    assert 4 <= len(boxes) <= 18
    assert not any(one.intersects(other) for one, other in itertools.combinations(boxes, 2))


def test_an_areas_label_keeps_its_place_and_a_name_under_it_gives_way(show, storm_file):
    scene = show(storm_file).viewer.scene(1, 500, 500)

    def pixels_in(colour, *places, hidden=()):
        points = np.array([(each.x_km, each.y_km) for each in places]).reshape(-1, 2)
        own = replace(scene.map, own_places=Labels(places, points, np.full(len(places), 400)))
        image = QImage(552, 522, QImage.Format.Format_RGB32)
        with QPainter(image) as painter:
            draw_pane(painter, image.size(), replace(scene, map=own, hidden_layers=("towns", "cells", *hidden)))
        northern = np.frombuffer(image.constBits(), np.uint32).reshape(522, 552)[CAPTION_HEIGHT:][:250, :500]
        return np.argwhere(northern == QColor(colour).rgb())

    area_ink, name_ink = "#ffd9f5", "#f0cd9c"
    label = pixels_in(area_ink)
    x_km, y_km = scene.viewport.to_km(*label.mean(0)[::-1])
    assert math.dist((x_km, y_km), (47.2, 45)) < 60
    village = Place("Village", None, x_km, y_km, own=True)
    assert pixels_in(name_ink, village, hidden=("areas",)).size
    assert not pixels_in(name_ink, village).size
    assert np.array_equal(pixels_in(area_ink, village), label)


def test_finding_a_place_centres_and_marks_it(show, storm_file):
    window = show(storm_file)
    press(window, "Ctrl+F")
    dialog = window.findChild(PlaceDialog)
    for typed, said in (("qqq", "No place"), ("115, 30", "swapped")):
        type_into(dialog.field, typed)
        assert said in dialog.message.text()
    type_into(dialog.field, "30.1, 115", enter=False)
    click(window, dialog.table.viewport(), first_row(dialog.table))
    assert window.viewer.panes.view.y_km == pytest.approx(11.1, abs=0.1)
    type_into(dialog.field, "wuh", enter=False)
    for key in (Qt.Key.Key_Down, Qt.Key.Key_Up, Qt.Key.Key_Return):
        QTest.keyClick(dialog.field, key)
    settle(window)
    view = window.viewer.panes.view
    assert (view.x_km, view.y_km) == pytest.approx((-70, 65), abs=4)
    assert theme.ACCENT.name() in colours_near(window.panes[0], view.x_km, view.y_km, 8)
    push(window, open_dialog(window, "find-place"), "Clear the mark")
    assert theme.ACCENT.name() not in colours_near(window.panes[0], view.x_km, view.y_km, 8)


def test_the_office_imports_and_removes_a_map(show, storm_file, answer, tmp_path):
    window, tan = show(storm_file), STROKES["own"].colour.name()
    good, bad, far = tmp_path / "&管线.geojson", tmp_path / "bad.csv", tmp_path / "far.csv"
    good.write_text(json.dumps({"type": "LineString", "coordinates": [[115, 29.2], [115, 29.8]]}))
    bad.write_text("name,lat,lon\nA,115,30\n")
    far.write_text("name,lat,lon\nA,30,15\n")
    ground = colour_at(window.panes[0], 0, -70)
    dialog = open_dialog(window, "own-maps")
    answer(bad, good, far)
    push(window, dialog, "Import a map or list…")
    assert "bad.csv: Line 2" in dialog.message.text()
    assert "far.csv was imported, but nothing" in dialog.message.text()
    assert [dialog.table.item(0, column).text() for column in range(3)] == [good.name, "1", "0"]
    window.panes[0].grab()
    settle(window)
    assert tan in colours_near(window.panes[0], 0, -70)
    click(window, dialog.table.viewport(), first_row(dialog.table))
    push(window, dialog, "Remove")
    window.panes[0].grab()
    settle(window)
    assert (len(own_files()), colour_at(window.panes[0], 0, -70)) == (1, ground)
    assert tan not in colours_near(window.panes[0], 0, -70)


def test_missing_tianditu_data_are_mentioned_once(window, monkeypatch):
    monkeypatch.setattr(china, "has_tianditu", lambda: False)
    for lat, count in ((31.0, 1), (32.0, 0)):
        window.viewer.maps.of(Site(lat=lat, lon=110.0))
        settle(window)
        assert sum("Tianditu" in problem for problem in window.viewer.desk.problems) == count
        window.viewer.desk.dismiss_problems()
