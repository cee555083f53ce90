"""The alert's sound. Qt's beep is silent on many desktops, so a tune is made here and given to the system's player."""

import io
import shutil
import sys
import wave
from pathlib import Path

import numpy as np
from PySide6.QtCore import QObject, QProcess
from PySide6.QtWidgets import QApplication

from hailscope.base.errors import HailscopeError
from hailscope.base.storage import home_folder, write_atomically

RATE_HZ = 22050
NOTES_HZ, NOTE_S = (880, 1175, 880, 1175), 0.18
PLAYERS = ("paplay", "pw-play", "aplay", "afplay")


def tune() -> bytes:
    """As a WAV file."""
    time_s = np.arange(round(NOTE_S * RATE_HZ)) / RATE_HZ
    fade = np.minimum(np.minimum(time_s, NOTE_S - time_s) / 0.01, 1)
    samples = np.concatenate([26000 * fade * np.sin(2 * np.pi * hz * time_s) for hz in NOTES_HZ])
    content = io.BytesIO()
    with wave.open(content, "wb") as file:
        file.setparams((1, 2, RATE_HZ, 0, "NONE", ""))
        file.writeframes(samples.astype("<i2").tobytes())
    return content.getvalue()


class Sound(QObject):
    """It never waits for the sound to end. A player that fails hands over to the next, and the last to the beep."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._untried: list[str] = []
        self._process = QProcess(self)
        self._process.finished.connect(lambda status: self._try_next() if status else None)

    def play(self) -> None:
        try:
            # The office can put a sound of its own there.
            if not _path().exists():
                write_atomically(_path(), tune())
            if sys.platform == "win32":
                import winsound

                winsound.PlaySound(str(_path()), winsound.SND_FILENAME | winsound.SND_ASYNC)
                return
        except (HailscopeError, OSError, RuntimeError):
            QApplication.beep()
            return
        if self._process.state() == QProcess.ProcessState.NotRunning:
            self._untried = list(filter(None, map(shutil.which, PLAYERS)))
            self._try_next()

    def stop(self) -> None:
        self._process.blockSignals(True)
        self._process.kill()
        self._process.waitForFinished(200)
        self._process.blockSignals(False)

    def _try_next(self) -> None:
        if self._untried:
            self._process.start(self._untried.pop(0), [str(_path())])
        else:
            QApplication.beep()


def _path() -> Path:
    return home_folder().absolute() / "alert.wav"
