"""The laboratory's register of reference materials."""

from functools import partial

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from accounts.middleware import Request
from accounts.permissions import acting_laboratory
from core import documents
from core.pages import form_page, paginate
from workbench.models.studies import RegisteredMaterial
from workbench.services.materials import delete_material, lock_material, save_material
from workbench.study.forms import MaterialForm


def _material(request: Request, pk: int) -> RegisteredMaterial:
    return get_object_or_404(RegisteredMaterial.objects.visible_to(request.user), pk=pk)


@require_safe
def register(request: Request) -> HttpResponse:
    materials = RegisteredMaterial.objects.filter(laboratory=acting_laboratory(request))
    context = {
        "title": _("Reference materials"),
        "page": paginate(request, materials),
        "today": timezone.localdate(),
    }
    return render(request, "workbench/studies/register.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
def edit(request: Request, pk: int | None = None) -> HttpResponse:
    if pk is None:
        material = RegisteredMaterial(laboratory=acting_laboratory(request))
    else:
        material = _material(request, pk)
    return form_page(
        request,
        form_class=partial(MaterialForm, instance=material),
        current=(lambda: {"instance": lock_material(material)}) if pk else None,
        act=lambda pdf, **_fields: save_material(material=material, pdf=pdf, actor=request.user),
        back=reverse("workbench:materials"),
        success=_("The reference material was saved."),
        title=str(material) if pk else _("Add a reference material"),
        intro=_("Studies that already cite it keep their own copy of these details.") if pk else "",
    )


@require_http_methods(["GET", "HEAD", "POST"])
def delete(request: Request, pk: int) -> HttpResponse:
    material = _material(request, pk)
    return form_page(
        request,
        act=partial(delete_material, material=material, actor=request.user),
        back=reverse("workbench:materials"),
        success=_("The reference material was removed."),
        title=_("Remove %(material)s from the register") % {"material": material},
        consequences=[
            _("Its certificate can no longer be downloaded."),
            _("Studies that already cite it keep their own copy of these details."),
        ],
        button=_("Remove"),
        danger=True,
    )


@require_safe
def certificate(request: Request, pk: int) -> HttpResponse:
    if (document := _material(request, pk).document) is None:
        raise Http404
    return documents.download(document)
