"""A past round's results table, read against a material of the catalogue."""

from collections import defaultdict
from dataclasses import replace

from django.utils.translation import gettext as _

from core.errors import BadInput
from core.tables import Row, Table, fold, read_table
from evaluation.runs.files import RESULT_COLUMNS, Draft, RoundReader, read_rows
from evaluation.runs.frozen import RoundInputs, StatementInput
from ptstats import Settings, StatementKind
from schemes.models import Material, Method, Parameter, Technique


def read_past_round(
    data: bytes, *, file: str, material: Material, settings: Settings
) -> tuple[RoundInputs, Table]:
    """The parameters that have results, under their catalogue keys; and the table as read."""
    reader = _CatalogueReader(material)
    table = read_rows(read_table(data, file=file, **RESULT_COLUMNS), reader.add_result)
    parameters = tuple(
        replace(draft.freeze(), key=one.key, reference_method=one.reference_method.designation)
        for one in reader.parameters
        if (draft := reader.drafts[one.key]).results
    )
    return RoundInputs(settings=settings, parameters=parameters), table


class _CatalogueReader(RoundReader):
    """The catalogue stands in for the command's parameters table."""

    def __init__(self, material: Material) -> None:
        super().__init__()
        self.material = material
        self.parameters = material.parameters.select_related("reference_method").prefetch_related(
            "statements__method"
        )
        methods = {fold(method.designation): method.designation for method in Method.objects.all()}
        techniques = {
            fold(name): technique.name
            for technique in Technique.objects.all()
            for name in (technique.name_it, technique.name)
            if name
        }
        self._met = {"method": {"", *methods}, "technique": {"", *techniques}}
        self._keys: dict[str, set[str]] = defaultdict(set)
        for parameter in self.parameters:
            self.drafts[parameter.key] = _draft(parameter, methods, techniques)
            for name in (parameter.name, parameter.name_it):
                self._keys[fold(name)].add(parameter.key)
        self._keys.update({fold(key): {key} for key in self.drafts})

    def add_result(self, row: Row) -> None:
        super().add_result(row)
        for column, met in self._met.items():
            if fold(row[column]) not in met:
                met.add(fold(row[column]))
                cause = _("“%(name)s” is not in the catalogue, and will be listed apart.")
                row.warn(column, cause % {"name": row[column][:80]})

    def known(self, name: str) -> Draft:
        keys = sorted(self._keys.get(fold(name), ()))
        if len(keys) == 1:
            return self.drafts[keys[0]]
        if keys:
            message = _("“%(name)s” names more than one parameter. Write one of: %(keys)s.")
        else:
            message = _("The catalogue has no parameter “%(name)s” for %(material)s.")
        details = {"name": name[:80], "material": self.material, "keys": ", ".join(keys)}
        raise BadInput(message % details)


def _draft(parameter: Parameter, methods: dict[str, str], techniques: dict[str, str]) -> Draft:
    return Draft(
        parameter.local.name,
        properties={
            "unit": parameter.unit,
            "decimals": parameter.decimals,
            "significant_figures": parameter.significant_figures,
            "compositional": parameter.compositional,
        },
        statements=[
            StatementInput(
                text=statement.text,
                kind=StatementKind(statement.kind),
                method=statement.method.designation if statement.method else "",
                source=statement.source,
            )
            for statement in parameter.statements.all()
        ],
        methods=methods,
        techniques=techniques,
    )
