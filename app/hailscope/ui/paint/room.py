"""Finding places for labels, so that none covers another. All is in pixels."""

import math
from collections.abc import Iterable, Iterator

Box = tuple[float, float, float, float]
"""Left, top, width and height."""

_SIDES = ((1, 0), (-1, 0), (1, -1), (1, 1), (-1, -1), (-1, 1), (0, -1), (0, 1))


class Room:
    """What labels and symbols have used of a picture, as a bit for each square of 2 × 2 pixels."""

    def __init__(self, width: int, height: int) -> None:
        self.boxes: list[Box] = []
        self._width, self._height = width, height
        self._rows = [0] * (height // 2 + 1)

    def copy(self) -> "Room":
        other = Room(self._width, self._height)
        other.boxes, other._rows = self.boxes.copy(), self._rows.copy()
        return other

    def holds(self, x: float, y: float, width: float = 0, height: float = 0) -> bool:
        return 0 <= x <= self._width - width and 0 <= y <= self._height - height

    def take(self, x: float, y: float, width: float, height: float) -> None:
        rows, bits = self._squares(x, y, width, height)
        self._rows[rows] = map(bits.__or__, self._rows[rows])
        self.boxes.append((x, y, width, height))

    def is_taken(self, x: float, y: float, width: float = 1, height: float = 1) -> bool:
        rows, bits = self._squares(x, y, width, height)
        return any(map(bits.__and__, self._rows[rows]))

    def place(
        self, x: float, y: float, width: float, height: float, gaps: Iterable[float], *, insist: bool = False
    ) -> tuple[int, int] | None:
        """Take a free spot beside a point, at the nearest gap that has one, and give its top left corner.

        With ``insist``, failing that, any spot.
        """
        chosen = crossing = crowded = None
        for left, top in _spots(x, y, width, height, gaps):
            if not self.holds(left, top, width, height):
                continue
            if self.is_taken(left, top, width, height):
                crowded = crowded or (left, top)
            elif self._crosses(x, y, *nearest_in((left, top, width, height), x, y)):
                crossing = crossing or (left, top)
            else:
                chosen = left, top
                break
        if corner := chosen or crossing or (crowded if insist else None):
            self.take(corner[0] - 1, corner[1] - 1, width + 2, height + 2)
        return corner

    def _crosses(self, x1: float, y1: float, x2: float, y2: float) -> bool:
        """Whether a leader line would run over another label, once clear of its own point's symbol."""
        length = math.hypot(x2 - x1, y2 - y1)
        shares = (pixels / length for pixels in range(16, int(length), 8))
        return length > 16 and any(self.is_taken(x1 + (x2 - x1) * share, y1 + (y2 - y1) * share) for share in shares)

    def _squares(self, x: float, y: float, width: float, height: float) -> tuple[slice, int]:
        # Something far off the picture must not make an enormous number.
        if not (-width < x < self._width and -height < y):
            return slice(0), 0
        left, top = int(x) >> 1 if x > 0 else 0, int(y) >> 1 if y > 0 else 0
        return slice(top, int(y + height + 1) >> 1), (1 << (int(x + width + 1) >> 1)) - (1 << left)


def nearest_in(box: Box, x: float, y: float) -> tuple[float, float]:
    left, top, width, height = box
    return min(max(x, left), left + width), min(max(y, top), top + height)


def _spots(x: float, y: float, width: float, height: float, gaps: Iterable[float]) -> Iterator[tuple[int, int]]:
    """The top left corners of the places round a point, best first."""
    for gap in gaps:
        for across, down in _SIDES:
            reach = gap * (0.7 if across and down else 1)
            yield (
                round(x + across * reach + (across - 1) * width / 2),
                round(y + down * reach + (down - 1) * height / 2),
            )
