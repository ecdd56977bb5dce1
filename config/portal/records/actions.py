"""Every audited action, with its label and the rights of `rights.py` that apply to it."""

from dataclasses import dataclass, replace

from django.utils.translation import gettext_lazy as _

from config.portal.records.readers import Reader
from config.portal.records.rights import (
    ACCOUNT,
    ADHESION,
    ADHESION_BY_STAFF,
    ANYWHERE,
    CASE,
    CORRECTION,
    DESIGN,
    ENROLMENT,
    ENROLMENT_BY_STAFF,
    LOGISTICS,
    MEMBER,
    OFFICE_WORK,
    ON_A_CODE,
    REPORTING,
    REVIEW,
    SETTING,
    SUBCONTRACTING,
    UNEXPLAINED,
    Action,
)


@dataclass(frozen=True)
class Topic:
    label: object
    actions: dict[str, Action]


_ROUND = {
    "round.created": DESIGN(_("Round created")),
    "round.changed": DESIGN(_("Round settings changed")),
    "round.discarded": DESIGN(_("Draft round discarded")),
    "round.material_added": DESIGN(_("Material added")),
    "round.material_changed": DESIGN(_("Material changed")),
    "round.material_removed": DESIGN(_("Material removed")),
    "round.parameter_added": DESIGN(_("Parameter added")),
    "round.parameter_changed": DESIGN(_("Parameter changed")),
    "round.parameter_removed": DESIGN(_("Parameter removed")),
    "round.consensus_changed": DESIGN(_("Consensus mode changed")),
    "round.statement_saved": DESIGN(_("Precision statement saved")),
    "round.statement_removed": DESIGN(_("Precision statement removed")),
    "round.statements_confirmed": DESIGN(_("Precision statements confirmed")),
    "round.announced": LOGISTICS(_("Round announced")),
    "round.planned": LOGISTICS(_("Round shown as planned in the calendar")),
    "round.unplanned": LOGISTICS(_("Planned round hidden from the calendar")),
    "round.handed_over": UNEXPLAINED(_("Round handed over to another coordinator")),
    "round.dates_changed": LOGISTICS(_("Dates changed")),
    "round.cancelled": LOGISTICS(_("Round cancelled")),
    "instructions.issued": LOGISTICS(_("ISTRU issued")),
}
_PARTICIPATION = {
    "adhesion.entered": ADHESION(_("Adhesion entered")),
    "adhesion.recorded": ADHESION_BY_STAFF(_("Adhesion recorded by the secretariat")),
    "adhesion.accepted": ADHESION_BY_STAFF(_("Request to take part accepted")),
    "adhesion.declined": ADHESION_BY_STAFF(_("Request to take part declined")),
    "adhesion.withdrawn": ADHESION(_("Adhesion withdrawn")),
    "payment.noted": ADHESION_BY_STAFF(_("Payment noted")),
    "payment.removed": ADHESION_BY_STAFF(_("Note of a payment removed")),
    "round.window_announced": LOGISTICS(_("Enrolment window announced")),
    "enrolment.enrolled": ENROLMENT(_("Laboratory enrolled")),
    "enrolment.cancellation_asked": ENROLMENT(_("Cancellation requested")),
    "enrolment.cancellation_declined": ENROLMENT_BY_STAFF(_("Request to cancel declined")),
    "enrolment.cancelled": ENROLMENT(_("Enrolment cancelled")),
    "round.enrolled": LOGISTICS(_("Enrolment completed")),
}
_MATERIAL = {
    "material.homogeneity_recorded": DESIGN(_("Homogeneity check recorded")),
    "material.stability_recorded": DESIGN(_("Stability check recorded")),
    "material.accepted": DESIGN(_("Material accepted on the extended criterion")),
    "material.declared_stable": DESIGN(_("Stability declared by the producer")),
    "material.deferred": DESIGN(_("Homogeneity left to be judged afterwards")),
    "material.homogeneous": DESIGN(_("Material judged homogeneous")),
    "material.inhomogeneous": DESIGN(_("Material judged not homogeneous")),
    "material.held": LOGISTICS(_("Dispatch put on hold")),
    "material.released": LOGISTICS(_("Hold on dispatch lifted")),
    "round.subcontracted": LOGISTICS(_("Subcontracted work changed")),
    "cylinder.added": UNEXPLAINED(_("Cylinder added")),
    "cylinder.changed": UNEXPLAINED(_("Cylinder changed")),
    "cylinder.deleted": UNEXPLAINED(_("Cylinder deleted")),
    "cylinder.assigned": UNEXPLAINED(_("Cylinder assigned")),
    "cylinder.unassigned": UNEXPLAINED(_("Cylinder unassigned")),
    "cylinder.replaced": UNEXPLAINED(_("Cylinder replaced")),
    "round.open": LOGISTICS(_("Round opened for results")),
    "shipment.tracked": ADHESION_BY_STAFF(_("Tracking number recorded")),
    "shipment.received": ADHESION(_("Parcel's arrival confirmed")),
    "spare.requested": ADHESION(_("Spare portion requested")),
    "spare.sent": ADHESION_BY_STAFF(_("Spare portion sent")),
    "spare.declined": ADHESION_BY_STAFF(_("Request for a spare portion declined")),
}
_RESULTS = {
    "results.draft_saved": REPORTING(_("Draft of results saved")),
    "results.submitted": REPORTING(_("Results submitted")),
    "results.reminded": REPORTING(_("Reminder of the deadline")),
    "round.deadline_extended": DESIGN(_("Deadline extended for all")),
    "enrolment.deadline_extended": ON_A_CODE(_("Deadline extended for one laboratory")),
    "round.closed": REVIEW(_("Results closed")),
}
_EVALUATION = {
    "evaluation.requested": REVIEW(_("Evaluation started")),
    "evaluation.retried": REVIEW(_("Evaluation tried again")),
    "evaluation.finished": REVIEW(_("Evaluation finished")),
    "decision.made": REVIEW(_("Decision made in the review")),
    "decision.withdrawn": REVIEW(_("Decision withdrawn")),
    "comment.added": REVIEW(_("Comment added")),
    "code.revealed": ON_A_CODE(_("Laboratory's name revealed")),
    "enrolment.excluded": ON_A_CODE(_("Laboratory excluded")),
    "enrolment.reinstated": ON_A_CODE(_("Exclusion reversed")),
}
_PUBLICATION = {
    "report.draft_requested": REVIEW(_("Draft RdP requested")),
    "report.drafted": REVIEW(_("Draft RdP ready")),
    "report.authorised": REVIEW(_("RdP authorised")),
    "report.issued": REVIEW(_("RdP issued")),
    "evaluation.published": REVIEW(_("Scores published")),
    "round.published": REVIEW(_("Round published")),
    "correction.made": UNEXPLAINED(_("Correction recorded")),
    "correction.discarded": UNEXPLAINED(_("Correction discarded")),
    "results.corrected": CORRECTION(_("Results corrected")),
}
_APPEALS = {
    "appeal.lodged": CASE(_("Complaint or appeal lodged")),
    "appeal.recorded": CASE(_("Complaint or appeal recorded")),
    "appeal.acknowledged": CASE(_("Case acknowledged")),
    "appeal.assigned": CASE(_("Case assigned to a decider")),
    "appeal.stood_down": CASE(_("Decider stood down")),
    "appeal.message": CASE(_("Message added to a case")),
    "appeal.withdrawn": CASE(_("Case withdrawn")),
    "appeal.upheld": CASE(_("Case upheld")),
    "appeal.rejected": CASE(_("Case rejected")),
    "appeal.carried_out": CASE(_("Decision on a case carried out")),
}
_LABORATORIES = {
    "laboratory.created": MEMBER(_("Laboratory added")),
    "laboratory.changed": MEMBER(_("Laboratory's details changed")),
    "laboratory.repaired": MEMBER(_("Laboratory's details repaired by an administrator")),
    "laboratory.manager_set": MEMBER(_("Manager's rights changed")),
    "laboratory.user_removed": MEMBER(_("User removed from a laboratory")),
    "membership.added": MEMBER(_("Membership recorded")),
    "membership.changed": MEMBER(_("Membership changed")),
    "membership.removed": MEMBER(_("Membership removed")),
    "membership.renewed": MEMBER(_("Membership renewed")),
    "membership.ended": MEMBER(_("Membership ended early")),
    "membership.lapse_announced": MEMBER(_("Notice that membership will lapse")),
    "delivery_address.added": MEMBER(_("Delivery address added")),
    "delivery_address.changed": MEMBER(_("Delivery address changed")),
    "delivery_address.removed": MEMBER(_("Delivery address removed")),
}
_ACCOUNTS = {
    "invitation.sent": ACCOUNT(_("Invitation sent")),
    "invitation.resent": ACCOUNT(_("Invitation sent again")),
    "invitation.revoked": ACCOUNT(_("Invitation revoked")),
    "invitation.accepted": ACCOUNT(_("Invitation accepted")),
    "user.added": ACCOUNT(_("Access given to an existing user")),
    "user.first_administrator": ACCOUNT(_("First administrator created")),
    "user.roles_set": replace(ACCOUNT, readers=Reader.ADMINISTRATOR)(_("Roles changed")),
    "user.profile_changed": ACCOUNT(_("Profile changed")),
    "user.password_changed": ACCOUNT(_("Password changed")),
    "user.exported": ACCOUNT(_("Personal data exported")),
    "user.anonymised": ACCOUNT(_("User anonymised")),
    "user.second_factor_on": ACCOUNT(_("Two-factor sign-in turned on")),
    "user.second_factor_off": ACCOUNT(_("Two-factor sign-in turned off")),
    "user.second_factor_reset": ACCOUNT(_("Two-factor sign-in reset")),
    "user.recovery_codes_renewed": ACCOUNT(_("Recovery codes renewed")),
    "token.created": ACCOUNT(_("API token created")),
    "token.revoked": ACCOUNT(_("API token revoked")),
}
_ORGANISER = {
    "organiser.changed": SETTING(_("Organiser's details changed")),
    "programme.drafted": OFFICE_WORK(_("Year's programme drafted")),
    "programme.terms_set": OFFICE_WORK(_("Payment terms saved")),
    "rules.issued": OFFICE_WORK(_("New version of the rules issued")),
    "subcontractor.added": SUBCONTRACTING(_("Subcontractor added")),
    "subcontractor.changed": SUBCONTRACTING(_("Subcontractor changed")),
    "subcontractor.qualified": SUBCONTRACTING(_("Subcontractor qualified")),
    "subcontractor.qualification_withdrawn": SUBCONTRACTING(
        _("Subcontractor's qualification withdrawn")
    ),
    "catalogue.starter_loaded": SETTING(_("Starter catalogue loaded")),
    "catalogue.added": SETTING(_("Catalogue entry added")),
    "past_round.imported": SETTING(_("Past round imported")),
    "past_round.removed": SETTING(_("Imported round removed")),
    "catalogue.edited": SETTING(_("Catalogue entry changed")),
    "catalogue.confirmed": SETTING(_("Catalogue statement confirmed")),
    "catalogue.retired": SETTING(_("Catalogue entry retired")),
    "catalogue.restored": SETTING(_("Catalogue entry restored")),
    "catalogue.deleted": SETTING(_("Catalogue entry deleted")),
}
_MAIL = {
    "mail.resent": replace(ANYWHERE, name=Reader.SECRETARIAT, by_staff=True)(_("Message resent")),
}

TOPICS = {
    "round": Topic(_("Set-up and dates"), _ROUND),
    "participation": Topic(_("Adhesion and enrolment"), _PARTICIPATION),
    "material": Topic(_("Material and dispatch"), _MATERIAL),
    "results": Topic(_("Results"), _RESULTS),
    "evaluation": Topic(_("Evaluation"), _EVALUATION),
    "publication": Topic(_("Publication"), _PUBLICATION),
    "appeals": Topic(_("Complaints and appeals"), _APPEALS),
    "laboratories": Topic(_("Laboratories"), _LABORATORIES),
    "accounts": Topic(_("User accounts"), _ACCOUNTS),
    "organiser": Topic(_("Organiser"), _ORGANISER),
    "mail": Topic(_("Mail"), _MAIL),
}
ACTIONS = {name: action for topic in TOPICS.values() for name, action in topic.actions.items()}
UNKNOWN = ANYWHERE(_("Other change"))
