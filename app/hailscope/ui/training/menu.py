"""The Training menu, and which other actions a lesson switches off."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from hailscope.base.i18n import tr
from hailscope.formats.own_files import LESSON_SUFFIX
from hailscope.study.lessons.lesson import course
from hailscope.ui import commands
from hailscope.ui.action import Action, Menu
from hailscope.viewer.attempt import Stage
from hailscope.viewer.training import Training

if TYPE_CHECKING:
    from hailscope.ui.window import Window

_ANSWERS = re.compile("export-.*|rule-filter|next-severe|warning|layer-(areas|reports|circulations)")
"""Off until the outcome."""
_OTHER_WORK = re.compile("save|save-as|notes|export-report|soundings|comparison|sites|settings|lesson-make")
"""Off throughout: they belong to the case that the lesson displaced, or would change the answers."""


def training_menu(window: "Window") -> Menu:
    training = window.viewer.training

    def open_lesson() -> None:
        if paths := commands.ask_files(window, tr("Open a lesson"), f"*{LESSON_SUFFIX}"):
            training.start(paths[0])

    def make() -> None:
        from hailscope.ui.training.maker import MakerDialog

        MakerDialog(window)

    def export() -> None:
        stem = commands.file_stem(f"{training.attempt.path.stem} {training.trainee}") if training.attempt else ""
        if path := commands.ask_save_path(window, tr("Export the results"), f"{stem}.csv"):
            training.export(path)

    def following() -> None:
        if path := training.next_lesson:
            training.start(path)

    def at(*stages: Stage) -> Callable[[], bool]:
        return lambda: training.stage in stages

    def decision(name: str, text: str, key: str, *, warn: bool) -> Action:
        return Action(name, text, partial(training.decide, warn), (key,), enabled=lambda: training.may_decide)

    lessons = (
        Action(f"course-{number}", f"&{number}  {lesson.title}", partial(training.start, path))
        for number, (path, lesson) in enumerate(course().items(), 1)
    )
    return Menu(
        tr("T&raining"),
        [
            *lessons,
            None,
            Action("lesson-open", tr("Open a lesson…"), open_lesson),
            Action("lesson-make", tr("Make a lesson of this case…"), make),
            None,
            decision("lesson-warn", tr("Lesson: warn"), "F2", warn=True),
            decision("lesson-wait", tr("Lesson: no warning"), "F3", warn=False),
            Action(
                "lesson-on", tr("Lesson: go on"), training.go_on, ("F4",), enabled=at(Stage.BRIEFING, Stage.OUTCOME)
            ),
            Action(
                "lesson-export",
                tr("Export the results…"),
                export,
                enabled=lambda: bool(training.attempt and training.attempt.played),
            ),
            Action("lesson-next", tr("Next lesson"), following, enabled=lambda: training.next_lesson is not None),
            Action("lesson-leave", tr("Leave the lesson"), training.pause, enabled=at(*Stage)),
            Action(
                "lesson-resume",
                tr("Back to the lesson"),
                training.resume,
                enabled=lambda: training.attempt is not None and training.current is None,
            ),
        ],
    )


def guarded(menu: Menu, training: Training) -> Menu:
    """The same menu, with what a lesson does not allow switched off during one."""

    def guard(item: Action | Menu | None) -> Action | Menu | None:
        if not isinstance(item, Action):
            return item and guarded(item, training)
        throughout, own = bool(_OTHER_WORK.fullmatch(item.name)), item.enabled or (lambda: True)
        if not (throughout or _ANSWERS.fullmatch(item.name)):
            return item
        return replace(item, enabled=lambda: not (training.current if throughout else training.hiding) and own())

    return Menu(menu.title, list(map(guard, menu.items)))
