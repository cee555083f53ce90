"""An unexpected error is logged and shown, and the window lives on."""

import platform
import traceback
from contextlib import suppress
from datetime import UTC, datetime

from PySide6.QtCore import QThread
from PySide6.QtWidgets import QApplication, QMessageBox

from hailscope import __version__
from hailscope.base.i18n import tr
from hailscope.base.storage import home_folder
from hailscope.ui.widgets import show_message

LARGEST_LOG_BYTES = 2_000_000
_NAME = "fault"


def report_fault(error: BaseException) -> None:
    details = f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ} Hailscope {__version__}, {platform.platform()}\n"
    details += "".join(traceback.format_exception(error))
    log = home_folder() / "errors.log"
    with suppress(OSError):
        log.parent.mkdir(parents=True, exist_ok=True)
        if log.exists() and log.stat().st_size > LARGEST_LOG_BYTES:
            log.replace(log.with_suffix(".old.log"))
        with log.open("a", encoding="utf-8", errors="replace") as file:
            file.write(details + "\n")
    # A fault in painting comes back at every repaint, and must not bury the window in dialogs.
    showing = any(each.objectName() == _NAME and each.isVisible() for each in QApplication.topLevelWidgets())
    if showing or not QThread.isMainThread():
        return
    text = tr(
        "Hailscope met an error of its own, so what is on screen may be incomplete. You can go on working.\n\n"
        "{error}\n\nThe details are in {log}.",
        error=repr(error)[:300],
        log=log,
    )
    parent = QApplication.activeWindow() or next(
        (each for each in QApplication.topLevelWidgets() if each.isVisible()), None
    )
    box = show_message(parent, text, details)
    box.setObjectName(_NAME)
    copy = box.addButton(tr("Copy the details"), QMessageBox.ButtonRole.ActionRole)
    copy.clicked.connect(lambda: QApplication.clipboard().setText(details))
