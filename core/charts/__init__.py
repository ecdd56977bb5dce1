"""Charts as SVG, the same in pages and in PDFs. Texts follow the active language."""

from core.charts.distribution import distribution_chart
from core.charts.scores import score_chart

__all__ = ["distribution_chart", "score_chart"]
