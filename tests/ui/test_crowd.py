from itertools import combinations

import numpy as np
from PySide6.QtCore import QRectF

from hailscope.viewer.state import View
from tests.driving import click, settle
from tests.made_up import volume_of
from tests.made_up_case import write_volume


def storms(x, y, height):
    dbz = 63 - 4.5 * np.hypot(x % 22 - 11, y % 22 - 11)
    return np.where((dbz > 10) & (height < 12), dbz, np.nan)


def test_many_strong_cells_do_not_bury_the_picture_and_each_can_be_reached(show, tmp_path):
    window = show(write_volume(tmp_path, volume_of(storms, reach_km=110)))
    viewer, pane = window.viewer, window.panes[0]
    viewer.panes.set_view(View(0, 0, 480))
    settle(window)

    def labels():
        return {target.row.report.id: QRectF(*target.box) for target in pane._targets if target.is_label}

    strong = [cell for cell in viewer.desk.analysis.cells if cell.hail and cell.hail.posh >= 50]
    assert len(strong) > 50
    assert not any(one.intersects(other) for one, other in combinations(labels().values(), 2))
    assert sum(box.width() * box.height() for box in labels().values()) < pane.width() * pane.height() / 4
    assert viewer.selected.id in labels()

    bare = max((cell for cell in strong if cell.id not in labels()), key=lambda cell: cell.cell.range_km)
    click(window, pane, pane.pixel_of(bare.x_km, bare.y_km).toPoint())
    settle(window)
    assert viewer.selected.id == bare.id
    assert bare.id in labels()
