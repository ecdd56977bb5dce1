"""Every kind of mail, with its label and who may read it in the outbox.

A kind that is not listed shows no address and no text, and coordinators do not see it at all.
"""

from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _

from config.records.readers import Reader


@dataclass(frozen=True)
class Kind:
    label: object
    text: Reader = Reader.NOBODY  # who sees the subject, the body and the mail server's answer
    is_circular: bool = False  # it goes to a whole round at once
    needs_affiliation: bool = True  # it is resent only to someone who still acts for the laboratory


def _notice(label: object) -> Kind:
    """For one laboratory, with nothing that the secretariat cannot see elsewhere."""
    return Kind(label, Reader.SECRETARIAT)


def _circular(label: object) -> Kind:
    return Kind(label, Reader.SECRETARIAT, is_circular=True)


KINDS = {
    # The links in the first two open an account, so nobody reads them.
    "accounts/invitation": Kind(_("Invitation")),
    "accounts/password_reset": Kind(_("Password reset")),
    "accounts/password_changed": Kind(_("Password changed"), Reader.OFFICE),
    "accounts/added": Kind(_("Access given to an existing user")),
    "accounts/removed": Kind(
        _("User removed from a laboratory"), Reader.SECRETARIAT, needs_affiliation=False
    ),
    "enrolment/adhered": _notice(_("Adhesion confirmed")),
    "enrolment/requested": _notice(_("Request to take part received")),
    "enrolment/declined": _notice(_("Request to take part declined")),
    "enrolment/withdrawn": _notice(_("Adhesion withdrawn")),
    "enrolment/enrolled": _notice(_("Enrolment and code")),
    "enrolment/cancelled": _notice(_("Enrolment cancelled")),
    "enrolment/dates_changed": _circular(_("Dates changed")),
    "enrolment/instructions_revised": _circular(_("ISTRU revised")),
    "enrolment/dispatched": _circular(_("Material dispatched")),
    "enrolment/round_cancelled": _circular(_("Round cancelled")),
    "results/cylinder_replaced": Kind(_("Cylinder replaced")),
    "results/extended": Kind(_("Deadline extended")),
    "results/submitted": Kind(_("Receipt for results")),
    "evaluation/comment": Kind(_("Comment added")),
    "reports/published": _circular(_("RdP issued")),
}
UNKNOWN = Kind(_("Other message"))
