"""Creating a round, its set-up page, and announcing it."""

from collections.abc import Callable
from copy import copy
from functools import partial
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext
from django.views.decorators.http import require_GET, require_POST

from accounts.middleware import Request
from core.errors import Refused
from core.models.base import localised
from core.pages import form_page
from core.verdicts import require
from schemes import permissions, readiness
from schemes.forms import rounds as forms
from schemes.instructions import is_outdated, items_in_full
from schemes.models import Round, RoundKind, Scheme
from schemes.services import rounds
from schemes.services.round_statements import confirm_statements
from schemes.services.stages import lock_round

SECTIONS: dict[str, tuple[Any, Any, Callable[..., Any]]] = {
    "dates": (gettext_lazy("Change the dates"), forms.DatesForm, permissions.can_edit_draft),
    "settings": (
        gettext_lazy("Rules and settings"),
        forms.SettingsForm,
        permissions.can_edit_draft,
    ),
    "people": (gettext_lazy("People"), forms.PeopleForm, permissions.can_correct_round),
    "notes": (gettext_lazy("Further instructions"), forms.NotesForm, permissions.can_correct_round),
}


def own_round(request: Request, pk: int) -> Round:
    coordinated = Round.objects.coordinated_by(request.user)
    return get_object_or_404(coordinated.select_related("scheme"), pk=pk)


def setup_url(round_: Round, anchor: str = "") -> str:
    return reverse("schemes:round_setup", args=[round_.pk]) + (anchor and f"#{anchor}")


def round_form(request: Request, round_: Round, **options: Any) -> HttpResponse:
    """A form inside the round's frame, which by default leads back to its overview."""
    frame = {"base_template": "round.html", "round": round_, "back": round_.get_absolute_url()}
    return form_page(request, **{**frame, **options})


@require_GET
def choose_scheme(request: Request) -> HttpResponse:
    require(permissions.can_create_round(request.user))
    return _scheme_choice(request)


def _scheme_choice(request: Request, failed: forms.MaterialsForm | None = None) -> HttpResponse:
    sources = Round.objects.public() | Round.objects.staffed_by(request.user)
    earlier = list(sources.select_related("scheme").order_by("-number"))
    cards = [
        (
            scheme,
            failed if failed and failed.scheme == scheme else forms.MaterialsForm(scheme=scheme),
            [round_ for round_ in earlier if round_.scheme_id == scheme.pk][:3],
        )
        for scheme in Scheme.objects.all()
    ]
    return render(request, "schemes/rounds/new.html", {"title": _("New round"), "cards": cards})


def create(request: Request, scheme_pk: int) -> HttpResponse:
    require(permissions.can_create_round(request.user))
    scheme = get_object_or_404(Scheme, pk=scheme_pk)
    choice = forms.MaterialsForm(request.GET, scheme=scheme)
    if not choice.is_valid():
        return _scheme_choice(request, choice)
    return _new_round(
        request,
        like=scheme,
        form_class=partial(
            forms.CatalogueRoundForm, materials=list(choice.cleaned_data["materials"])
        ),
        act=partial(rounds.create_round, scheme=scheme, actor=request.user),
        title=_("New round of %(scheme)s") % {"scheme": scheme},
        intro=_(
            "The round starts as a draft under the scheme's rules. You can change it all later."
        ),
    )


def copy_round(request: Request, pk: int) -> HttpResponse:
    source = get_object_or_404(Round.objects.visible_to(request.user), pk=pk)
    require(permissions.can_copy_round(request.user, source))
    return _new_round(
        request,
        like=source,
        form_class=forms.NewRoundForm,
        act=partial(rounds.copy_round, source=source, actor=request.user),
        title=_("New round like %(round)s") % {"round": source},
        intro=_(
            "The draft gets the same rules, people, materials, parameters and statements, "
            "less any parameter that the catalogue no longer offers."
        ),
    )


