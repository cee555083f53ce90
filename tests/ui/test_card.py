import pytest

from hailscope.analysis.checklist import ITEMS
from hailscope.hail.finding import State
from tests.driving import click, settle, table_texts, until
from tests.made_up_case import MICAPS


def turn_to(window, index):
    tabs = window.card.tabs
    click(window, tabs.tabBar(), tabs.tabBar().tabRect(index).center())
    return tabs.currentWidget().layout().itemAt(0).widget()


def click_item(window, key):
    items = window.card.checklist.items
    click(window, items.viewport(), items.visualItemRect(items.topLevelItem(list(ITEMS).index(key))).center())


def test_the_table_does_not_wait_for_the_evidence(window, storm_file, monkeypatch):
    from threading import Event

    from hailscope.case import case

    release, real = Event(), case.with_evidence
    monkeypatch.setattr(case, "with_evidence", lambda *arguments: release.wait(120) and real(*arguments))
    window.viewer.open([storm_file])
    until(lambda: len(table_texts(window)) == 2)
    assert window.card.checklist.detail.text() == "Working out the evidence…"
    release.set()
    settle(window)
    assert window.card.checklist.items.topLevelItemCount() == len(ITEMS)


def test_a_click_on_an_item_takes_a_pane_there_and_an_unknown_one_says_why(show, storm_file):
    window = show(storm_file)
    click_item(window, "vil")
    assert window.viewer.panes.picture(0).product.key == "VIL"
    view = window.viewer.panes.view
    assert (view.x_km, view.y_km) == pytest.approx((47, 45), abs=6)
    assert window.viewer.scene(0, 400, 400).outline_km
    click_item(window, "mesocyclone")
    assert window.viewer.selected.evidence["mesocyclone"].state is State.UNKNOWN
    assert "velocity" in window.card.checklist.detail.text().lower()


def test_the_charts_show_the_cells_own_figures(show, storm_file, tmp_path):
    window = show(storm_file)
    hail = window.viewer.selected.hail
    assert f"SHI {hail.shi:.0f} against WT 103" in turn_to(window, 1).caption.text()
    low, high = (int(word) for word in turn_to(window, 2).caption.text().splitlines()[0].split(": ")[1].split()[::2])
    assert (low, high) == pytest.approx((150, 150), abs=4)
    page = turn_to(window, 4)
    assert "No sounding" in page.caption.text()
    (tmp_path / "24060108.000").write_text(MICAPS)
    window.viewer.open([tmp_path / "24060108.000"])
    settle(window)
    assert page.caption.text().startswith("57494 2024-06-01 08:00 BJT\nCAPE")
