"""A coordinator's corrections to a published round, and the supplement that issues them."""

from collections.abc import Callable
from functools import partial
from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.middleware import Request
from core.pages import form_page
from core.verdicts import require
from enrolment.models import Enrolment
from evaluation.review.views.desk import find_parameter
from evaluation.runs.freezing import current_results
from reports.appeals.models import Appeal
from reports.corrections import services
from reports.corrections.forms import CertificateForm, GroundsForm, ResultForm, StatementForm
from reports.corrections.next_supplement import NextSupplement
from reports.forms import DraftForm
from reports.models import Correction, Report
from reports.permissions import can_correct, can_publish
from reports.rdp.supplement import describe
from reports.services.reports import request_supplement
from results.certificates import certificates_of
from results.rows import line_of, rows_of
from schemes.models import Round, RoundParameter, Stage

Step = tuple[Callable[..., GroundsForm], Callable[..., Correction]]
"""A form, and what to do with its fields."""


def corrections(request: Request, pk: int) -> HttpResponse:
    round_ = get_object_or_404(Round.objects.coordinated_by(request.user), pk=pk)
    may_correct = can_correct(request.user, round_)
    if round_.stage != Stage.PUBLISHED:
        require(may_correct)
    coming, report = NextSupplement(round_), Report.objects.under_way(round_)
    initial = {"language": get_language()}
    if report:
        initial |= {"comments": report.comments, "comments_it": report.comments_it}
    codes = dict(round_.enrolments.active().order_by("code").values_list("laboratory", "code"))
    issued = Report.objects.issued().filter(round=round_).with_amendment().order_by("number")
    return form_page(
        request,
        act=partial(request_supplement, round_=round_, actor=request.user),
        form_class=partial(DraftForm, initial=initial),
        back=request.path,
        template="reports/corrections/desk.html",
        title=_("Corrections and supplements"),
        round=round_,
        report=report,
        coming=coming,
        may_correct=may_correct,
        may_publish=coming and report and can_publish(request.user, round_, report),
        kinds=_kinds(round_),
        codes=codes.values(),
        parameters=round_.parameters.select_related("item"),
        appeals=[
            (appeal, codes.get(appeal.laboratory_id))
            for appeal in services.usable_appeals(round_).filter(carried_out_at=None)
        ],
        issued=issued.select_related("round__scheme").prefetch_related("documents"),
        **(_preview(coming) if coming else {}),
    )


def _preview(coming: NextSupplement) -> dict[str, Any]:
    revision = coming.revision
    described = describe(coming.amendment, revision)
    return {
        "changes": list(zip(coming.corrections, described, strict=True)),
        "effects": revision.effects(revision.evaluate(), coming.withdrawn),
    }


def _kinds(round_: Round) -> list[Correction.Kind]:
    is_certified = round_.traits.is_certified
    return [kind for kind in Correction.Kind if is_certified or kind != Correction.Kind.CERTIFICATE]


def correct(request: Request, pk: int) -> HttpResponse:
    """The form for the `kind`, `parameter` and `code` in the query string."""
    round_ = get_object_or_404(Round.objects.coordinated_by(request.user), pk=pk)
    require(can_correct(request.user, round_))
    back, kind = reverse("reports:corrections", args=[pk]), request.GET.get("kind")
    if kind is None:
        return redirect(back)
    if kind not in _kinds(round_):
        raise Http404
    parameter = find_parameter(round_, request.GET.get("parameter", ""))
    enrolment = None
    if kind == Correction.Kind.STATEMENT:
        form_class, service = _statement(parameter)
    else:
        enrolment = round_.enrolments.active().filter(code=request.GET.get("code")).first()
        if enrolment is None:
            messages.error(request, _("Choose the code of the laboratory concerned."))
            return redirect(f"{back}?{urlencode({'kind': kind, 'parameter': parameter.full_key})}")
        step = _result if kind == Correction.Kind.RESULT else _certificate
        form_class, service = step(parameter, enrolment)

    def act(*, ground: Appeal | None, reason: str, reason_it: str, **fields: Any) -> None:
        grounds = services.Grounds(appeal=ground, reason=reason, reason_it=reason_it)
        service(fields, parameter=parameter, grounds=grounds, actor=request.user)

    return form_page(
        request,
        act=act,
        form_class=partial(form_class, appeals=services.usable_appeals(round_, enrolment)),
        back=back,
        success=_("The correction is recorded. It comes into force with the supplement."),
        template="reports/corrections/form.html",
        base_template="round.html",
        round=round_,
        title=f"{Correction.Kind(kind).label} · {parameter} ({parameter.item})",
        code=enrolment and enrolment.code,
        statements=() if enrolment else parameter.statements.select_related("method"),
        intro=_("The form starts from what is in force. The original is kept."),
        button=_("Record the correction"),
    )


def _result(parameter: RoundParameter, enrolment: Enrolment) -> Step:
    line = line_of(parameter)
    sent = current_results(enrolment.round).filter(
        submission__enrolment=enrolment, parameter=parameter
    )
    return (
        partial(ResultForm, line=line, initial=rows_of([line], sent).get(line.key)),
        lambda row, **rest: services.correct_result(code=enrolment.code, row=row, **rest),
    )


def _certificate(parameter: RoundParameter, enrolment: Enrolment) -> Step:
    old = certificates_of(enrolment.round).get((enrolment.code, parameter.pk))
    initial = {"value": old.value, "uncertainty": old.uncertainty, "k": old.k} if old else {}
    return (
        partial(CertificateForm, initial=initial),
        lambda new, **rest: services.correct_certificate(
            code=enrolment.code, figures=(new["value"], new["uncertainty"], new["k"]), **rest
        ),
    )


def _statement(parameter: RoundParameter) -> Step:
    first = parameter.statements.values("method", "kind", "text", "repeatability", "source").first()
    return (
        partial(StatementForm, parameter=parameter, initial=first),
        lambda fields, **rest: services.correct_statement(**fields, **rest),
    )


@require_POST
def discard(request: Request, pk: int, correction_pk: int) -> HttpResponse:
    round_ = get_object_or_404(Round.objects.coordinated_by(request.user), pk=pk)
    correction = get_object_or_404(Correction, pk=correction_pk, parameter__round=round_)
    services.discard_correction(correction=correction, actor=request.user)
    return redirect("reports:corrections", pk)
