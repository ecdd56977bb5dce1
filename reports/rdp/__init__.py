"""The round's report (RdP), rendered from a frozen evaluation alone."""

from reports.rdp.cover import Cover, Material
from reports.rdp.render import render_rdp, render_standalone

__all__ = ["Cover", "Material", "render_rdp", "render_standalone"]
