"""A round's exclusions. They are listed and addressed by code alone."""

from functools import partial

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET

from accounts.middleware import Request
from core.verdicts import require
from enrolment.forms.exclusions import ExclusionForm, ReversalForm
from enrolment.models import Enrolment, Exclusion
from enrolment.services import exclusions as services
from schemes.models import Round, Stage
from schemes.views.rounds import own_round, round_form


@require_GET
def exclusions(request: Request, pk: int) -> HttpResponse:
    round_ = get_object_or_404(Round.objects.staffed_by(request.user), pk=pk)
    found = Exclusion.objects.filter(enrolment__round=round_)
    context = {
        "title": _("Exclusions"),
        "round": round_,
        "exclusions": found.select_related("enrolment", "excluded_by", "reversed_by"),
        "may_exclude": services.can_exclude(request.user, round_),
        "reads_evidence": services.can_read_evidence(request.user, round_),
    }
    return render(request, "enrolment/rounds/exclusions.html", context)


def exclude(request: Request, pk: int) -> HttpResponse:
    round_ = own_round(request, pk)
    require(services.can_exclude(request.user, round_))
    return round_form(
        request,
        round_,
        title=_("Exclude a laboratory"),
        intro=_("Only on objective evidence of collusion or falsification."),
        consequences=[
            _("Its results take no part in the statistics, and get no score."),
            _("The laboratory is told the ground by e-mail at once, and may appeal."),
            *_what_follows(round_),
        ],
        danger=True,
        form_class=partial(ExclusionForm, round_=round_),
        button=_("Exclude the laboratory"),
        act=partial(services.exclude_laboratory, round_=round_, actor=request.user),
        back=reverse("enrolment:exclusions", args=[pk]),
        success=_("The laboratory has been excluded."),
    )


def reinstate(request: Request, pk: int, code: str) -> HttpResponse:
    round_ = own_round(request, pk)
    require(services.can_exclude(request.user, round_))
    get_object_or_404(round_.enrolments, code=code, state=Enrolment.State.EXCLUDED)
    return round_form(
        request,
        round_,
        title=f"{code} · {_('Reverse the exclusion')}",
        consequences=[
            _("Its results count again, and the laboratory is told by e-mail."),
            *_what_follows(round_),
        ],
        form_class=ReversalForm,
        button=_("Reverse the exclusion"),
        act=partial(services.reverse_exclusion, round_=round_, code=code, actor=request.user),
        back=reverse("enrolment:exclusions", args=[pk]),
        success=_("The exclusion has been reversed."),
    )


def _what_follows(round_: Round) -> list[str]:
    if round_.stage == Stage.CLOSED:
        return [_("The round must then be evaluated again.")]
    if round_.stage == Stage.PUBLISHED:
        return [_("The published RdP stays as it is until you issue a supplement.")]
    return []
