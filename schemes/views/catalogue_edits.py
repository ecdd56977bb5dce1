"""Changing the catalogue. Adding, editing and deleting work alike for every kind of entry."""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
from functools import partial
from typing import Any

from django.contrib import messages
from django.db import models
from django.forms import ModelForm
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from accounts.middleware import Request
from core.pages import form_page
from core.verdicts import require
from schemes.forms import catalogue as forms
from schemes.models import (
    Condition,
    ConditionOption,
    Material,
    Method,
    Parameter,
    PrecisionStatement,
    Scheme,
    Technique,
)
from schemes.services import catalogue, editions
from schemes.views.catalogue import tried

COPIES_STAY = _("Rounds that already exist keep their own copy.")
SHARED_NAME = _("Past rounds show this name too. Correct it here; for a new meaning, add an entry.")
FORM = "schemes/catalogue/form.html"


@dataclass(frozen=True)
class EntryType:
    """A kind of entry. `name` begins its routes' names, and `parent` is the field to its owner."""

    name: str
    model: type[models.Model]
    form: type[ModelForm]
    add_title: object
    edit_note: object = SHARED_NAME
    parent: str = ""
    listed_at: str = ""
    has_page: bool = False
    save: Callable[..., Any] = catalogue.save_entry


KINDS = {
    kind.model: kind
    for kind in (
        EntryType(
            "scheme",
            Scheme,
            forms.SchemeForm,
            _("Add a scheme"),
            _("Rounds that already exist keep their own rules."),
            listed_at="catalogue",
            has_page=True,
        ),
        EntryType(
            "material",
            Material,
            forms.MaterialForm,
            _("Add a material"),
            COPIES_STAY,
            parent="scheme",
            has_page=True,
        ),
        EntryType(
            "parameter",
            Parameter,
            forms.ParameterForm,
            _("Add a parameter"),
            _(
                "Rounds that already exist keep their own copy. After a change of unit or "
                "reference method, the precision must be confirmed again."
            ),
            parent="material",
            has_page=True,
            save=catalogue.save_parameter,
        ),
        EntryType(
            "statement",
            PrecisionStatement,
            forms.StatementForm,
            _("Add a precision statement"),
            _("Any change withdraws the confirmation. Existing rounds keep their own copy."),
            parent="parameter",
            save=catalogue.save_statement,
        ),
        EntryType("method", Method, forms.MethodForm, _("Add a method"), listed_at="methods"),
        EntryType(
            "technique",
            Technique,
            forms.TechniqueForm,
            _("Add a technique"),
            listed_at="techniques",
        ),
        EntryType(
            "condition",
            Condition,
            forms.ConditionForm,
            _("Add a condition"),
            listed_at="conditions",
        ),
        EntryType(
            "option", ConditionOption, forms.OptionForm, _("Add an option"), parent="condition"
        ),
    )
}


def _address(entry: models.Model) -> str:
    """The page that shows the entry."""
    kind = KINDS[type(entry)]
    return reverse(f"schemes:{kind.name}", args=[entry.pk]) if kind.has_page else _listing(entry)


def _listing(entry: models.Model) -> str:
    """The page that lists the entry with its like."""
    kind = KINDS[type(entry)]
    if kind.parent:
        return _address(getattr(entry, kind.parent))
    return reverse(f"schemes:{kind.listed_at}")


def _trail(entry: models.Model) -> list[tuple[str, str]]:
    """Breadcrumbs to the entry's owners, the outermost first."""
    if not (field := KINDS[type(entry)].parent):
        return []
    parent = getattr(entry, field)
    return [*_trail(parent), (str(parent), _address(parent))]


def _label(entry: models.Model) -> dict[str, str]:
    return {"name": entry.text if isinstance(entry, PrecisionStatement) else str(entry)}


def _editable(request: Request, model: type[models.Model], pk: int) -> Any:
    require(catalogue.may_edit(request.user))
    return get_object_or_404(model, pk=pk)


