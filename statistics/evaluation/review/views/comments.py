"""Commenting on an evaluation, and revealing a laboratory's name."""

from functools import partial

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from accounts.middleware import Request
from core.errors import BadInput
from core.pages import form_page
from core.verdicts import require
from evaluation.permissions import can_review
from evaluation.review.comments import add_comment, can_comment, comments_url
from evaluation.review.forms import CommentForm, RevealForm
from evaluation.review.reveal import reveal_laboratory
from evaluation.review.views.desk import find_parameter
from schemes.models import Round


def comment(request: Request, pk: int, comment_pk: int | None = None) -> HttpResponse:
    round_ = get_object_or_404(Round.objects.staffed_by(request.user), pk=pk)
    require(can_review(request.user, round_))
    if request.method != "POST":
        require(can_comment(request.user, round_))
    reply_to = parameter = None
    if comment_pk is not None:
        reply_to = get_object_or_404(round_.review_comments, pk=comment_pk)
    elif key := request.GET.get("parameter"):
        parameter = find_parameter(round_, key)
    return form_page(
        request,
        act=partial(
            add_comment, round_=round_, parameter=parameter, reply_to=reply_to, actor=request.user
        ),
        form_class=CommentForm,
        back=comments_url(round_, parameter),
        success=_("The comment is added."),
        base_template="round.html",
        round=round_,
        title=_("Reply") if reply_to else _("Add a comment"),
        intro=reply_to.text if reply_to else "",
        button=_("Send"),
    )


@never_cache
def reveal(request: Request, pk: int) -> HttpResponse:
    """The name is in the answer to the POST and nowhere else, so no address shows it again."""
    round_ = get_object_or_404(Round.objects.coordinated_by(request.user), pk=pk)
    context = {
        "base_template": "round.html",
        "round": round_,
        "title": _("Reveal a laboratory's name"),
        "cancel_url": reverse("evaluation:review", args=[pk]),
    }
    form = RevealForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            enrolment = reveal_laboratory(round_=round_, actor=request.user, **form.cleaned_data)
        except BadInput as error:
            form.add_error("code", str(error))
        else:
            named = {"code": enrolment.code, "name": enrolment.laboratory.name}
            return render(request, "evaluation/revealed.html", context | named)
    consequences = [
        _("You see the name once. Every other page goes on showing the code alone."),
        _("The audit trail records who asked, when and why."),
    ]
    asking = {"form": form, "consequences": consequences, "button": _("Reveal the name")}
    return render(request, "form.html", {**context, **asking, "danger": True})
