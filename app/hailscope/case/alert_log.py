"""The log of alerts: a line of JSON for each event, only ever appended, and on the disk before the call returns."""

import json
import os
import threading
from collections.abc import Iterable
from datetime import UTC, datetime
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.base.storage import unreadable
from hailscope.case.alerts import Alert
from hailscope.case.plain import from_plain, to_plain

KIND, VERSION = "hailscope-alert", 1
MOST_HELD = 500
"""In memory, apart from those that wait to be acknowledged. The file keeps all."""


class AlertLog:
    """Any thread may call it. Its attributes are replaced whole, so they can be read without waiting for the disk."""

    def __init__(self, path: Path, *, attended: bool = True) -> None:
        """Where it is not ``attended``, nobody can acknowledge an alert, so none waits."""
        self.path = path
        self.alerts: tuple[Alert, ...] = ()
        """In the order in which they were raised."""
        self.acknowledged: dict[str, datetime] = {}
        """By the alert's name."""
        self._attended, self._loaded = attended, False
        self._memory, self._disk = threading.Lock(), threading.Lock()

    @property
    def waiting(self) -> list[Alert]:
        acknowledged = self.acknowledged
        return [alert for alert in self.alerts if self._attended and alert.name not in acknowledged]

    def load(self) -> None:
        """Read the file, the first time. A line that was torn by a crash, or that cannot be understood, is passed."""
        with self._disk:
            if self._loaded:
                return
            self._loaded = True
            alerts, acknowledged, newer = {}, {}, False
            try:
                with self.path.open("rb") as file:
                    for line in file:
                        try:
                            event = json.loads(line)
                            if event["version"] > VERSION:
                                newer = True
                            elif event["event"] == "acknowledged":
                                acknowledged[str(event["name"])] = from_plain(datetime, event["at"])
                            else:
                                alert = from_plain(Alert, event["alert"])
                                ZoneInfo(alert.zone)
                                alerts[alert.name] = alert
                        except (ValueError, KeyError, TypeError, RecursionError):
                            continue
            except FileNotFoundError:
                return
            except OSError as error:
                raise unreadable(self.path, error) from error
            self._hold(alerts.values(), acknowledged)
        if newer:
            cause = tr("A newer Hailscope saved this file.")
            raise HailscopeError(cause, tr("Upgrade Hailscope to see all of its alerts."), file=self.path)

    def add(self, *alerts: Alert) -> None:
        """One with a known name replaces the old. They are held even if the file cannot be written, which is raised."""
        if alerts:
            try:
                self._append([{"event": "alert", "name": each.name, "alert": to_plain(each)} for each in alerts])
            finally:
                self._hold(alerts, {})

    def acknowledge(self, *alerts: Alert) -> None:
        """In memory, at once. `record_acknowledged` must follow, on a thread that can wait."""
        self._hold((), {alert.name: datetime.now(UTC) for alert in alerts})

    def record_acknowledged(self, *alerts: Alert) -> None:
        times = ((alert.name, self.acknowledged.get(alert.name, datetime.now(UTC))) for alert in alerts)
        self._append([{"event": "acknowledged", "name": name, "at": to_plain(time)} for name, time in times])

    def _hold(self, alerts: Iterable[Alert], acknowledged: dict[str, datetime]) -> None:
        with self._memory:
            held = {alert.name: alert for alert in (*self.alerts, *alerts)}
            acknowledged = {**acknowledged, **self.acknowledged}
            for name in list(held)[:-MOST_HELD]:
                if name in acknowledged or not self._attended:
                    del held[name]
            self.alerts = tuple(held.values())
            self.acknowledged = {name: time for name, time in acknowledged.items() if name in held}

    def _append(self, events: list[dict[str, Any]]) -> None:
        lines = (json.dumps({"format": KIND, "version": VERSION, **event}, ensure_ascii=False) for event in events)
        content = "".join(f"{line}\n" for line in lines).encode(errors="backslashreplace")
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with self._disk, self.path.open("a+b") as file:
                if file.seek(0, os.SEEK_END):
                    file.seek(-1, os.SEEK_END)
                    # A torn last line must not swallow the next one.
                    content = content if file.read(1) == b"\n" else b"\n" + content
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise HailscopeError(
                tr("The alert log could not be written ({reason}).", reason=error.strerror or error),
                tr("Alerts still come, but will not outlast this run. Check the folder's permissions and free space."),
                file=self.path,
            ) from error
