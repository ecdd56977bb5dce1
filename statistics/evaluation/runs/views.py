from functools import partial

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.middleware import Request
from core.pages import form_page
from core.verdicts import require
from evaluation.permissions import can_close
from evaluation.review.forms import EarlyCloseForm
from evaluation.runs.services import close_round
from evaluation.runs.turnout import turnout
from schemes.models import Round, Stage


def close(request: Request, pk: int) -> HttpResponse:
    round_ = get_object_or_404(Round.objects.coordinated_by(request.user), pk=pk)
    review = reverse("evaluation:review", args=[pk])
    if round_.stage in {Stage.CLOSED, Stage.PUBLISHED}:
        return redirect(review)
    now, laboratories = timezone.now(), turnout(round_)
    verdict = can_close(request.user, round_, laboratories, now)
    if round_.stage != Stage.OPEN:
        require(verdict)
    return form_page(
        request,
        act=partial(close_round, round_=round_, actor=request.user),
        form_class=EarlyCloseForm if laboratories.is_early(now) else forms.Form,
        back=round_.get_absolute_url(),
        then=lambda _evaluation: review,
        success=_("The round is closed."),
        template="evaluation/close.html",
        base_template="round.html",
        round=round_,
        turnout=laboratories,
        verdict=verdict,
        title=_("Close the round"),
        button=_("Close and evaluate"),
        consequences=[
            _("Laboratories can no longer send or change results."),
            _("The submitted results are evaluated. Drafts do not count."),
            _("Nothing is published yet. Until it is, extending the deadline reopens the round."),
        ],
    )
