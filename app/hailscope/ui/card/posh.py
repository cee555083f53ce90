"""How POSH came about: the cell's reflectivity profile against the two levels, each layer's share of SHI, and WT."""

import pyqtgraph as pg

from hailscope.analysis.result import CellReport
from hailscope.analysis.rows import hail_texts
from hailscope.base.i18n import tr
from hailscope.ui import theme
from hailscope.ui.card.chart import Chart, add_levels
from hailscope.viewer.viewer import Viewer


class Page(Chart):
    def __init__(self, viewer: Viewer) -> None:
        super().__init__(viewer)
        self._profile = self.add_plot(0, 0, left=tr("km MSL"), bottom="dBZ")
        self._shares = self.add_plot(0, 1, bottom=tr("Share of SHI %"))
        self._shares.hideAxis("left")
        self._shares.setYLink(self._profile)
        self._profile.setXRange(30, 75)

    def draw(self) -> None:
        analysis, report = self.viewer.desk.analysis, self.viewer.selected
        if analysis is None or not isinstance(report, CellReport):
            return
        hail, antenna_m = report.hail, analysis.volume.site.antenna_m
        if hail is None or analysis.levels is None or antenna_m is None:
            self.caption.setText(" ".join(report.notes) or tr("The hail index is unknown."))
            return
        antenna = antenna_m / 1000
        heights, dbz = zip(*sorted((c.height_arl_km + antenna, c.max_dbz) for c in report.cell.components), strict=True)
        self._profile.plot(
            dbz, heights, pen=pg.mkPen(theme.TEXT, width=2), symbol="o", symbolSize=6, symbolBrush=theme.TEXT
        )
        self._profile.setYRange(0, max(heights[-1] + 2, analysis.levels.h20_msl_km + 2), padding=0)
        layers = [layer for layer in hail.layers if layer.shi > 0]
        shares = [100 * layer.shi / hail.shi for layer in layers]
        if layers:
            bottoms, tops = (
                [getattr(layer, end) + antenna for layer in layers] for end in ("bottom_arl_km", "top_arl_km")
            )
            self._shares.addItem(
                pg.BarGraphItem(x0=0, width=shares, y0=bottoms, y1=tops, brush="#ffa24d", pen=theme.PANEL)
            )
        self._shares.setXRange(0, max(shares, default=100))
        add_levels(self._profile, analysis.levels, named=False)
        add_levels(self._shares, analysis.levels)
        self.caption.setText(
            tr(
                "SHI {shi:.0f} against WT {wt:.0f} J/m/s gives POSH {posh} %. POH {poh} %, MEHS {mehs_mm} mm.",
                shi=hail.shi,
                wt=hail.warning_threshold,
                **hail_texts(hail),
            )
        )
