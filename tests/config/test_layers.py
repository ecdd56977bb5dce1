"""Import-linter sees Python's imports. These are the links between apps that it cannot see."""

import re
import tomllib
from pathlib import Path

from django.template import engines

ROOT = Path(__file__).parents[2]
CONTRACTS = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["importlinter"]
HEIGHT = {
    app: -depth
    for depth, layer in enumerate(CONTRACTS["contracts"][0]["layers"])
    for app in layer.split(" | ")
}
OWNERS = {"parts": "core", "pdf": "schemes", "mail": "core"}
"""Any other folder of templates is its namesake app's, or else the portal's."""


def test_a_template_loads_no_tags_of_a_later_app():
    libraries = engines["django"].engine.libraries
    links = set()
    for path in (ROOT / "templates").rglob("*.*"):
        folder = path.relative_to(ROOT / "templates").parts[0]
        owner = folder if folder in HEIGHT else OWNERS.get(folder, "config")
        for names in re.findall(r"{% load (.*?) %}", path.read_text()):
            links |= {(owner, libraries[name].partition(".")[0]) for name in names.split()}
    assert ("config", "schemes") in links
    assert [(one, used) for one, used in links if HEIGHT.get(used, -99) > HEIGHT[one]] == []
