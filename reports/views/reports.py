from functools import partial

from django.db.models import CharField, Q, Value
from django.db.models.functions import Concat
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from accounts.middleware import Request
from accounts.permissions import is_member
from core import documents
from core.forms import SearchForm
from core.pages import form_page, paginate
from core.verdicts import require
from evaluation.models import Evaluation
from evaluation.permissions import can_review
from reports.forms import DraftForm, PublishForm
from reports.models import Report
from reports.permissions import can_draft, can_publish
from reports.services import reports as services
from schemes.models import Round, RoundKind


def round_report(request: Request, pk: int) -> HttpResponse:
    """The coordinator's page: comments, the draft, and the way to publish it."""
    round_ = get_object_or_404(Round.objects.coordinated_by(request.user), pk=pk)
    report = Report.objects.rdp_of(round_)
    evaluation = Evaluation.objects.latest_of(round_)
    may_draft = can_draft(request.user, round_, report, evaluation)
    initial = {"language": get_language()}
    if report:
        initial |= {"comments": report.comments, "comments_it": report.comments_it}
    return form_page(
        request,
        act=partial(services.request_draft, round_=round_, actor=request.user),
        form_class=partial(DraftForm, initial=initial),
        back=request.path,
        template="reports/round.html",
        title=_("RdP"),
        round=round_,
        report=report,
        may_draft=may_draft,
        may_publish=may_draft and can_publish(request.user, round_, report),
    )


def publish(request: Request, pk: int) -> HttpResponse:
    round_ = get_object_or_404(Round.objects.coordinated_by(request.user), pk=pk)
    report = Report.objects.under_way(round_)
    is_supplement = report is not None and report.number > 0
    back = reverse("reports:corrections" if is_supplement else "reports:round", args=[pk])
    if report is None or report.job.is_pending:
        return redirect(back)
    require(can_publish(request.user, round_, report))
    title = _("Issue the supplement") if is_supplement else _("Publish the RdP")
    return form_page(
        request,
        act=partial(services.publish, report=report, actor=request.user),
        form_class=partial(PublishForm, initial={"draft_id": report.draft_id}),
        back=back,
        base_template="round.html",
        round=round_,
        title=title,
        intro=_("You are about to publish %(report)s.") % {"report": report.identifier},
        button=title,
        danger=True,
        consequences=_of_supplement() if is_supplement else _of_rdp(round_),
    )


def _of_supplement() -> list[str]:
    return [
        _("The supplement is issued in English and Italian, with your name as its authoriser."),
        _("The corrected figures come into force, and every participant gets an e-mail at once."),
        _("The RdP stays available, marked as amended. Only another supplement can undo this."),
    ]


def _of_rdp(round_: Round) -> list[str]:
    return [
        _("The RdP is issued in English and Italian, with your name as its authoriser."),
        _("Every participant gets an e-mail and can see how its results compare.")
        if round_.kind == RoundKind.COLLABORATIVE
        else _("Every participant gets an e-mail and can see its own scores."),
        _("This cannot be undone: only a supplement can then change a result or a score."),
    ]


@require_safe
def draft(request: Request, pk: int) -> HttpResponse:
    round_ = get_object_or_404(Round.objects.staffed_by(request.user), pk=pk)
    require(can_review(request.user, round_))
    report = Report.objects.under_way(round_)
    if report is None or report.draft is None:
        raise Http404
    return documents.download(report.draft)


@require_safe
def report_list(request: Request) -> HttpResponse:
    reports = Report.objects.visible_to(request.user).annotate(
        label=Concat("round__scheme__code", Value(" "), "round__number", output_field=CharField())
    )
    form = SearchForm(request.GET)
    if words := form.is_valid() and form.cleaned_data["q"]:
        rounds = Round.objects.filter(
            Q(scheme__code__icontains=words)
            | Q(items__name__icontains=words)
            | Q(items__name_it__icontains=words)
            | Q(year__iexact=words)
        )
        reports = reports.filter(Q(label__iexact=words) | Q(round__in=rounds))
    reports = reports.select_related("round__scheme").prefetch_related("round__items", "documents")
    context = {
        "title": _("Reports"),
        "filter_form": form,
        "page": paginate(request, reports, size=20),
        "has_access": request.user.works_for_organiser or is_member(request.user),
    }
    return render(request, "reports/list.html", context)


@require_safe
def download(request: Request, pk: int, language: str) -> HttpResponse:
    report = get_object_or_404(Report.objects.visible_to(request.user), pk=pk)
    return documents.download(get_object_or_404(report.documents, language=language))
