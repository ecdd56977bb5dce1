"""What a file may call a round's parameters, columns, options and units, in any language."""

import re
import unicodedata
from collections import defaultdict

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext as _

from core.errors import BadInput
from core.tables import fold
from results.rows import Column, Line, lines_of
from schemes.models import Round

_HEADINGS = {
    "round": ("round", "ciclo"),
    "material": ("material", "test material", "materiale", "materiale di prova"),
    "parameter": ("parameter", "parametro"),
    "unit": ("unit", "units", "unità", "unita", "unità di misura"),
    "digits": ("digits", "cifre"),
    "replicate": ("replicate", "replica"),
    "value": ("value", "result", "valore", "risultato"),
    "uncertainty": ("u", "uncertainty", "expanded uncertainty", "incertezza", "incertezza estesa"),
    "coverage_factor": ("k", "coverage factor", "fattore di copertura"),
    "method": ("method", "metodo"),
    "technique": ("technique", "tecnica"),
    "remark": ("remark", "remarks", "notes", "note", "osservazioni", "osservazioni parametro"),
}
_UNIT_SPELLINGS = str.maketrans("º˚−", "°°-", "^()[]·⋅*")


def same_unit(text: str, unit: str) -> bool:
    """Spelling may differ, as in KG/M3 for kg/m³. Nothing is converted, and MPa is not mPa."""
    given, asked = (
        "".join(unicodedata.normalize("NFKC", u.translate(_UNIT_SPELLINGS)).split()).strip("-—")
        for u in (text, unit)
    )
    if {given[:1], asked[:1]} == {"m", "M"} and given[1:] == asked[1:]:
        return False
    return given.casefold() == asked.casefold()


def _letters(heading: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFKD", heading).casefold() if c.isalnum())


class Names:
    def __init__(self, round_: Round) -> None:
        self.lines = lines_of(round_)
        self._headings = {name: key for key, names in _HEADINGS.items() for name in names}
        for n in range(1, round_.replicates + 1):
            for name in (*_HEADINGS["value"], *_HEADINGS["replicate"]):
                self._headings[f"{name} {n}"] = "value" if n == 1 else f"value_{n}"
        self._options: dict[tuple[int, str], str] = {}
        for language, _name in settings.LANGUAGES:
            with translation.override(language):
                self._learn(lines_of(round_))
        self._keys = {_letters(name): key for name, key in self._headings.items()}
        self._named: dict[str, list[Line]] = defaultdict(list)
        for line in self.lines:
            parameter = line.parameter
            for name in {*map(fold, (line.key, parameter.key, parameter.name, parameter.name_it))}:
                self._named[name].append(line)

    def _learn(self, lines: list[Line]) -> None:
        for line in lines:
            for column in line.columns:
                self._headings.setdefault(fold(column.label), column.key)
                for option in column.options:
                    self._options[option.pk, f"{column.key} {fold(option.label)}"] = option.text

    @property
    def headings(self) -> list[str]:
        """As `read_table` spells them."""
        return sorted({re.sub(r"[ _-]+", "_", name) for name in self._headings})

    def column(self, heading: str) -> str | None:
        """The key of the column with this heading."""
        return self._keys.get(_letters(heading))

    def option(self, column: Column, text: str) -> str:
        """The grid's spelling of a drop-down's entry. Any other text is left for validation."""
        if option := column.option(text):
            return option.text
        found = (self._options.get((o.pk, f"{column.key} {fold(text)}")) for o in column.options)
        return next(filter(None, found), text)

    def matching(self, name: str, material: str) -> list[Line]:
        def is_meant(line: Line) -> bool:
            item = line.parameter.item
            return fold(material) in map(fold, ("", item.key, item.name, item.name_it))

        return list(filter(is_meant, self._named.get(fold(name), [])))

    def line(self, name: str, material: str) -> Line:
        found = self.matching(name, material)
        if len(found) == 1:
            return found[0]
        if found:
            message = _(
                "“%(key)s” names more than one row of the grid. "
                "Add a column “Material”, or write one of: %(keys)s."
            )
        elif fold(name) in self._named:
            message = _("This round has no parameter “%(key)s” in the material “%(material)s”.")
        else:
            message = _("This round has no parameter “%(key)s”.")
        keys = ", ".join(line.key for line in found)
        raise BadInput(message % {"key": name[:80], "material": material[:80], "keys": keys})
