from datetime import timedelta
from functools import partial
from typing import Any, cast

from django import forms
from django.db.models import F
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from accounts.middleware import Request
from accounts.models import ApiToken, Laboratory
from accounts.services.tokens import create_token, revoke_token
from core.errors import BadInput
from core.pages import form_page, paginate

STAFF = "staff"


class TokenForm(forms.Form):
    name = forms.CharField(
        label=gettext_lazy("Name"),
        max_length=80,
        help_text=gettext_lazy("The program that will use it, such as your LIMS."),
    )
    acts_for = forms.ChoiceField(label=gettext_lazy("Acts for"))
    days = forms.TypedChoiceField(
        label=gettext_lazy("Valid for"),
        coerce=int,
        initial=365,
        choices=[
            (30, gettext_lazy("30 days")),
            (90, gettext_lazy("90 days")),
            (365, gettext_lazy("One year")),
            (0, gettext_lazy("Until revoked")),
        ],
    )

    def __init__(self, request: Request, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        # By id, so that a change of laboratory in another tab cannot redirect the token.
        self.holders: dict[str, Laboratory | None] = {}
        if request.laboratory:
            self.holders[str(request.laboratory.pk)] = request.laboratory
        if request.user.works_for_organiser:
            self.holders[STAFF] = None
        cast(forms.ChoiceField, self.fields["acts_for"]).choices = [
            (key, str(laboratory or _("My staff roles")))
            for key, laboratory in self.holders.items()
        ]


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def tokens(request: Request) -> HttpResponse:
    """The secret is in the answer to the POST: a redirect would have to store it somewhere."""
    form = TokenForm(request, data=request.POST if request.method == "POST" else None)
    created, secret = None, None
    if form.is_valid():
        days = form.cleaned_data["days"]
        try:
            created, secret = create_token(
                actor=request.user,
                laboratory=form.holders[form.cleaned_data["acts_for"]],
                name=form.cleaned_data["name"],
                lifetime=timedelta(days=days) if days else None,
            )
        except BadInput as error:
            form.add_error("name", str(error))
        else:
            form = TokenForm(request)
    rows = ApiToken.objects.visible_to(request.user).select_related("user", "laboratory")
    page = paginate(request, rows.order_by(F("revoked_at").desc(nulls_first=True), "-id"))
    context = {"form": form, "page": page, "created": created, "secret": secret}
    return render(request, "accounts/tokens.html", {"title": _("API tokens"), **context})


def revoke(request: Request, pk: int) -> HttpResponse:
    token = get_object_or_404(ApiToken.objects.visible_to(request.user), pk=pk)
    return form_page(
        request,
        act=partial(revoke_token, actor=request.user, token=token),
        back=reverse("accounts:tokens"),
        title=_("Revoke the token “%(name)s”") % {"name": token.name},
        consequences=[
            _("Any program that uses this token loses access at once, and for good."),
            _("What it has already sent stays."),
        ],
        danger=True,
        button=_("Revoke"),
        success=_("The token has been revoked."),
    )
