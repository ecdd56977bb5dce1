"""A laboratory's delivery addresses, as its manager and the secretariat look after them."""

from functools import partial

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from accounts.forms import DeliveryAddressForm
from accounts.middleware import Request
from accounts.models import Laboratory
from accounts.permissions import can_keep_addresses
from accounts.services.addresses import lock_address, remove_address, save_address
from accounts.views.laboratories import laboratory_form, visible_laboratory
from core.verdicts import require


def _laboratory(request: Request, pk: int) -> Laboratory:
    laboratory = visible_laboratory(request, pk)
    require(can_keep_addresses(request.user, laboratory))
    return laboratory


def edit(request: Request, pk: int, address: int | None = None) -> HttpResponse:
    """Add an address, or change one."""
    laboratory = _laboratory(request, pk)
    addresses = laboratory.delivery_addresses
    existing = None if address is None else get_object_or_404(addresses, pk=address)
    initial = {} if existing else {"addressee": laboratory.name, "in_use": not addresses.exists()}
    return laboratory_form(request, laboratory)(
        form_class=partial(DeliveryAddressForm, instance=existing, initial=initial),
        current=(lambda: {"instance": lock_address(existing)}) if existing else None,
        act=partial(save_address, actor=request.user, laboratory=laboratory, existing=existing),
        title=_("Change a delivery address") if existing else _("Add a delivery address"),
        success=_("Address saved."),
    )


def remove(request: Request, pk: int, address: int) -> HttpResponse:
    laboratory = _laboratory(request, pk)
    existing = get_object_or_404(laboratory.delivery_addresses, pk=address)
    fallback = _("Test material will go to the laboratory's own address until you choose another.")
    return laboratory_form(request, laboratory)(
        act=partial(remove_address, actor=request.user, existing=existing),
        title=_("Remove a delivery address"),
        intro=", ".join(existing.lines),
        consequences=[fallback] if existing.in_use else [],
        danger=True,
        button=_("Remove"),
        success=_("Address removed."),
    )