def _new_round(
    request: Request, *, like: Scheme | Round, form_class: Callable[..., Any], **options: Any
) -> HttpResponse:
    scheme = like if isinstance(like, Scheme) else like.scheme
    blank = Round(number=rounds.next_number(scheme), enrolled_by=like.enrolled_by)
    return form_page(
        request,
        form_class=partial(form_class, instance=blank),
        back=reverse("schemes:round_create"),
        then=setup_url,
        button=_("Create the draft"),
        success=_("The draft has been created."),
        **options,
    )


@require_GET
def setup(request: Request, pk: int) -> HttpResponse:
    user, round_ = request.user, own_round(request, pk)
    may_correct = permissions.can_correct_round(user, round_)
    istru = round_.instructions.first()
    context = {
        "title": _("Set-up"),
        "round": round_,
        "items": items_in_full(round_),
        "notes": localised(round_, "notes"),
        "gaps": readiness.gaps(round_) if may_correct else [],
        "unconfirmed": readiness.unconfirmed_statements(round_).select_related("parameter"),
        "needs_statements": readiness.needs_statements(round_),
        "has_consensus": round_.traits.has_consensus,
        "istru_is_outdated": may_correct and istru and is_outdated(istru, round_),
        "may_correct": may_correct,
        "may_edit_draft": permissions.can_edit_draft(user, round_),
        "may_change_rows": permissions.can_change_rows(user, round_),
    }
    return render(request, "schemes/rounds/setup.html", context)


def edit(request: Request, pk: int, section: str) -> HttpResponse:
    round_ = own_round(request, pk)
    title, form_class, may_edit = SECTIONS[section]
    require(may_edit(request.user, round_))
    return round_form(
        request,
        round_,
        title=title,
        form_class=partial(form_class, instance=copy(round_)),
        current=lambda: {"instance": lock_round(pk)},
        act=partial(rounds.update_round, round_=round_, actor=request.user),
        back=setup_url(round_),
        then=lambda saved: (
            setup_url(saved) if permissions.coordinates(request.user, saved) else reverse("rounds")
        ),
        success=_("The changes have been saved."),
    )


@require_POST
def confirm(request: Request, pk: int) -> HttpResponse:
    round_ = own_round(request, pk)
    fingerprints = request.POST.getlist("statement")
    try:
        count = confirm_statements(round_=round_, actor=request.user, fingerprints=fingerprints)
    except Refused as error:
        messages.error(request, str(error))
        return redirect(setup_url(round_))
    if len(fingerprints) == 1 and readiness.unconfirmed_statements(round_).exists():
        return redirect(setup_url(round_, f"statement-{fingerprints[0]}"))
    text = ngettext("%(count)s statement confirmed.", "%(count)s statements confirmed.", count)
    messages.success(request, text % {"count": count})
    return redirect(setup_url(round_))


def announce(request: Request, pk: int) -> HttpResponse:
    round_ = own_round(request, pk)
    require(permissions.can_edit_draft(request.user, round_))
    if readiness.gaps(round_):
        messages.warning(request, _("The round cannot be announced yet."))
        return redirect(setup_url(round_))
    opening = _("The round appears in the public calendar, and members can adhere.")
    if round_.kind == RoundKind.COMMISSIONED:
        opening = _(
            "The secretariat can enrol the client's list. The round stays off the calendar."
        )
    return round_form(
        request,
        round_,
        title=_("Announce the round"),
        consequences=[
            opening,
            _("Its number, scoring rules and settings can no longer be changed."),
            _("From then on, a change of dates is e-mailed to the laboratories."),
        ],
        button=_("Announce the round"),
        act=partial(rounds.announce_round, round_=round_, actor=request.user),
        back=setup_url(round_),
        then=Round.get_absolute_url,
        success=_("The round has been announced."),
    )


def discard(request: Request, pk: int) -> HttpResponse:
    round_ = own_round(request, pk)
    require(permissions.can_edit_draft(request.user, round_))
    return round_form(
        request,
        round_,
        title=_("Discard the draft"),
        consequences=[_("The draft is deleted for good, and its number is free again.")],
        danger=True,
        button=_("Discard the draft"),
        act=partial(rounds.discard_draft, round_=round_, actor=request.user),
        back=setup_url(round_),
        then=lambda _nothing: reverse("rounds"),
        success=_("The draft has been discarded."),
    )
