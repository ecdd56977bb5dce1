"""Every audited action, with its label and the rights of `rights.py` that apply to it."""

from dataclasses import dataclass, replace

from django.utils.translation import gettext_lazy as _

from config.records.readers import Reader
from config.records.rights import (
    ACCOUNT,
    ADHESION,
    ADHESION_BY_STAFF,
    ANYWHERE,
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
    "enrolment.enrolled": ENROLMENT(_("Laboratory enrolled")),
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
    "cylinder.added": UNEXPLAINED(_("Cylinder added")),
    "cylinder.changed": UNEXPLAINED(_("Cylinder changed")),
    "cylinder.deleted": UNEXPLAINED(_("Cylinder deleted")),
    "cylinder.assigned": UNEXPLAINED(_("Cylinder assigned")),
    "cylinder.unassigned": UNEXPLAINED(_("Cylinder unassigned")),
    "cylinder.replaced": UNEXPLAINED(_("Cylinder replaced")),
    "round.open": LOGISTICS(_("Round opened for results")),
}
_RESULTS = {
    "results.draft_saved": REPORTING(_("Draft of results saved")),
    "results.submitted": REPORTING(_("Results submitted")),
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
}
_PUBLICATION = {
    "report.draft_requested": REVIEW(_("Draft RdP requested")),
    "report.drafted": REVIEW(_("Draft RdP ready")),
    "report.authorised": REVIEW(_("RdP authorised")),
    "report.issued": REVIEW(_("RdP issued")),
    "evaluation.published": REVIEW(_("Scores published")),
    "round.published": REVIEW(_("Round published")),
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
}
_ORGANISER = {
    "organiser.changed": SETTING(_("Organiser's details changed")),
    "catalogue.starter_loaded": SETTING(_("Starter catalogue loaded")),
    "catalogue.added": SETTING(_("Catalogue entry added")),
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
    "laboratories": Topic(_("Laboratories"), _LABORATORIES),
    "accounts": Topic(_("User accounts"), _ACCOUNTS),
    "organiser": Topic(_("Organiser"), _ORGANISER),
    "mail": Topic(_("Mail"), _MAIL),
}
ACTIONS = {name: action for topic in TOPICS.values() for name, action in topic.actions.items()}
UNKNOWN = ANYWHERE(_("Other change"))
