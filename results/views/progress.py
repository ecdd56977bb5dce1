"""The coordinator's view of who has reported, by code, and extensions of the deadline."""

from functools import partial

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from accounts.middleware import Request
from core.pages import form_page, paginate
from core.templatetags.prova import deadline
from core.verdicts import require
from results.forms import ExtensionForm, ProgressFilter
from results.permissions import can_extend
from results.selectors import progress_of
from results.services.extensions import extend_deadline
from schemes.models import Round, Stage


@require_safe
def progress(request: Request, pk: int) -> HttpResponse:
    round_ = get_object_or_404(Round.objects.coordinated_by(request.user), pk=pk)
    found = progress_of(round_)
    filter_form = ProgressFilter(request.GET)
    context = {
        "round": round_,
        "progress": found,
        "filter_form": filter_form,
        "page": paginate(request, filter_form.narrow(found.standings)),
        "parameter_count": round_.parameters.count(),
        "may_extend": can_extend(request.user, round_),
    }
    return render(request, "results/progress.html", context)


def extend(request: Request, pk: int, code: str | None = None) -> HttpResponse:
    round_ = get_object_or_404(Round.objects.coordinated_by(request.user), pk=pk)
    if code is None:
        current = round_.deadline
        intro = _("Extend the deadline for all laboratories. It is now %(deadline)s.")
        consequences = [_("Every participant is told by e-mail, with your reason.")]
    else:
        current = get_object_or_404(round_.enrolments.active(), code=code).deadline
        intro = _("Extend the deadline for laboratory %(code)s only. It is now %(deadline)s.")
        consequences = [_("That laboratory is told by e-mail, with your reason.")]
    require(can_extend(request.user, round_))
    if round_.stage == Stage.CLOSED:
        consequences.append(
            _("The round opens again. You will have to close and evaluate it anew.")
        )
    return form_page(
        request,
        act=partial(extend_deadline, round_=round_, actor=request.user, code=code),
        back=reverse("results:progress", args=[pk]),
        form_class=ExtensionForm,
        success=_("The deadline is extended."),
        base_template="round.html",
        round=round_,
        title=_("Extend the deadline"),
        intro=intro % {"code": code, "deadline": deadline(current)},
        consequences=consequences,
        danger=round_.stage == Stage.CLOSED,
        button=_("Extend the deadline"),
    )
