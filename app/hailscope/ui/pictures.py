"""Panes as pictures for a file: a captioned image, a PNG, a looping GIF. Any thread may draw them."""

import io
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from pathlib import Path

from PySide6.QtCore import QBuffer, QRect, QSize, Qt
from PySide6.QtGui import QFontMetrics, QImage, QPainter

from hailscope.base.storage import write_atomically
from hailscope.export.provenance import provenance
from hailscope.export.records import json_text
from hailscope.ui import theme
from hailscope.ui.paint.colour_bar import WIDTH
from hailscope.ui.paint.pane import CAPTION_HEIGHT, draw_pane
from hailscope.viewer.scene import Scene

_GAP = 3


def captioned(scenes: Sequence[Scene]) -> QImage:
    """Panes of one size, two to a row, over the radar, time, levels and settings that made them."""
    viewport, analysis = scenes[0].viewport, scenes[0].analysis
    pane = QSize(viewport.width + WIDTH, viewport.height + CAPTION_HEIGHT)
    width = min(len(scenes), 2) * (pane.width() + _GAP) - _GAP
    top = -(-len(scenes) // 2) * (pane.height() + _GAP)
    title, details = provenance(analysis, scenes[0].zone) if analysis else scenes[0].caption
    wrapped = Qt.AlignmentFlag.AlignLeft | Qt.TextFlag.TextWordWrap
    needed = QFontMetrics(theme.font(12)).boundingRect(QRect(0, 0, width - 12, 0), wrapped, details).height()
    # Room for two lines at least, so that the frames of a loop have one size.
    image = QImage(width, top + 26 + max(needed, 36), QImage.Format.Format_RGB32)
    image.fill(theme.WINDOW)
    with QPainter(image) as painter:
        for index, scene in enumerate(scenes):
            painter.save()
            painter.translate(index % 2 * (pane.width() + _GAP), index // 2 * (pane.height() + _GAP))
            draw_pane(painter, pane, scene)
            painter.restore()
        painter.setFont(theme.font(14, bold=True))
        painter.setPen(theme.CAUTION if scenes[0].frame.picture.simulated else theme.TEXT)
        painter.drawText(QRect(6, top + 2, width - 12, 20), Qt.AlignmentFlag.AlignLeft, title)
        painter.setFont(theme.font(12))
        painter.setPen(theme.TEXT)
        painter.drawText(QRect(6, top + 23, width - 12, image.height()), wrapped, details)
    image.setText("Title", title)
    image.setText("Description", details)
    if analysis:
        image.setText("Settings", json_text(asdict(analysis.settings)))
    return image


def save_png(image: QImage, path: Path) -> None:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    write_atomically(path, bytes(buffer.data().data()))


def save_gif(images: Iterable[QImage], path: Path, frames_a_second: float) -> None:
    """It rests on its last frame for a moment, so that the eye finds the end."""
    from PIL import Image

    frames = []
    for image in images:
        size = image.width(), image.height()
        pixels = Image.frombuffer("RGB", size, bytes(image.constBits()), "raw", "BGRX", image.bytesPerLine(), 1)
        frames.append(pixels.quantize(256, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE))
    beat = round(1000 / frames_a_second)
    content = io.BytesIO()
    durations = [beat] * (len(frames) - 1) + [beat + 1000]
    frames[0].save(content, "GIF", save_all=True, append_images=frames[1:], duration=durations, loop=0)
    write_atomically(path, content.getvalue())


def draw_picture(scene: Scene, path: Path) -> None:
    save_png(captioned([scene]), path)
