"""Every kind of mail, with its label and who may read it in the outbox.

A kind that is not listed shows no address and no text, and coordinators do not see it at all.
"""

from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _

from config.portal.records.readers import Reader


@dataclass(frozen=True)
class MailKind:
    label: object
    text: Reader = Reader.NOBODY  # who sees the subject, the body and the mail server's answer
    is_circular: bool = False  # it goes to a whole round at once


def _notice(label: object) -> MailKind:
    """About one laboratory, with nothing that the secretariat cannot see elsewhere."""
    return MailKind(label, Reader.SECRETARIAT)


def _circular(label: object) -> MailKind:
    return MailKind(label, Reader.SECRETARIAT, is_circular=True)


KINDS = {
    # The links in the first two open an account, so nobody reads them.
    "accounts/invitation": MailKind(_("Invitation")),
    "accounts/password_reset": MailKind(_("Password reset")),
    "accounts/password_changed": MailKind(_("Password changed"), Reader.OFFICE),
    "accounts/second_factor": MailKind(_("Two-factor sign-in changed"), Reader.OFFICE),
    "accounts/added": MailKind(_("Access given to an existing user")),
    "accounts/membership_renewed": _notice(_("Membership renewed")),
    "accounts/membership_lapsing": _notice(_("Notice that membership will lapse")),
    "accounts/membership_ended": _notice(_("Membership ended early")),
    "accounts/removed": _notice(_("User removed from a laboratory")),
    "enrolment/adhered": _notice(_("Adhesion confirmed")),
    "enrolment/requested": _notice(_("Request to take part received")),
    "enrolment/declined": _notice(_("Request to take part declined")),
    "enrolment/withdrawn": _notice(_("Adhesion withdrawn")),
    "enrolment/year_adhered": _notice(_("Adhesion for the year confirmed")),
    "enrolment/year_withdrawn": _notice(_("Adhesion for the year withdrawn")),
    "enrolment/payment": _notice(_("Note on a payment")),
    "enrolment/window": _notice(_("Enrolment window announced")),
    "enrolment/not_enrolled": _notice(_("Enrolment closed without the laboratory")),
    "enrolment/enrolled": _notice(_("Enrolment and code")),
    "enrolment/cancellation_asked": _notice(_("Cancellation requested")),
    "enrolment/cancellation_to_decide": _notice(_("Cancellation requested")),
    "enrolment/cancellation_declined": _notice(_("Request to cancel declined")),
    "enrolment/cancelled": _notice(_("Enrolment cancelled")),
    "enrolment/dates_changed": _circular(_("Dates changed")),
    "enrolment/instructions_revised": _circular(_("ISTRU revised")),
    "enrolment/dispatched": _circular(_("Material dispatched")),
    "enrolment/round_cancelled": _circular(_("Round cancelled")),
    "enrolment/tracking": _notice(_("Tracking number recorded")),
    "enrolment/spare_requested": _notice(_("Spare portion requested")),
    "enrolment/spare_sent": _notice(_("Spare portion sent")),
    "enrolment/spare_declined": _notice(_("Request for a spare portion declined")),
    "enrolment/excluded": MailKind(_("Laboratory excluded")),
    "enrolment/reinstated": _notice(_("Exclusion reversed")),
    "schemes/material_failed": _circular(_("Dispatch put on hold")),
    "schemes/material_cleared": _circular(_("Hold on dispatch lifted")),
    "results/reminder": MailKind(_("Reminder of the deadline")),
    "results/cylinder_replaced": MailKind(_("Cylinder replaced")),
    "results/extended": MailKind(_("Deadline extended")),
    "results/submitted": MailKind(_("Receipt for results")),
    "evaluation/comment": MailKind(_("Comment added")),
    "reports/published": _circular(_("RdP issued")),
    "reports/supplement": _circular(_("Supplement issued")),
    "privacy/handed_over": MailKind(_("Round handed over to another coordinator")),
    "appeals/acknowledged": MailKind(_("Case acknowledged")),
    "appeals/to_assign": MailKind(_("Case awaiting a decider")),
    "appeals/assigned": MailKind(_("Case assigned to a decider")),
    "appeals/message": MailKind(_("Message added to a case")),
    "appeals/withdrawn": MailKind(_("Case withdrawn")),
    "appeals/decided": MailKind(_("Case decided")),
    "appeals/upheld": MailKind(_("Case upheld")),
    "appeals/carried_out": MailKind(_("Decision on a case carried out")),
}
UNKNOWN = MailKind(_("Other message"))

# Mail about a laboratory that goes to staff, who do not act for it.
FOR_SECRETARIAT = {"enrolment/cancellation_to_decide", "enrolment/spare_requested"}
ON_A_CASE = {kind for kind in KINDS if kind.startswith("appeals/")}  # a link, and no name or text
ON_A_CASE -= {"appeals/acknowledged", "appeals/upheld"}
# It holds a code, so it is filed under the round and under no laboratory.
FOR_COORDINATORS = {"appeals/upheld"}
