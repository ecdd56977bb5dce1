"""Reading a table of new members, and finding all that would stop their import."""

import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import partial

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db.models.functions import Lower
from django.utils.translation import get_language_info
from django.utils.translation import gettext as _

from accounts.forms import InvitationForm, LaboratoryForm
from accounts.models import Laboratory, User
from accounts.services.users import normalised
from core.errors import BadInput
from core.tables import Problem, Row, TableError, fold, read_table

REQUIRED = ("laboratory", "first_day", "last_day")
OPTIONAL = ("address", "tax_id", "language", "manager_email")
DATES = ("first_day", "last_day")
ALIASES = {
    "laboratory": ("name", "nome", "ragione sociale", "socio"),
    "first_day": ("primo giorno", "dal", "inizio", "from", "start"),
    "last_day": ("ultimo giorno", "al", "fine", "scadenza", "until", "end"),
    "tax_id": ("VAT number", "VAT or tax number", "partita IVA", "p. IVA", "codice fiscale"),
    "manager_email": ("manager e-mail", "email", "e-mail", "e-mail responsabile"),
}
MAX_MEMBERS = 1000

_ISO = re.compile(r"(?P<year>[0-9]{4})-(?P<month>[0-9]{2})-(?P<day>[0-9]{2})(?:[ T]00:00(?::00)?)?")
_DAY_FIRST = re.compile(r"(?P<day>[0-9]{1,2})[/.-](?P<month>[0-9]{1,2})[/.-](?P<year>[0-9]{4})")


@dataclass(frozen=True, slots=True, kw_only=True)
class Member:
    row: int
    name: str
    address: str
    tax_id: str
    language: str
    starts_on: date
    ends_on: date
    email: str
    """Of the manager to invite, if any."""
    account: User | None
    """The account that has that address already, and so needs no invitation."""


@dataclass(frozen=True, slots=True)
class MemberList:
    members: list[Member]
    warnings: list[Problem]


def read_members(data: bytes, *, file: str, language: str) -> MemberList:
    """The members, or TableError with every bad row. `language` is for rows that name none."""
    table = read_table(
        data, file=file, required=REQUIRED, optional=OPTIONAL, aliases=ALIASES, dates=DATES
    )
    if not table.problems and not table.rows:
        raise TableError([Problem(file, _("There are no laboratories under the header."))])
    if len(table.rows) > MAX_MEMBERS:
        cause = _("Import at most %(count)s laboratories at a time.") % {"count": MAX_MEMBERS}
        raise TableError([Problem(file, cause)])
    _check_names(table.rows)
    emails = {normalised(row["manager_email"]) for row in table.rows}
    users = User.objects.alias(address=Lower("email")).filter(address__in=emails)
    accounts: dict[str, User] = {user.email.lower(): user for user in users}
    read_day = partial(_day, day_comes_first=any(map(_shows_day_first, table.rows)))
    members = [_member(row, read_day, language, accounts) for row in table.rows]
    table.check()
    return MemberList([member for member in members if member], table.warnings)


def _check_names(rows: list[Row]) -> None:
    known = set(map(fold, Laboratory.objects.values_list("name", flat=True)))
    first_rows: dict[str, int] = {}
    for row in rows:
        name = row["laboratory"]
        first = first_rows.setdefault(fold(name), row.number)
        if fold(name) in known:
            cause = _("There is already a laboratory named %(name)s.") % {"name": name}
            row.reject("laboratory", cause)
        elif name and first != row.number:
            row.reject("laboratory", _("This laboratory is also in row %(row)s.") % {"row": first})


def _member(
    row: Row, read_day: Callable[[str], date], language: str, accounts: dict[str, User]
) -> Member | None:
    name = row.read("laboratory", partial(_field, "name"), required=True)
    address = row.read("address", partial(_field, "address")) or ""
    tax_id = row.read("tax_id", partial(_field, "tax_id")) or ""
    language = row.read("language", _language) or language
    starts_on = row.read("first_day", read_day, required=True)
    ends_on = row.read("last_day", read_day, required=True)
    email = row.read("manager_email", _email) or ""
    account = accounts.get(email)
    if account and not account.is_active:
        cause = _("This account has been deactivated. Only an administrator can restore it.")
        row.reject("manager_email", cause)
    elif account and account.works_for_organiser:
        cause = _("This is one of the organiser's staff, who will see the laboratory's codes.")
        row.warn("manager_email", cause)
    if starts_on and ends_on and ends_on < starts_on:
        row.reject("last_day", _("The last day cannot be before the first."))
    if not (name and starts_on and ends_on):
        return None
    return Member(
        row=row.number,
        name=" ".join(name.split()),
        address=address,
        tax_id=tax_id,
        language=language,
        starts_on=starts_on,
        ends_on=ends_on,
        email=email,
        account=account,
    )


def _field(name: str, text: str) -> str:
    """The text, by the rules of the form that adds one laboratory."""
    try:
        return LaboratoryForm.base_fields[name].clean(unicodedata.normalize("NFC", text))
    except ValidationError as error:
        raise BadInput(" ".join(error.messages)) from error


def _email(text: str) -> str:
    try:
        return normalised(InvitationForm.base_fields["email"].clean(text))
    except ValidationError as error:
        raise BadInput(_("“%(text)s” is not one e-mail address.") % {"text": text}) from error


def _language(text: str) -> str:
    codes = [code for code, _name in settings.LANGUAGES]
    for code in codes:
        info = get_language_info(code)
        if fold(text) in {code, fold(info["name"]), fold(info["name_local"])}:
            return code
    message = _("Write one of %(codes)s, not “%(text)s”.")
    raise BadInput(message % {"codes": ", ".join(codes), "text": text})


def _shows_day_first(row: Row) -> bool:
    """Whether a date such as 31/12/2027 settles how the file's other dates are written."""
    matches = (_DAY_FIRST.fullmatch(row[column]) for column in DATES)
    return any(match and int(match["day"]) > 12 for match in matches)


def _day(text: str, *, day_comes_first: bool) -> date:
    if match := _ISO.fullmatch(text) or _DAY_FIRST.fullmatch(text):
        year, month, day = (int(match[part]) for part in ("year", "month", "day"))
        if match.re is _DAY_FIRST and not day_comes_first and day != month and month <= 12:
            message = _("In “%(text)s” either number could be the month. Write it as YYYY-MM-DD.")
            raise BadInput(message % {"text": text})
        if 1900 < year < 3000:
            with suppress(ValueError):
                return date(year, month, day)
    raise BadInput(_("“%(text)s” is not a date. Write it as YYYY-MM-DD.") % {"text": text})
