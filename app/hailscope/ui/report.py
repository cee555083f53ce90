"""One storm on one A4 page, for the duty log."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QRect, Qt
from PySide6.QtGui import QColor, QImage, QPageLayout, QPageSize, QPainter, QPdfWriter

from hailscope import __version__
from hailscope.analysis.checklist import ITEMS
from hailscope.analysis.result import Analysis, CellReport
from hailscope.analysis.rows import COLUMNS, UNKNOWN, Row, verdict_text
from hailscope.base.clock import clock_text
from hailscope.base.i18n import tr
from hailscope.base.storage import write_atomically
from hailscope.case.timeline import Timeline
from hailscope.export.provenance import provenance
from hailscope.hail.area_rule import Verdict
from hailscope.maps.place import place_text
from hailscope.radar.geometry import to_lat_lon, to_polar
from hailscope.ui import theme
from hailscope.ui.card.checklist import LOOKS

_INK, _GREY = QColor("black"), QColor("#555555")
_WRAPPED = Qt.AlignmentFlag.AlignLeft | Qt.TextFlag.TextWordWrap


def write_report(
    path: Path, analysis: Analysis, report: CellReport, timeline: Timeline, picture: QImage, *, zone: str, notes: str
) -> None:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF(15, 14, 15, 12), QPageLayout.Unit.Millimeter)
    writer.setResolution(120)
    title, details = provenance(analysis, zone)
    writer.setTitle(f"{report.id} {title}")
    writer.setCreator(f"Hailscope {__version__}")
    with QPainter(writer) as painter:
        page = _Page(painter, writer.width(), writer.height() - 44)
        page.text(tr("Storm report: cell {id}", id=report.id), 24, bold=True)
        page.text(title, 16, bold=True)
        page.text(details, 13, _GREY)
        colour = theme.SEVERE if report.verdict is Verdict.SEVERE else _INK
        page.text(verdict_text(report, analysis), 20, colour, bold=True)
        page.image(picture)
        top = page.y
        page.table(_figures(analysis, report, timeline, zone), 0, 0.44)
        bottom, page.y = page.y, top
        evidence = [(f"{LOOKS[each.state].sign} {tr(ITEMS[key])}", each.text) for key, each in report.evidence.items()]
        page.table([*evidence, (tr("● present  ○ absent  ? unknown"), "")], 0.46, 1)
        page.y = max(page.y, bottom) + 8
        page.text("\n".join(dict.fromkeys([*report.notes, *analysis.warnings])), 13)
        page.text(tr("Notes: {notes}", notes=notes), 14)
        page.y, page.bottom = page.bottom + 4, writer.height()
        limits = tr("The area rule (Zhou et al. 2015) rests on eight cases. This is not a certified warning system.")
        page.text(f"{limits}\nHailscope {__version__}, {Path(analysis.volume.name).name}", 12, _GREY)
    write_atomically(path, bytes(buffer.data().data()))


def _figures(analysis: Analysis, report: CellReport, timeline: Timeline, zone: str) -> list[tuple[str, str]]:
    site, row = analysis.volume.site, Row(report, analysis)
    figures = [(column.title(analysis.settings), column.entry(row).text) for column in COLUMNS[1:-1]]
    if site.lat is not None and site.lon is not None:
        figures.insert(0, (tr("Position"), place_text(*to_lat_lon(site.lat, site.lon, report.x_km, report.y_km))))
    motion = UNKNOWN
    if report.u_ms is not None and report.v_ms is not None:
        towards, speed = to_polar(report.u_ms, report.v_ms)
        motion = tr("from {direction:03.0f}°, {speed:.0f} m/s", direction=(towards + 180) % 360, speed=speed)
    high, severe = (clock_text(time, zone, date=False) if time else UNKNOWN for time in timeline.first_met(report.key))
    first_high = tr("First POSH ≥ {limit}", limit=analysis.settings.area.posh_limit)
    return [*figures, (tr("Motion"), motion), (first_high, high), (tr("First met the rule"), severe)]


class _Page:
    """Writes downward. Text that would run off the page is set smaller."""

    def __init__(self, painter: QPainter, width: int, bottom: int) -> None:
        self._painter, self._width = painter, width
        self.y, self.bottom = 0, bottom

    def text(self, text: str, pixels: int, colour: QColor = _INK, *, bold: bool = False) -> None:
        box = QRect(0, self.y, self._width, max(self.bottom - self.y, 1))
        for size in range(pixels, 6, -1):
            self._painter.setFont(theme.font(size, bold=bold))
            if self._painter.boundingRect(box, _WRAPPED, text).height() <= box.height():
                break
        self._painter.setPen(colour)
        self.y += self._painter.drawText(box, _WRAPPED, text).height() + 6

    def image(self, image: QImage) -> None:
        height = image.height() * self._width // image.width()
        self._painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
        self._painter.drawImage(QRect(0, self.y, self._width, height), image)
        self.y += height + 10

    def table(self, rows: Sequence[tuple[str, str]], left_share: float, right_share: float) -> None:
        self._painter.setFont(theme.font(13))
        left, right = round(left_share * self._width), round(right_share * self._width)
        middle = (
            left + max(self._painter.fontMetrics().horizontalAdvance(name) * bool(value) for name, value in rows) + 14
        )
        for name, value in rows:
            self._painter.setPen(_GREY)
            self._painter.drawText(QRect(left, self.y, right - left, 40), _WRAPPED, name)
            self._painter.setPen(_INK)
            self.y += (
                max(self._painter.drawText(QRect(middle, self.y, right - middle, 60), _WRAPPED, value).height(), 18) + 2
            )
