"""What a drag does in a pane. Each tool is made when the button goes down and let go when it comes up."""

import math
from dataclasses import replace

from hailscope.viewer.state import Point
from hailscope.viewer.viewer import Viewer


class Drag:
    def __init__(self, viewer: Viewer, pane: int, start: Point) -> None:
        self.viewer, self.pane = viewer, pane
        self.points = [start]

    def move(self, point: Point) -> None:
        self.points[1:] = [point]

    def sketch(self) -> list[Point]:
        """The line to show while the drag goes on."""
        return self.points

    def finish(self) -> None:
        """The button came up after a real drag."""


class Pan(Drag):
    def move(self, point: Point) -> None:
        view, (x, y) = self.viewer.panes.view, self.points[0]
        self.viewer.panes.set_view(replace(view, x_km=view.x_km + x - point[0], y_km=view.y_km + y - point[1]))

    def sketch(self) -> list[Point]:
        return []


class Lasso(Drag):
    def move(self, point: Point) -> None:
        self.points.append(point)

    def corners(self) -> list[Point]:
        return self.points

    def sketch(self) -> list[Point]:
        return [*self.corners(), self.points[0]]

    def finish(self) -> None:
        if len(set(self.corners())) >= 3:
            self.viewer.ruler.add(self.pane, "shape", tuple(self.corners()))


class Box(Lasso):
    def corners(self) -> list[Point]:
        (x1, y1), (x2, y2) = self.points[0], self.points[-1]
        return [(x1, y1), (x2, y1), (x2, y2), (x1, y2)]


class Distance(Drag):
    def finish(self) -> None:
        self.viewer.ruler.add(self.pane, "distance", tuple(self.points))


class Cut(Drag):
    def finish(self) -> None:
        if math.dist(self.points[0], self.points[-1]) >= 1:
            self.viewer.panes.cut_section(self.pane, (self.points[0], self.points[-1]))


TOOLS: dict[str, type[Drag]] = {"pan": Pan, "box": Box, "lasso": Lasso, "distance": Distance, "section": Cut}
