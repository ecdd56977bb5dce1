from functools import partial

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_list_or_404, get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from accounts.middleware import Request
from core.pages import form_page
from core.verdicts import require
from evaluation.models import Decision
from evaluation.permissions import can_evaluate
from evaluation.review import decisions
from evaluation.review.forms import DecisionForm
from evaluation.review.views.desk import find_parameter
from evaluation.runs.freezing import current_results
from results.models import Result
from schemes.models import Round, RoundKind

WORDING = {
    Decision.Kind.BLUNDER: (
        gettext_lazy("Mark as a blunder"),
        gettext_lazy("The value stays out of the statistics, and is still scored."),
    ),
    Decision.Kind.KEEP: (
        gettext_lazy("Keep in the statistics"),
        gettext_lazy("The value counts in the statistics although the outlier test flags it."),
    ),
    Decision.Kind.RELEASE: (
        gettext_lazy("Release the remark"),
        gettext_lazy(
            "The RdP prints the remark beside the code. "
            "Check that it cannot give the laboratory away."
        ),
    ),
}
EXCLUSION = (
    gettext_lazy("Exclude the cell"),
    gettext_lazy("All of this laboratory's results at this level stay out of the estimates."),
)


def decide(request: Request, pk: int, key: str, code: str, kind: str) -> HttpResponse:
    round_ = get_object_or_404(Round.objects.coordinated_by(request.user), pk=pk)
    if kind not in Decision.Kind.values:
        raise Http404
    kind = Decision.Kind(kind)
    require(can_evaluate(request.user, round_))
    cell = get_list_or_404(
        current_results(round_), parameter=find_parameter(round_, key), code=code
    )
    result = _subject(cell, kind)
    if request.method != "POST":
        require(decisions.is_decidable(result, kind, round_))
    is_exclusion = round_.kind == RoundKind.COLLABORATIVE and kind == Decision.Kind.BLUNDER
    action, effect = EXCLUSION if is_exclusion else WORDING[kind]
    return form_page(
        request,
        act=partial(decisions.decide, result=result, kind=kind, actor=request.user),
        form_class=partial(DecisionForm, is_printed=is_exclusion or kind == Decision.Kind.KEEP),
        back=_page_of(round_, key),
        success=_("The decision is recorded."),
        template="evaluation/precision/exclude.html" if is_exclusion else "evaluation/decide.html",
        base_template="round.html",
        round=round_,
        result=result,
        cell=cell,
        title=action,
        button=action,
        consequences=[effect, _("It counts from the next evaluation, and can be withdrawn.")],
    )


@require_POST
def withdraw(request: Request, pk: int, decision_pk: int) -> HttpResponse:
    round_ = get_object_or_404(Round.objects.coordinated_by(request.user), pk=pk)
    decision = get_object_or_404(Decision.objects.of_round(round_), pk=decision_pk)
    decisions.withdraw_decision(decision=decision, actor=request.user)
    messages.success(request, _("The decision is withdrawn."))
    return redirect(_page_of(round_, decision.result.parameter.full_key))


def _subject(cell: list[Result], kind: Decision.Kind) -> Result:
    """The replicate on which a decision about the cell is recorded."""
    if kind == Decision.Kind.RELEASE:
        return next((result for result in cell if result.remark), cell[0])
    return next((result for result in cell if result.value is not None), cell[0])


def _page_of(round_: Round, key: str) -> str:
    if round_.kind == RoundKind.COLLABORATIVE:
        return reverse("evaluation:precision", args=[round_.pk], query={"parameter": key})
    return reverse("evaluation:parameter", args=[round_.pk, key])
