"""Skill against the area limit, and the performance diagram (Roebber 2009), as PNG pictures."""

import io
import logging
from typing import Any

import numpy as np

from hailscope.base.i18n import current_language, tr, using_language
from hailscope.study.skill.calibrate import Calibration
from hailscope.study.skill.fitting import LARGEST_LIMIT_KM2, Sweep, sweep
from hailscope.study.skill.wording import skill_titles

SIZE_IN, DOTS_PER_INCH = (5.6, 4.3), 170
BLUE, ORANGE, GREEN, GREY = "#0072b2", "#d55e00", "#009e73", "#777777"
_CHINESE_FONTS = ("Microsoft YaHei", "SimHei", "PingFang", "Noto Sans CJK", "Source Han Sans", "WenQuanYi", "SimSun")
_MARKERS = {
    "posh_alone": ("s", ORANGE, 8),
    "before": ("^", GREY, 8),
    "fitted": ("o", BLUE, 14),
    "held_out": ("*", GREEN, 12),
}


def pictures(result: Calibration) -> dict[str, bytes]:
    """By file name. They are in English on a machine with no Chinese font."""
    import matplotlib
    from matplotlib.figure import Figure

    chinese = _chinese_fonts() if current_language() == "zh" else []
    cases = result.table.cases
    swept = sweep(result.rule.areas_km2(cases), cases.severe, 0, LARGEST_LIMIT_KM2)
    style: Any = {"font.family": ["DejaVu Sans", *chinese[:1]], "font.size": 10}
    made = {}
    with matplotlib.rc_context(style), using_language("zh" if chinese else "en"):
        for name, draw in (("skill.png", _skill), ("performance.png", _performance)):
            figure, data = Figure(SIZE_IN, DOTS_PER_INCH, layout="constrained"), io.BytesIO()
            axes = figure.subplots()
            draw(axes, result, swept)
            if result.table.simulated:
                axes.set_title(tr("{title} (simulated)", title=axes.get_title()))
            figure.legend(loc="outside lower center", ncols=3 if draw is _skill else 2, frameon=False, fontsize=9)
            figure.savefig(data, format="png")
            made[name] = data.getvalue()
    return made


def _chinese_fonts() -> list[str]:
    from matplotlib import font_manager

    # It remarks on every font whose weight is not just the one asked for.
    logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
    names = sorted({font.name for font in font_manager.fontManager.ttflist})
    return [name for wanted in _CHINESE_FONTS for name in names if name.startswith(wanted)]


def _ratios(result: Calibration, swept: Sweep) -> tuple[Any, Any]:
    """POD and FAR. There is no FAR where nothing is forecast."""
    with np.errstate(invalid="ignore"):
        return swept.hits / result.table.cases.severe.sum(), swept.false_alarms / (swept.hits + swept.false_alarms)


def _skill(axes: Any, result: Calibration, swept: Sweep) -> None:
    cut, area = result.cut, result.settings.area
    right = min(swept.edges[-1] * 1.08, max(4 * cut.high, 200))
    limits = np.append(swept.edges, max(right, swept.edges[-1]))
    pod, far = _ratios(result, swept)
    axes.axvspan(cut.low, cut.high, color=BLUE, alpha=0.15, linewidth=0, label=tr("Best interval"))
    axes.axvline(cut.middle, color="black", linewidth=1, label=f"{area.limit_km2:g} km²")
    for values, name, colour, dashes in (
        (swept.csi, "CSI", BLUE, "-"),
        (pod, "POD", GREEN, "--"),
        (far, "FAR", ORANGE, ":"),
    ):
        axes.stairs(values, limits, baseline=None, color=colour, linestyle=dashes, linewidth=2, label=name)
    axes.set(xlim=(0, right), ylim=(-0.03, 1.03), title=tr("Skill against the area limit"))
    axes.set_xlabel(tr("Limit on the area of {dbz:g} dBZ or more at −20 °C (km²)", dbz=area.threshold_dbz))
    axes.grid(alpha=0.25)


def _performance(axes: Any, result: Calibration, swept: Sweep) -> None:
    success, detection = np.meshgrid(*[np.linspace(0.005, 1, 200)] * 2)
    levels = np.arange(1, 10) / 10
    lines = axes.contour(
        success, detection, 1 / (1 / success + 1 / detection - 1), levels, colors="#bbbbbb", linewidths=0.7
    )
    # Along the diagonal, where a line of CSI c crosses at 2c / (1 + c).
    axes.clabel(lines, fmt="%.1f", fontsize=8, colors=GREY, manual=[(2 * c / (1 + c),) * 2 for c in levels])
    for bias in (0.25, 0.5, 2, 4):
        axes.plot([0, min(1, 1 / bias)], [0, min(1, bias)], color="#cccccc", linestyle="--", linewidth=0.7)
    pod, far = _ratios(result, swept)
    axes.plot(1 - far, pod, ".-", color=BLUE, linewidth=1, markersize=4, label=tr("Every area limit"))
    for key, title in skill_titles(result).items():
        if (counts := result.skill[key]) and counts.far is not None and counts.pod is not None:
            shape, colour, size = _MARKERS[key]
            look = {"markerfacecolor": "none"} if key == "fitted" else {}
            axes.plot(1 - counts.far, counts.pod, shape, color=colour, markersize=size, label=title, **look)
    axes.set(xlim=(0, 1.05), ylim=(0, 1.06), title=tr("Performance diagram"), ylabel="POD")
    axes.set_xlabel(tr("Success ratio, 1 − FAR (curves: CSI; dashes: bias)"))
