"""The catalogue's pages, which everyone who works for the organiser may read."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django.db import models
from django.db.models import Count, Prefetch, Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from accounts.middleware import Request
from core.forms import SearchForm
from core.numbers import describe_digits
from core.pages import paginate
from core.verdicts import require
from schemes.forms.catalogue import NAMES, NOTES, LevelsForm, ParameterFilter
from schemes.models import (
    Condition,
    Material,
    Method,
    Parameter,
    PrecisionStatement,
    Round,
    Scheme,
    Technique,
)
from schemes.models.shared import Rules
from schemes.services import editions, trials
from schemes.services.catalogue import OFFERED_AS, may_delete, may_edit, may_read

STATEMENTS = PrecisionStatement.objects.select_related("method", "confirmed_by")
PARAMETERS = Parameter.objects.select_related(
    "material__scheme", "reference_method"
).prefetch_related(Prefetch("statements", STATEMENTS))
_OFFERED = Q(parameters__is_retired=False)
_UNCONFIRMED = Q(parameters__statements__isnull=False, parameters__statements__confirmed_at=None)
MATERIALS = Material.objects.annotate(
    total=Count("parameters", distinct=True),
    offered=Count("parameters", filter=_OFFERED, distinct=True),
    unconfirmed=Count("parameters", filter=_OFFERED & _UNCONFIRMED, distinct=True),
    unstated=Count("parameters", filter=_OFFERED & Q(parameters__statements=None)),
).order_by("id")


def _page(request: Request, name: str, **context: object) -> HttpResponse:
    context |= {"tab": name, "may_edit": may_edit(request.user)}
    return render(request, f"schemes/catalogue/{name}.html", context)


def _search(rows: QuerySet[Any], form: SearchForm, *fields: str) -> QuerySet[Any]:
    """The rows that have each word of the search in one of the fields."""
    form.is_valid()
    for word in form.cleaned_data.get("q", "").split():
        rows = rows.filter(Q(*((f"{name}__icontains", word) for name in fields), _connector=Q.OR))
    return rows


@require_safe
def schemes(request: Request) -> HttpResponse:
    require(may_read(request.user))
    rows = Scheme.objects.prefetch_related(Prefetch("materials", MATERIALS))
    return _page(request, "schemes", schemes=rows)


@require_safe
def scheme(request: Request, pk: int) -> HttpResponse:
    require(may_read(request.user))
    found = get_object_or_404(Scheme, pk=pk)
    ways = [editions.ways(found, edition) for edition in editions.Edition]
    rules = [
        {
            "label": field.verbose_name,
            "own": _in_words(field, getattr(found, field.name)),
            "editions": [_in_words(field, way.get(field.name)) for way in ways],
        }
        for field in Rules._meta.fields
    ]
    return _page(
        request,
        "scheme",
        scheme=found,
        materials=MATERIALS.filter(scheme=found),
        rules=rules,
        editions=editions.Edition.choices,
        followed=editions.edition_of(found),
        may_delete=may_delete(request.user, found),
    )


def _in_words(field: "models.Field[Any, Any]", value: object) -> object:
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    return dict(field.flatchoices).get(value)


@require_safe
def material(request: Request, pk: int) -> HttpResponse:
    require(may_read(request.user))
    found = get_object_or_404(MATERIALS, pk=pk)
    labels = (_("Preparation"), _("Storage"), _("Handling"), _("Safety"))
    notes = zip(labels, (getattr(found.local, name) for name, _italian in NOTES), strict=True)
    return _page(
        request,
        "material",
        material=found,
        notes=[(label, text) for label, text in notes if text],
        parameters=PARAMETERS.filter(material=found),
        may_delete=may_delete(request.user, found),
    )


@require_safe
def parameters(request: Request) -> HttpResponse:
    require(may_read(request.user))
    form = ParameterFilter(request.GET)
    named = (*NAMES, "key", "material__name", "material__name_it", "methods__designation")
    matches = _search(Parameter.objects.all(), form, *named)
    if chosen := form.cleaned_data.get("scheme"):
        matches = matches.filter(material__scheme=chosen)
    if method := form.cleaned_data.get("method"):
        matches = matches.filter(methods=method)
    if state := form.cleaned_data.get("state"):
        matches = matches.filter(form.STATES[state])
    page = paginate(request, PARAMETERS.filter(pk__in=matches.values("pk")))
    return _page(request, "parameters", filter_form=form, page=page)


def tried(
    statement: PrecisionStatement, levels: Sequence[Decimal] | None = None
) -> dict[str, object]:
    """What `statement.html` needs."""
    levels = levels or trials.suggested_levels(statement.parameter)
    r_factor = statement.parameter.material.scheme.r_factor
    rows = trials.try_statement(statement, levels, r_factor)
    return {
        "statement": statement,
        "rows": rows,
        "r_factor": r_factor.normalize(),
        "has_gaps": any(row.sigma_pt is None for row in rows),
    }


@require_safe
def parameter(request: Request, pk: int) -> HttpResponse:
    require(may_read(request.user))
    found = get_object_or_404(PARAMETERS, pk=pk)
    form = LevelsForm(request.GET)
    levels = form.cleaned_data["levels"] if form.is_valid() else None
    rounds = Round.objects.visible_to(request.user).filter(pk__in=found.uses.values("round"))
    return _page(
        request,
        "parameter",
        parameter=found,
        digits=describe_digits(found.digits),
        trials=[tried(statement, levels) for statement in found.statements.all()],
        levels_form=form,
        rounds=rounds.select_related("scheme")[:10],
        may_delete=may_delete(request.user, found),
    )


def _choices(request: Request, name: str, rows: QuerySet[Any], *fields: str) -> HttpResponse:
    """A list of methods, techniques or conditions, with how many parameters offer each."""
    require(may_read(request.user))
    form = SearchForm(request.GET)
    matches = _search(rows, form, *fields)
    page = paginate(request, rows.filter(pk__in=matches.values("pk")))
    uses = dict(Parameter.objects.values_list(OFFERED_AS[rows.model]).annotate(Count("pk")))
    entries = [(entry, uses.get(entry.pk, 0)) for entry in page]
    return _page(request, name, filter_form=form, page=page, entries=entries)


@require_safe
def methods(request: Request) -> HttpResponse:
    return _choices(request, "methods", Method.objects.all(), "designation", "title")


@require_safe
def techniques(request: Request) -> HttpResponse:
    return _choices(request, "techniques", Technique.objects.all(), *NAMES)


@require_safe
def conditions(request: Request) -> HttpResponse:
    rows = Condition.objects.prefetch_related("options")
    return _choices(request, "conditions", rows, *NAMES, "options__name", "options__name_it")
