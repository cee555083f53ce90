"""The lines that say what made a picture or a report."""

from hailscope.analysis.result import Analysis
from hailscope.analysis.settings import BUILT_IN, Settings
from hailscope.base.clock import clock_text
from hailscope.base.i18n import tr
from hailscope.export.text import levels_text, profile_text


def provenance(analysis: Analysis, zone: str) -> tuple[str, str]:
    """The radar and time; then the levels and settings."""
    info = analysis.volume
    flags = ((info.simulated, tr("SIMULATED")), (not info.complete, tr("INCOMPLETE")))
    names = dict.fromkeys(filter(None, (info.site.code, info.site.name)))
    title = "  ".join([*names, clock_text(info.time, zone, seconds=True), *(text for raised, text in flags if raised)])
    parts = [levels_text(analysis.levels), settings_text(analysis.settings)]
    if analysis.c_band_corrected:
        parts.append(tr("C-band correction on"))
    return title, " · ".join(parts)


def settings_text(settings: Settings) -> str:
    text = profile_text(settings)
    if settings == BUILT_IN.get(settings.name):
        return text
    base, changed = min(
        ((name, _differences(settings, base)) for name, base in BUILT_IN.items()), key=lambda pair: len(pair[1])
    )
    return f"{text} ({', '.join([base, *changed[:4], *['…'] * (len(changed) > 4)])})"


def _differences(settings: Settings, base: Settings) -> list[str]:
    return [
        f"{parameter.name}={value}"
        for name, section in settings.sections().items()
        for parameter in section.parameters()
        if (value := getattr(section, parameter.name)) != getattr(getattr(base, name), parameter.name)
    ]
