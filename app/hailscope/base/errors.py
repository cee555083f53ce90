"""The one kind of failure that users are meant to read."""

from pathlib import Path


class HailscopeError(Exception):
    """A refusal: the file (if any), the cause and the remedy, already translated."""

    def __init__(self, cause: str, remedy: str = "", *, file: str | Path | None = None) -> None:
        super().__init__(cause, remedy)
        self.cause = cause
        self.remedy = remedy
        self.file = None if file is None else str(file)

    def __str__(self) -> str:
        text = f"{self.cause} {self.remedy}".strip()
        return f"{self.file}: {text}" if self.file else text
