from django.utils.translation import gettext as _

from accounts.models import User
from core.verdicts import ALLOWED, DENIED, Verdict, refusal
from evaluation.models import Evaluation
from evaluation.permissions import can_evaluate, is_publishable
from evaluation.runs import frozen
from reports import covers
from reports.corrections.next_supplement import NextSupplement
from reports.models import Report
from schemes.material import Finding, statuses
from schemes.models import Round, Stage
from schemes.permissions import coordinates


def can_draft(
    user: User, round_: Round, report: Report | None, evaluation: Evaluation | None
) -> Verdict:
    if not (verdict := can_evaluate(user, round_)):
        return verdict
    if report and report.is_being_issued:
        return refusal(_("The RdP is being issued."))
    return is_publishable(evaluation, round_)


def can_correct(user: User, round_: Round) -> Verdict:
    """It also governs drafting a supplement."""
    if not coordinates(user, round_):
        return DENIED
    if round_.stage != Stage.PUBLISHED:
        return refusal(_("Corrections and supplements are for a round whose RdP is published."))
    if (report := Report.objects.under_way(round_)) and report.is_being_issued:
        return refusal(_("A supplement is being issued. Wait until it is out."))
    return ALLOWED


def can_publish(user: User, round_: Round, report: Report | None) -> Verdict:
    """Whether the draft, of the RdP or of a supplement, still says what a new one would."""
    is_supplement = report is not None and report.number > 0
    if not coordinates(user, round_):
        return DENIED
    if not is_supplement and not (verdict := can_evaluate(user, round_)):
        return verdict
    if report is None or report.state == Report.State.DRAFTING:
        return refusal(_("There is no draft to publish yet. Make one and read it first."))
    return supplement_is_ready(report) if is_supplement else _rdp_is_ready(report, round_)


def _rdp_is_ready(report: Report, round_: Round) -> Verdict:
    if not (verdict := is_publishable(report.evaluation, round_)):
        return verdict
    if waiting := [s.item for s in statuses(round_) if s.homogeneity == Finding.DEFERRED]:
        message = _(
            "Homogeneity is still to be judged for: %(materials)s. "
            "Record the judgement under Material, then make a new draft."
        )
        return refusal(message % {"materials": ", ".join(map(str, waiting))})
    return _cover_is_current(covers.is_current(report))


def supplement_is_ready(report: Report) -> Verdict:
    coming = NextSupplement(report.round)
    drafted = frozen.dump(report.evaluation.frozen_inputs)
    if not coming or drafted != frozen.dump(coming.revision.inputs):
        return refusal(_("The corrections have changed since this draft. Make a new draft."))
    return _cover_is_current(covers.is_current(report, coming.amendment))


def _cover_is_current(is_current: bool) -> Verdict:
    message = _(
        "What the report says about the round, its people, its materials or its corrections "
        "has changed since this draft. Make a new draft."
    )
    return ALLOWED if is_current else refusal(message)
