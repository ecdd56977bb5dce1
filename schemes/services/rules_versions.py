"""Issuing the rules that a laboratory accepts by adhering."""

from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _

from accounts.models import User
from core import audit
from core.errors import BadInput, Refused
from core.verdicts import ALLOWED, DENIED, Verdict, require
from schemes.models import RulesVersion


def can_issue_rules(user: User) -> Verdict:
    return ALLOWED if user.is_secretariat else DENIED


@transaction.atomic
def issue_rules(*, replaces: int, text: str, text_it: str, actor: User) -> RulesVersion:
    """`replaces` is the number of the version that was edited, or 0 if there was none."""
    require(can_issue_rules(actor))
    overtaken = Refused(
        _("Someone issued a version while you were writing. Copy your text, then start from it.")
    )
    current = RulesVersion.objects.first()
    if replaces != (current.number if current else 0):
        raise overtaken
    text, text_it = _tidy(text), _tidy(text_it)
    if not text:
        raise BadInput(_("Write the rules in English."))
    if current and (text, text_it) == (_tidy(current.text), _tidy(current.text_it)):
        raise BadInput(_("The text is the same as that of the version in force."))
    try:
        version = RulesVersion.objects.create(number=replaces + 1, text=text, text_it=text_it)
    except IntegrityError as error:
        raise overtaken from error
    audit.record("rules.issued", actor=actor, subject=version, number=version.number)
    return version


def _tidy(text: str) -> str:
    return "\n".join(text.strip().splitlines())
