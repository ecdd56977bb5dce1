"""A small SVG writer.

Looks are set by attributes, which the pages' content security policy allows. Shapes of one
colour share a path, because each node is costly to lay out in a PDF.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field

from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe

INK = "#15262d"
MUTED = "#52646b"
GRID = "#dce3e4"
BAR = "#5b969b"
BAND = "#e5f3f1"
WARNING = "#9c6500"
ACTION = "#a8241c"
HIGHLIGHT = "#1a5fd0"
FONT_SIZE = 10
CHARACTER_WIDTH = 0.64 * FONT_SIZE


@dataclass(frozen=True, slots=True)
class Scale:
    """Maps figures from `low` to `high` onto coordinates from `start` to `end`."""

    low: float
    high: float
    start: float
    end: float

    def __call__(self, x: float) -> float:
        return self.start + (x - self.low) / (self.high - self.low) * (self.end - self.start)


def horizontal(y: float, left: float, right: float) -> str:
    return f"M{left:.1f} {y:.1f}H{right:.1f}"


def vertical(x: float, top: float, bottom: float) -> str:
    return f"M{x:.1f} {top:.1f}V{bottom:.1f}"


def bar(left: float, right: float, base: float, end: float, tip: float = 0) -> str:
    """A bar from `base` to `end`, which comes to a point `tip` further on if that is not 0."""
    cap = f"L{(left + right) / 2:.2f} {end + tip:.1f} " if tip else "L"
    return f"M{left:.2f} {base:.1f}V{end:.1f}{cap}{right:.2f} {end:.1f}V{base:.1f}Z"


@dataclass(slots=True)
class Drawing:
    width: int
    height: int
    _nodes: list[str] = field(default_factory=list)

    def fill(self, shapes: Iterable[str], colour: str) -> None:
        if path := "".join(shapes):
            self._nodes.append(f'<path d="{path}" fill="{colour}"/>')

    def stroke(self, lines: Iterable[str], colour: str, *, dashed: bool = False) -> None:
        dashes = ' stroke-dasharray="4 3"' if dashed else ""
        if path := "".join(lines):
            self._nodes.append(
                f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="0.8"{dashes}/>'
            )

    def text(
        self,
        text: str,
        x: float,
        y: float,
        *,
        anchor: str = "middle",
        colour: str = MUTED,
        upright: bool = False,
    ) -> None:
        """Write on the baseline `y`. Upright text reads from bottom to top."""
        turn = f' transform="rotate(-90 {x:.1f} {y:.1f})"' if upright else ""
        self._nodes.append(
            f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" fill="{colour}"{turn}>'
            f"{escape(text)}</text>"
        )

    def caption(self, text: str, x: float, y: float, colour: str) -> None:
        """Write over `x`, inwards if that is near an edge."""
        anchor = "start" if x < self.width * 0.2 else "end" if x > self.width * 0.8 else "middle"
        self.text(text, x, y, anchor=anchor, colour=colour)

    def svg(self, name: str) -> SafeString:
        """The finished image, with `name` as its accessible name."""
        return mark_safe(
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {self.width} {self.height}" '
            f'role="img" aria-label="{escape(name)}" font-size="{FONT_SIZE}" '
            f'font-family="Inter, sans-serif">{"".join(self._nodes)}</svg>'
        )