def _entry_form(request: Request, entry: models.Model, **context: Any) -> HttpResponse:
    kind = KINDS[type(entry)]
    return form_page(
        request,
        # Validation writes into the instance, so the form gets its own.
        form_class=partial(kind.form, instance=copy(entry)),
        act=partial(kind.save, actor=request.user, entry=entry),
        then=_address,
        success=_("Saved."),
        template=FORM,
        trail=_trail(entry),
        **context,
    )


def add(request: Request, kind: EntryType, pk: int | None = None) -> HttpResponse:
    require(catalogue.may_edit(request.user))
    entry = kind.model()
    if kind.parent:
        owner: Any = kind.model._meta.get_field(kind.parent).related_model
        setattr(entry, kind.parent, get_object_or_404(owner, pk=pk))
    return _entry_form(request, entry, title=kind.add_title, back=_listing(entry))


def edit(request: Request, kind: EntryType, pk: int) -> HttpResponse:
    entry = _editable(request, kind.model, pk)
    title = _("Edit “%(name)s”") % _label(entry)
    return _entry_form(
        request,
        entry,
        title=title,
        intro=kind.edit_note,
        back=_address(entry),
        current=lambda: {"instance": catalogue.locked(entry)},
    )


def delete(request: Request, kind: EntryType, pk: int) -> HttpResponse:
    entry = _editable(request, kind.model, pk)
    require(catalogue.may_delete(request.user, entry))
    contents = {
        Material: _("Its parameters and their precision statements are deleted too."),
        Parameter: _("Its precision statements are deleted too."),
        Condition: _("Its options are deleted too."),
        PrecisionStatement: COPIES_STAY,
    }
    return form_page(
        request,
        act=partial(catalogue.delete_entry, actor=request.user, entry=entry),
        back=_address(entry),
        then=lambda _nothing: _listing(entry),
        success=_("Deleted."),
        template=FORM,
        trail=_trail(entry),
        title=_("Delete “%(name)s”?") % _label(entry),
        consequences=filter(
            None, [_("It leaves the catalogue for good."), contents.get(type(entry))]
        ),
        button=_("Delete"),
        danger=True,
    )


@require_POST
def retire(request: Request, kind: EntryType, pk: int) -> HttpResponse:
    entry = _editable(request, kind.model, pk)
    retired = "restore" not in request.POST
    catalogue.set_retired(actor=request.user, entry=entry, retired=retired)
    if retired:
        messages.success(
            request, _("“%(name)s” is no longer offered for new rounds.") % _label(entry)
        )
    else:
        messages.success(request, _("“%(name)s” is offered again.") % _label(entry))
    return redirect(_address(entry))


@require_POST
def apply_edition(request: Request, pk: int, edition: str) -> HttpResponse:
    scheme = _editable(request, Scheme, pk)
    if edition not in editions.Edition.values:
        raise Http404
    editions.apply_edition(actor=request.user, scheme=scheme, edition=editions.Edition(edition))
    messages.success(
        request, _("New rounds will follow this edition. Existing ones are unchanged.")
    )
    return redirect(_address(scheme))


def confirm(request: Request, pk: int) -> HttpResponse:
    statement = _editable(request, PrecisionStatement, pk)
    initial = {"seen": catalogue.fingerprint(statement)}
    if statement.standing != PrecisionStatement.Standing.ILLUSTRATIVE:
        initial["source"] = statement.source
    return form_page(
        request,
        form_class=partial(forms.ConfirmationForm, initial=initial),
        act=partial(catalogue.confirm_statement, actor=request.user, statement=statement),
        back=_address(statement),
        success=_("The statement is confirmed."),
        template=FORM,
        trail=_trail(statement),
        trial=tried(statement),
        title=_("Confirm the precision statement"),
        intro=_(
            "Compare the statement, its unit and the figures above with your copy of the "
            "standard. Your name and the date are recorded. A round that already exists has "
            "its own copy, which is confirmed in its set-up."
        ),
        button=_("Confirm"),
    )
