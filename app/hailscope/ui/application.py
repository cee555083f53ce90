"""Starting Qt, and running the window: for a user, or just long enough to take its picture."""

import signal
import sys
from collections.abc import Callable

from PySide6.QtCore import (
    QEventLoop,
    QLibraryInfo,
    QLocale,
    QMessageLogContext,
    QSize,
    QTimer,
    QtMsgType,
    QTranslator,
    qInstallMessageHandler,
)
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from hailscope.base.i18n import current_language
from hailscope.base.resources import resource_path
from hailscope.ui.allocator import reuse_freed_memory
from hailscope.ui.faults import report_fault
from hailscope.ui.responsiveness import favour_the_interface
from hailscope.ui.theme import apply_theme
from hailscope.ui.window import Window
from hailscope.viewer.viewer import Viewer


def application(*, offscreen: bool = False) -> QApplication:
    existing = QApplication.instance()
    if isinstance(existing, QApplication):
        return existing
    reuse_freed_memory()
    if offscreen:
        qInstallMessageHandler(_say_unless_routine)
    made = QApplication(["hailscope", *(["-platform", "offscreen"] if offscreen else [])])
    prepare(made)
    return made


def _say_unless_routine(kind: QtMsgType, context: QMessageLogContext, message: str) -> None:
    """The offscreen platform remarks on every window call that it has no use for."""
    if not message.startswith("This plugin does not support"):
        print(message, file=sys.stderr)


def prepare(made: QApplication) -> None:
    made.setApplicationName("Hailscope")
    made.setDesktopFileName("hailscope")
    made.setWindowIcon(QIcon(str(resource_path("icons", "hailscope.png"))))
    apply_theme(made)
    favour_the_interface()
    # Numbers are written with a point everywhere else, so the spin boxes do the same.
    QLocale.setDefault(QLocale("zh_CN" if current_language() == "zh" else "en_GB"))
    translator = QTranslator(made)
    if translator.load(QLocale(), "qtbase", "_", QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)):
        made.installTranslator(translator)


def run_window(start: Callable[[Viewer], None], size: tuple[int, int] | None) -> int:
    made = application()
    sys.excepthook = lambda kind, error, trace: report_fault(error)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    window = Window()
    start(window.viewer)
    if size:
        window.resize(*size)
    elif not window.restore_layout():
        room = made.primaryScreen().availableGeometry()
        window.setGeometry(room)
        window.showMaximized()
    window.show()
    made.aboutToQuit.connect(window.remember_layout)
    return made.exec()


def settled_window(start: Callable[[Viewer], None], size: tuple[int, int], *, offscreen: bool) -> Window:
    """A window that has finished opening and analysing. A fault of ours is raised."""
    application(offscreen=offscreen)
    faults: list[Exception] = []
    window = Window(faults.append)
    start(window.viewer)
    window.resize(QSize(*size))
    window.show()
    wait_until(lambda: window.settled or bool(faults))
    if faults:
        window.close()
        raise faults[0]
    return window


def wait_until(condition: Callable[[], bool]) -> None:
    """It must hold on two looks running, since drawing can ask for more work."""
    loop, timer, looks = QEventLoop(), QTimer(interval=15), [False]

    def look() -> None:
        looks[:] = looks[-1], condition()
        if all(looks):
            loop.quit()

    timer.timeout.connect(look)
    timer.start()
    loop.exec()
    timer.stop()
