"""Translation of everything that users read. English is the source; other languages are gettext catalogues."""

import locale
import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache

from hailscope.base.resources import resource_path

LANGUAGES = {"en": "English", "zh": "简体中文"}

_process_language = "en"
_local_language: ContextVar[str | None] = ContextVar("language", default=None)


def tr(text: str, /, **values: object) -> str:
    """Translate a literal and fill in its ``{named}`` places. Call it where the text is used, never at import."""
    translated = catalogue(current_language()).get(text, text)
    return translated.format(**values) if values else translated


def mark(text: str, /) -> str:
    """Flag a literal in a module-level table for the catalogue; pass it to `tr` when it is shown."""
    return text


def current_language() -> str:
    return _local_language.get() or _process_language


def set_language(language: str) -> None:
    global _process_language
    _process_language = language


@contextmanager
def using_language(language: str) -> Iterator[None]:
    """Speak another language within a block, on this thread only."""
    token = _local_language.set(language)
    try:
        yield
    finally:
        _local_language.reset(token)


def system_language() -> str:
    """The language of the desktop, or English when we do not have it."""
    names = [os.environ.get(name) for name in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")]
    name = next(filter(None, names), None) or locale.getlocale()[0] or ""
    # Windows names its locales in English: "Chinese (Simplified)_China".
    return "zh" if name.lower().startswith(("zh", "chinese")) else "en"


@cache
def catalogue(language: str) -> dict[str, str]:
    """Every translated text of a language, by its English source."""
    if language == "en":
        return {}
    import polib

    files = sorted(resource_path("translations", language).glob("*.po"))
    return {entry.msgid: entry.msgstr for file in files for entry in polib.pofile(str(file)) if entry.msgstr}
