"""Certificates as a table, with one row for each cylinder and parameter."""

from collections import defaultdict
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from core.numbers import format_value, read_decimal
from core.tables import Problem, Row, TableError, fold, read_table
from enrolment.models import Enrolment
from results.certificates import FIGURES, Figures, awaiting_cylinder, faults_in, is_unusual
from results.composition import Total, totals_of
from results.models import Cylinder
from schemes.models import Round, RoundParameter

REQUIRED = ("serial", "parameter", *FIGURES)
OPTIONAL = ("certificate", "code")
TEXT_FIELDS = {"serial": "serial", "certificate": "certificate_number"}


@dataclass
class Listed:
    """What the table says of one cylinder, which has no `pk` if it is new. Nothing is stored."""

    cylinder: Cylinder
    values: dict[RoundParameter, Figures] = field(default_factory=dict)
    enrolment: Enrolment | None = None
    stated: dict[str, str] = field(default_factory=dict)  # the optional columns, as first given
    rows: dict[RoundParameter, int] = field(default_factory=dict)

    @property
    def totals(self) -> list[Total]:
        return totals_of((parameter, line[0]) for parameter, line in self.values.items())


def read_cylinders(round_: Round, data: bytes, file: str) -> tuple[list[Listed], list[Problem]]:
    """The cylinders and the warnings, or `TableError` with every bad row."""
    table = read_table(data, file=file, required=REQUIRED, optional=OPTIONAL)
    reader = _Reader(round_)
    for row in table.rows:
        reader.add(row)
    table.check()
    if not table.rows:
        raise TableError([Problem(file, _("The table has no rows under its header."))])
    return list(reader.listed.values()), table.warnings


class _Reader:
    def __init__(self, round_: Round) -> None:
        self.listed: dict[tuple[int, str], Listed] = {}
        self._named: dict[str, set[RoundParameter]] = defaultdict(set)
        for parameter in round_.parameters.select_related("item"):
            for name in (parameter.full_key, parameter.key, parameter.name, parameter.name_it):
                self._named[fold(name)].add(parameter)
        known = Cylinder.objects.of_round(round_).select_related("item", "enrolment")
        self._known = {(cylinder.item_id, fold(cylinder.serial)): cylinder for cylinder in known}
        self._waiting = {(item.pk, fold(e.code)): e for item, e in awaiting_cylinder(round_)}

    def add(self, row: Row) -> None:
        serial = row.read("serial", str, required=True)
        parameter = self._parameter(row)
        figures = _figures(row, parameter)
        _check_lengths(row)
        if not (serial and parameter):
            return
        key = (parameter.item_id, fold(serial))
        cylinder = self._known.get(key) or Cylinder(item=parameter.item, serial=serial)
        listed = self.listed.setdefault(key, Listed(cylinder))
        if (first := listed.rows.setdefault(parameter, row.number)) != row.number:
            message = _("Row %(row)s already gives this parameter for this cylinder.")
            row.reject("parameter", message % {"row": first})
        if figures:
            listed.values[parameter] = figures
        if _states(row, listed, "certificate"):
            listed.cylinder.certificate_number = row["certificate"]
        if _states(row, listed, "code"):
            self._assign(row, listed)

    def _parameter(self, row: Row) -> RoundParameter | None:
        if (name := row.read("parameter", str, required=True)) is None:
            return None
        found = self._named.get(fold(name), set())
        if len(found) == 1:
            return next(iter(found))
        message = _("This round has no parameter “%(key)s”.")
        if found:
            message = _("“%(key)s” is in more than one material. Write one of: %(keys)s.")
        keys = ", ".join(sorted(parameter.full_key for parameter in found))
        row.reject("parameter", message % {"key": name[:80], "keys": keys})
        return None

    def _assign(self, row: Row, listed: Listed) -> None:
        cylinder, code = listed.cylinder, row["code"]
        if cylinder.enrolment:
            if fold(cylinder.enrolment.code) != fold(code):
                message = _("Cylinder %(serial)s is already assigned.")
                row.reject("code", message % {"serial": cylinder})
            return
        listed.enrolment = self._waiting.pop((cylinder.item_id, fold(code)), None)
        if listed.enrolment is None:
            message = _("No laboratory with the code %(code)s is waiting for a cylinder.")
            row.reject("code", message % {"code": code[:80]})


def _figures(row: Row, parameter: RoundParameter | None) -> Figures | None:
    value, uncertainty, k = (row.read(name, read_decimal, required=True) for name in FIGURES)
    if parameter is None or value is None or uncertainty is None or k is None:
        return None
    for column, fault in faults_in(parameter, (value, uncertainty, k)).items():
        row.reject(column, fault)
    if is_unusual(parameter, value):
        message = _("%(value)s is unusual for this parameter. Check the figure and the unit.")
        row.warn("value", message % {"value": format_value(value)})
    return value, uncertainty, k


def _check_lengths(row: Row) -> None:
    for column, name in TEXT_FIELDS.items():
        most = getattr(Cylinder, name).field.max_length
        if len(row[column]) > most or not row[column].isprintable():
            message = _("Write this on one line, in at most %(most)s characters.")
            row.reject(column, message % {"most": most})


def _states(row: Row, listed: Listed, column: str) -> bool:
    """Whether this row is the first to fill in a column on which a cylinder's rows must agree."""
    if not row[column]:
        return False
    if column not in listed.stated:
        listed.stated[column] = row[column]
        return True
    if fold(listed.stated[column]) != fold(row[column]):
        message = _("An earlier row gives “%(text)s” for this cylinder.")
        row.reject(column, message % {"text": listed.stated[column][:80]})
    return False
