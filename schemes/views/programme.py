"""Where staff prepare a year's programme and issue the rules."""

from functools import partial

from django.db.models import Q
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from accounts.middleware import Request
from core.pages import form_page
from core.verdicts import require
from schemes.forms.programme import CopyForm, RulesForm, TermsForm
from schemes.models import Round, RoundKind, RulesVersion
from schemes.models.programme import Programme, last_public_year, public_from
from schemes.services import programme as services
from schemes.services.rules_versions import can_issue_rules, issue_rules


def _years() -> range:
    """The years that can still be planned."""
    return range(timezone.localdate().year, last_public_year() + 2)


def _page_of(year: int) -> str:
    if year not in _years():
        raise Http404
    return reverse("schemes:programme", args=[year])


@require_safe
def programme(request: Request, year: int | None = None) -> HttpResponse:
    user = request.user
    require(services.can_plan(user))
    year = _years()[1] if year is None else year
    if year not in _years():
        raise Http404
    own = Round.objects.filter(year=year)
    own = own if user.is_secretariat else own.coordinated_by(user)
    rounds = (
        Round.objects.filter(Q(pk__in=Round.objects.programmed()) | Q(pk__in=own), year=year)
        .exclude(kind=RoundKind.COMMISSIONED)
        .select_related("scheme")
        .prefetch_related("items", "coordinators")
        .order_by("scheme_id", "dispatch_on", "number")
    )
    context = {
        "year": year,
        "years": _years(),
        "is_public": year <= last_public_year(),
        "public_from": public_from(year),
        "rounds": rounds,
        "own": set(own.values_list("pk", flat=True)),
        "can_copy": services.left_to_copy(year).exists(),
        "can_set_terms": services.can_set_terms(user),
        "terms": Programme.objects.with_terms().filter(year=year).first(),
    }
    return render(request, "schemes/programme/programme.html", context)


def copy(request: Request, year: int) -> HttpResponse:
    require(services.can_plan(request.user))
    return form_page(
        request,
        back=_page_of(year),
        title=_("Draft the %(year)s programme") % {"year": year},
        consequences=[
            _("Each round becomes a draft with the same materials, parameters and people."),
            _("Dates keep their weekday and local time. Check them against the holidays."),
        ],
        button=_("Copy the rounds"),
        form_class=partial(CopyForm, year=year),
        act=partial(services.draft_programme, year=year, actor=request.user),
        success=_("The rounds have been copied as drafts."),
    )


def terms(request: Request, year: int) -> HttpResponse:
    require(services.can_set_terms(request.user))
    back = _page_of(year)
    return form_page(
        request,
        back=back,
        title=_("Payment terms for %(year)s") % {"year": year},
        intro=_("They are shown in the calendar and to each laboratory as it adheres."),
        form_class=partial(
            TermsForm, programme=Programme.objects.filter(year=year).first() or Programme()
        ),
        current=lambda: {"programme": services.lock_programme(year)},
        act=partial(services.set_payment_terms, year=year, actor=request.user),
        success=_("The payment terms have been saved."),
    )


@require_POST
def plan(request: Request, pk: int) -> HttpResponse:
    round_ = get_object_or_404(Round.objects.staffed_by(request.user), pk=pk)
    services.set_planned(round_=round_, is_planned="show" in request.POST, actor=request.user)
    return redirect("schemes:programme", *([round_.year] if round_.year in _years() else []))


def new_rules(request: Request) -> HttpResponse:
    require(can_issue_rules(request.user))
    current = RulesVersion.objects.first() or RulesVersion(number=0)
    initial = {"replaces": current.number, "text": current.text, "text_it": current.text_it}
    return form_page(
        request,
        back=reverse("rules"),
        title=_("Issue version %(number)s of the rules") % {"number": current.number + 1},
        consequences=[
            _("The new version is public at once, and every later adhesion accepts it."),
            _("Earlier adhesions keep the version that they accepted, which stays readable."),
        ],
        button=_("Issue the rules"),
        form_class=partial(RulesForm, initial=initial),
        act=partial(issue_rules, actor=request.user),
        success=_("The new version of the rules is in force."),
    )
