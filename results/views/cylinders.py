"""A gas round's cylinders, for the secretariat and its coordinators. No result appears here."""

import csv
import io
from functools import partial
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from accounts.middleware import Request
from core.documents import attachment
from core.errors import BadInput
from core.forms import ReasonForm
from core.pages import form_page, paginate
from core.previews import PreviewedForm
from core.verdicts import require
from results.certificates import awaiting_cylinder
from results.cylinders import forms
from results.cylinders.listing import stock_of
from results.cylinders.table import OPTIONAL, REQUIRED, read_cylinders
from results.models import Cylinder
from results.permissions import (
    can_change_cylinders,
    can_draw_cylinders,
    can_replace_cylinder,
    can_see_cylinders,
)
from results.services import cylinders as services
from schemes.models import Round


def _round(request: Request, pk: int, predicate: Any = can_change_cylinders) -> Round:
    round_ = get_object_or_404(Round.objects.staffed_by(request.user), pk=pk)
    require(predicate(request.user, round_))
    return round_


def _cylinder(round_: Round, pk: int) -> Cylinder:
    return get_object_or_404(Cylinder.objects.of_round(round_).select_related("item"), pk=pk)


def _form(request: Request, round_: Round, **options: Any) -> HttpResponse:
    back = reverse("results:cylinders", args=[round_.pk])
    return form_page(request, back=back, base_template="round.html", round=round_, **options)


@require_safe
@never_cache
def cylinders(request: Request, pk: int) -> HttpResponse:
    round_ = _round(request, pk, can_see_cylinders)
    stock = stock_of(round_)
    context = {
        "round": round_,
        "title": _("Cylinders"),
        "items": list(round_.items.all()),
        "page": paginate(request, stock),
        "in_use": sum(stocked.is_in_use for stocked in stock),
        "spare": sum(not stocked.cylinder.enrolment_id for stocked in stock),
        "incomplete": sum(bool(stocked.is_in_use and stocked.lacking) for stocked in stock),
        "awaiting": awaiting_cylinder(round_),
        "may_change": can_change_cylinders(request.user, round_),
        "may_draw": can_draw_cylinders(request.user, round_),
        "may_replace": can_replace_cylinder(request.user, round_),
    }
    return render(request, "results/cylinders/list.html", context)


@require_safe
@never_cache
def certificate(request: Request, pk: int, cylinder_id: int) -> HttpResponse:
    round_ = _round(request, pk, can_see_cylinders)
    cylinder = _cylinder(round_, cylinder_id)
    certified = {line.parameter_id: line for line in cylinder.certified.all()}
    context = {
        "round": round_,
        "title": _("Cylinder %(serial)s") % {"serial": cylinder},
        "cylinder": cylinder,
        "lines": [(p, certified.get(p.pk)) for p in cylinder.item.parameters.all()],
        "may_change": can_change_cylinders(request.user, round_),
    }
    return render(request, "results/cylinders/certificate.html", context)


@never_cache
def edit(
    request: Request, pk: int, item_id: int = 0, cylinder_id: int | None = None
) -> HttpResponse:
    round_ = _round(request, pk)
    cylinder = None if cylinder_id is None else _cylinder(round_, cylinder_id)
    item = cylinder.item if cylinder else get_object_or_404(round_.items, pk=item_id)
    return _form(
        request,
        round_,
        act=partial(services.save_cylinder, item=item, cylinder=cylinder, actor=request.user),
        form_class=partial(forms.CylinderForm, item=item, cylinder=cylinder),
        template="results/cylinders/edit.html",
        title=_("Cylinder %(serial)s") % {"serial": cylinder} if cylinder else _("Add a cylinder"),
        item=item,
        success=_("The cylinder is saved."),
    )


def delete(request: Request, pk: int, cylinder_id: int) -> HttpResponse:
    round_ = _round(request, pk)
    cylinder = _cylinder(round_, cylinder_id)
    return _form(
        request,
        round_,
        act=partial(services.delete_cylinder, cylinder=cylinder, actor=request.user),
        title=_("Delete cylinder %(serial)s") % {"serial": cylinder},
        consequences=[_("Its certificate is deleted with it.")],
        danger=True,
        button=_("Delete"),
        success=_("The cylinder is deleted."),
    )


