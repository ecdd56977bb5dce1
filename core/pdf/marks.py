"""A part's links to other parts, encoded as addresses that `binding` resolves."""

from dataclasses import dataclass
from urllib.parse import quote, unquote

SCHEME = "part:"
FOOTER = "footer"
"""The anchor of the blank in the footer, where "Page n of N" goes."""


@dataclass(frozen=True, slots=True)
class Mark:
    """A link to an anchor. With a `size`, it is also a blank for that anchor's page number."""

    anchor: str
    size: float = 0
    rise: float = 0
    """From the foot of the link to the baseline. Like `size`, it is in points."""
    colour: tuple[float, ...] = ()

    @property
    def address(self) -> str:
        figures = (f"{figure:.3f}" for figure in (self.size, self.rise, *self.colour))
        return SCHEME + ",".join((quote(self.anchor), *figures))

    @classmethod
    def at(cls, address: str) -> "Mark | None":
        if not address.startswith(SCHEME):
            return None
        anchor, *figures = address.removeprefix(SCHEME).split(",")
        size, rise, *colour = map(float, figures)
        return cls(unquote(anchor), size, rise, tuple(colour))
