"""Processes that end at their first picture: launch_jobs.py hailscope|empty."""

import os
import sys
import threading
import time


def end_after_this_paint():
    from PySide6.QtCore import QTimer

    QTimer.singleShot(0, lambda: os._exit(0))


def empty():
    import pyqtgraph

    class Window(pyqtgraph.GraphicsLayoutWidget):
        def paintEvent(self, event):
            super().paintEvent(event)
            end_after_this_paint()

    pyqtgraph.mkQApp()
    window = Window(show=True, size=(1366, 768))
    window.addPlot()
    pyqtgraph.exec()


def hailscope():
    from hailscope.cli.main import main

    def watch():
        # Importing the pane here would change the order in which the real command starts up.
        while not hasattr(module := sys.modules.get("hailscope.ui.pane"), "Pane"):
            time.sleep(0.02)
        real = module.draw_pane

        def draw_pane(painter, size, scene, **options):
            if scene and scene.frame.pixels is not None:
                end_after_this_paint()
            return real(painter, size, scene, **options)

        module.draw_pane = draw_pane

    threading.Thread(target=watch, daemon=True).start()
    main(["view", "--size", "1366x768"])


if __name__ == "__main__":
    {"hailscope": hailscope, "empty": empty}[sys.argv[1]]()
