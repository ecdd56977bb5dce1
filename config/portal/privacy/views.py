import json
from functools import partial

from django.core.serializers.json import DjangoJSONEncoder
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from accounts.middleware import Request
from accounts.permissions import can_administer
from config.portal.privacy.anonymise import anonymise
from config.portal.privacy.export import export_personal_data
from config.portal.privacy.forms import AnonymiseForm, HandoverForm, PeopleFilter
from config.portal.privacy.handover import hand_over, is_orphan, rounds_to_coordinate
from config.portal.privacy.people import can_anonymise, can_keep_people, kept_by, search
from core.documents import attachment
from core.pages import form_page, paginate
from core.verdicts import require


@require_safe
def people(request: Request) -> HttpResponse:
    require(can_keep_people(request.user))
    form = PeopleFilter(request.GET)
    rows = search(request.user, **(form.cleaned_data if form.is_valid() else {}))
    if request.user.is_secretariat:
        rows = rows.prefetch_related("laboratories")
    context = {"title": _("Personal data"), "filter_form": form, "page": paginate(request, rows)}
    return render(request, "privacy/people.html", context)


@require_POST
def export(request: Request, pk: int | None = None) -> HttpResponse:
    """One's own data, or a kept person's. By POST, because it is audited."""
    person = request.user if pk is None else get_object_or_404(kept_by(request.user), pk=pk)
    data = export_personal_data(actor=request.user, person=person)
    content = json.dumps(data, cls=DjangoJSONEncoder, ensure_ascii=False, indent=2)
    return attachment(content.encode(), "personal-data.json", "application/json")


def forget(request: Request, pk: int) -> HttpResponse:
    person = get_object_or_404(kept_by(request.user), pk=pk)
    require(can_anonymise(request.user, person))
    return form_page(
        request,
        form_class=AnonymiseForm,
        act=lambda understood: anonymise(actor=request.user, person=person),
        back=reverse("people"),
        title=_("Anonymise %(name)s") % {"name": person},
        intro=person.email,
        consequences=[
            _("The name, e-mail address and password are erased, and every session ends."),
            _("The portal's copies of the e-mail sent to this person are emptied."),
            _("Results, decisions and the audit trail stay, under “Former user”."),
            _("Receipts and reports already issued stay as issued, with any name printed on them."),
            _("Comments, remarks and reasons stay as they were typed."),
        ],
        danger=True,
        button=_("Anonymise"),
        success=_("The account has been anonymised."),
    )


@require_safe
def handovers(request: Request) -> HttpResponse:
    require(can_administer(request.user))
    rounds = rounds_to_coordinate().annotate(is_orphan=is_orphan())
    rounds = rounds.order_by("-is_orphan", "-deadline", "-id")
    page = paginate(request, rounds.prefetch_related("coordinators"))
    return render(request, "privacy/handovers.html", {"title": _("Coordinators"), "page": page})


def handover(request: Request, pk: int) -> HttpResponse:
    require(can_administer(request.user))
    round_ = get_object_or_404(rounds_to_coordinate(), pk=pk)
    return form_page(
        request,
        form_class=partial(HandoverForm, round_),
        act=partial(hand_over, actor=request.user, round_=round_),
        back=reverse("handovers"),
        title=_("Hand over %(round)s") % {"round": round_},
        consequences=[
            _("The new coordinator sees the results by code, and can evaluate and publish."),
            _("The round's coordinators, old and new, are told by e-mail."),
            _("Documents already issued keep the names printed on them."),
        ],
        button=_("Hand over"),
        success=_("The round has been handed over."),
    )
