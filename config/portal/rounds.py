"""The list of rounds, and a round's overview."""

from dataclasses import dataclass

from django import forms
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from accounts.middleware import Request
from config.portal.navigation import own_enrolment
from config.portal.todo import tasks_in
from core.pages import paginate
from enrolment.models import Enrolment
from enrolment.services.announced import can_change_round
from enrolment.services.instructions import can_download_instructions
from reports.models import Report
from schemes.models import Round, Scheme, Stage

ROUNDS_PER_PAGE = 20  # a little over a year's programme


class RoundFilter(forms.Form):
    scheme = forms.ModelChoiceField(
        Scheme.objects.all(), label=_("Scheme"), empty_label=_("All"), required=False
    )
    stage = forms.ChoiceField(
        label=_("Stage"), choices=[("", _("All")), *Stage.choices], required=False
    )
    year = forms.IntegerField(label=_("Year"), min_value=1900, max_value=2999, required=False)


@dataclass(frozen=True)
class Step:
    label: object
    is_done: bool
    is_current: bool


@require_safe
def round_list(request: Request) -> HttpResponse:
    """The rounds that the user works on, or that the laboratory is enrolled in."""
    enrolled = Enrolment.objects.filter(laboratory=request.laboratory)
    rounds = Round.objects.filter(
        Q(pk__in=Round.objects.staffed_by(request.user)) | Q(pk__in=enrolled.values("round"))
    )
    form = RoundFilter(request.GET)
    form.is_valid()
    rounds = rounds.filter(**{name: value for name, value in form.cleaned_data.items() if value})
    rounds = rounds.select_related("scheme").prefetch_related("items")
    page = paginate(request, rounds, ROUNDS_PER_PAGE)
    return render(request, "pages/rounds.html", {"page": page, "filter_form": form})


@require_safe
def overview(request: Request, pk: int) -> HttpResponse:
    user = request.user
    round_ = get_object_or_404(Round.objects.visible_to(user).select_related("scheme"), pk=pk)
    reports = Report.objects.visible_to(user).filter(round=round_)
    context = {
        "round": round_,
        "steps": _steps(round_),
        "tasks": tasks_in(request, round_),
        "enrolment": own_enrolment(request, round_),
        "items": round_.items.prefetch_related("parameters__reference_method"),
        "instructions": can_download_instructions(user, round_) and round_.instructions.first(),
        "reports": reports.with_amendment().order_by("number"),
        "can_change": can_change_round(user, round_),
    }
    return render(request, "pages/round.html", context)


def _steps(round_: Round) -> list[Step]:
    if round_.stage == Stage.CANCELLED:
        return []
    stages: list[Stage] = [stage for stage in Stage if stage != Stage.CANCELLED]
    now = stages.index(Stage(round_.stage))
    return [Step(stage.label, n < now, n == now) for n, stage in enumerate(stages)]