def assign(request: Request, pk: int, cylinder_id: int) -> HttpResponse:
    round_ = _round(request, pk)
    cylinder = _cylinder(round_, cylinder_id)
    choices = [
        (e.code, f"{e.code} · {e.laboratory}" if request.user.is_secretariat else e.code)
        for item, e in awaiting_cylinder(round_)
        if item == cylinder.item
    ]
    return _form(
        request,
        round_,
        act=lambda code: services.assign_cylinders(
            round_=round_, actor=request.user, codes={cylinder: code}
        ),
        form_class=partial(forms.AssignForm, choices=choices),
        title=_("Assign cylinder %(serial)s") % {"serial": cylinder},
        intro=_("Only laboratories that have no cylinder are listed."),
        button=_("Assign"),
        success=_("The cylinder is assigned."),
    )


def draw(request: Request, pk: int) -> HttpResponse:
    round_ = _round(request, pk, can_draw_cylinders)
    return _form(
        request,
        round_,
        act=partial(services.assign_cylinders, round_=round_, actor=request.user),
        title=_("Assign at random"),
        consequences=[
            _("Each laboratory that has no cylinder is given one of the spares."),
            _("Each cylinder must then be shipped to the laboratory that it was drawn for."),
        ],
        button=_("Assign at random"),
        success=_("Every laboratory has a cylinder."),
    )


def unassign(request: Request, pk: int, cylinder_id: int) -> HttpResponse:
    round_ = _round(request, pk)
    cylinder = _cylinder(round_, cylinder_id)
    return _form(
        request,
        round_,
        act=partial(services.unassign_cylinder, cylinder=cylinder, actor=request.user),
        form_class=ReasonForm,
        title=_("Undo the assignment of cylinder %(serial)s") % {"serial": cylinder},
        intro=_(
            "This corrects a mistake. A cylinder that was lost or damaged is replaced instead."
        ),
        consequences=[_("It becomes a spare. A laboratory with no cylinder is not scored.")],
        danger=True,
        button=_("Undo the assignment"),
        success=_("The cylinder is a spare again."),
    )


def replace(request: Request, pk: int, cylinder_id: int) -> HttpResponse:
    round_ = _round(request, pk, can_replace_cylinder)
    cylinder = _cylinder(round_, cylinder_id)
    return _form(
        request,
        round_,
        act=partial(services.replace_cylinder, cylinder=cylinder, actor=request.user),
        form_class=partial(forms.ReplaceForm, cylinder=cylinder),
        title=_("Replace cylinder %(serial)s") % {"serial": cylinder},
        consequences=[
            _("All the laboratory's results will be scored against the replacement's certificate."),
            _("If results are open, the laboratory is told by e-mail."),
        ],
        button=_("Replace"),
        success=_("The cylinder is replaced."),
    )


@never_cache
def upload(request: Request, pk: int) -> HttpResponse:
    """A file is read and previewed; confirming the preview reads it again and stores it."""
    round_ = _round(request, pk)
    form, previewed = forms.UploadForm(), PreviewedForm(request.POST)
    context: dict[str, object] = {"round": round_, "title": _("Import certificates")}
    try:
        if previewed.is_valid():
            services.import_cylinders(round_=round_, actor=request.user, **previewed.cleaned_data)
            messages.success(request, _("The certificates are imported."))
            return redirect("results:cylinders", pk)
        if request.method == "POST":
            form = forms.UploadForm(request.POST, request.FILES)
        if form.is_valid():
            data, file = form.cleaned_data["table"].read(), form.cleaned_data["table"].name
            context["listed"], context["warnings"] = read_cylinders(round_, data, file)
            context["previewed"] = PreviewedForm.carrying(data, file)
    except BadInput as error:
        context["problems"] = str(error).splitlines()
    return render(request, "results/cylinders/import.html", {**context, "form": form})


@require_safe
def blank_table(request: Request, pk: int) -> HttpResponse:
    round_ = _round(request, pk, can_see_cylinders)
    text = io.StringIO()
    writer = csv.DictWriter(text, [*REQUIRED, *OPTIONAL])
    writer.writeheader()
    parameters = round_.parameters.select_related("item")
    writer.writerows({"parameter": p.full_key, "k": forms.USUAL_K} for p in parameters)
    return attachment(text.getvalue().encode(), f"{round_.file_stem}_cylinders.csv", "text/csv")
