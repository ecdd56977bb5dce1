from django.utils.translation import gettext as _

from accounts.models import User
from core.verdicts import Verdict, refusal
from evaluation.models import Evaluation
from evaluation.permissions import can_evaluate, is_publishable
from reports.models import Report
from schemes.models import Round


def can_draft(
    user: User, round_: Round, report: Report | None, evaluation: Evaluation | None
) -> Verdict:
    if not (verdict := can_evaluate(user, round_)):
        return verdict
    if report and report.state == Report.State.ISSUING and report.job.is_pending:
        return refusal(_("The RdP is being issued."))
    return is_publishable(evaluation, round_)


def can_publish(user: User, round_: Round, report: Report | None) -> Verdict:
    if not (verdict := can_evaluate(user, round_)):
        return verdict
    if report is None or report.state == Report.State.DRAFTING:
        return refusal(_("There is no draft to publish yet. Make one and read it first."))
    return is_publishable(report.evaluation, round_)
