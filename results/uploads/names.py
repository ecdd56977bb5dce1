"""What a file may call a round's parameters, columns, options and units, in any language."""

from collections import defaultdict

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext as _

from core.errors import BadInput
from core.tables import fold
from results.columns import Column
from results.rows import GridParameter, lines_of
from schemes.models import Round

# Besides those that `core.tables` knows, and the grid's own labels.
_HEADINGS = {
    "round": ("ciclo",),
    "material": ("test material", "materiale di prova"),
    "digits": ("cifre",),
    "replicate": ("replica",),
    "value": ("result",),
    "uncertainty": ("u",),
    "coverage_factor": ("k", "fattore k", "fattore di copertura"),
    "remark": ("notes", "osservazioni parametro"),
}
_NUMBERED = ("value", "result", "replicate", "valore", "risultato", "replica")


class Names:
    def __init__(self, round_: Round) -> None:
        self.lines = lines_of(round_)
        self.labels = {
            "round": _("Round"),
            "material": _("Material"),
            "parameter": _("Parameter"),
            "unit": _("Unit"),
            "digits": _("Digits"),
            "replicate": _("Replicate"),
            **{column.key: column.label for line in self.lines for column in line.columns},
        }
        self.aliases = {key: [*_HEADINGS.get(key, ())] for key in self.labels}
        for n in range(1, round_.replicates + 1):
            key = "value" if n == 1 else f"value_{n}"
            self.aliases.setdefault(key, []).extend(
                f"{name}{space}{n}" for name in _NUMBERED for space in ("", " ")
            )
        self._options: dict[tuple[int, str], str] = {}
        for language, _name in settings.LANGUAGES:
            with translation.override(language):
                self._learn(lines_of(round_))
        self._named: dict[str, list[GridParameter]] = defaultdict(list)
        for line in self.lines:
            parameter = line.parameter
            for name in {*map(fold, (line.key, parameter.key, parameter.name, parameter.name_it))}:
                self._named[name].append(line)

    def _learn(self, lines: list[GridParameter]) -> None:
        for line in lines:
            for column in line.columns:
                self.aliases[column.key].append(column.label)
                for option in column.options:
                    self._options[option.pk, f"{column.key} {fold(option.label)}"] = option.text

    def option(self, column: Column, text: str) -> str:
        """The grid's spelling of a drop-down's entry. Any other text is left for validation."""
        if option := column.option(text):
            return option.text
        found = (self._options.get((o.pk, f"{column.key} {fold(text)}")) for o in column.options)
        return next(filter(None, found), text)

    def matching(self, name: str, material: str) -> list[GridParameter]:
        def is_meant(line: GridParameter) -> bool:
            item = line.parameter.item
            return fold(material) in map(fold, ("", item.key, item.name, item.name_it))

        return list(filter(is_meant, self._named.get(fold(name), [])))

    def line(self, name: str, material: str) -> GridParameter:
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
