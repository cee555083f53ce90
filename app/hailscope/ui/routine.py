"""Drawing a routine picture. Any thread may do it, once Qt has been started."""

from pathlib import Path

from hailscope.ui.pictures import captioned, save_png
from hailscope.viewer.scene import Scene


def draw_picture(scene: Scene, path: Path) -> None:
    save_png(captioned([scene]), path)
