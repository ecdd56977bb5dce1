"""The pages that edit a round's materials, parameters and statements."""

from copy import copy
from functools import partial
from typing import Any

from django import forms as django_forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.middleware import Request
from core.forms import ReasonForm
from core.verdicts import require
from schemes.forms import round_rows as forms
from schemes.models import Round, RoundParameter, RoundStatement, Stage, TestItem
from schemes.permissions import can_change_rows, can_correct_round
from schemes.services import round_rows, round_statements
from schemes.views.rounds import own_round, round_form, setup_url


def _item(request: Request, pk: int, item_pk: int) -> TestItem:
    return get_object_or_404(own_round(request, pk).items, pk=item_pk)


def _parameter(request: Request, pk: int, parameter_pk: int) -> RoundParameter:
    return get_object_or_404(own_round(request, pk).parameters, pk=parameter_pk)


def _current(row: TestItem | RoundParameter) -> dict[str, Any]:
    round_rows.reread(row)
    return {"instance": row}


def _current_statement(statement: RoundStatement) -> dict[str, Any]:
    round_rows.reread(statement.parameter)
    return {"instance": round_statements.current(statement.parameter, statement)}


def _row_form(request: Request, row: TestItem | RoundParameter, **options: Any) -> HttpResponse:
    """A form that leads back to the row's place on the set-up page."""
    require(can_correct_round(request.user, row.round))
    back = setup_url(row.round, f"{row._meta.model_name}-{row.pk}")
    return round_form(request, row.round, back=back, **options)


def _removal(request: Request, row: TestItem | RoundParameter, **options: Any) -> HttpResponse:
    return _row_form(request, row, danger=True, button=_("Remove"), **options)


def add_material(request: Request, pk: int) -> HttpResponse:
    round_ = own_round(request, pk)
    require(can_change_rows(request.user, round_))
    return round_form(
        request,
        round_,
        title=_("Add a material"),
        form_class=partial(forms.AddMaterialForm, round_=round_),
        button=_("Add it and choose its parameters"),
        act=partial(round_rows.add_material, round_=round_, actor=request.user),
        back=setup_url(round_, "parameters"),
        then=lambda item: reverse("schemes:round_parameters_add", args=[pk, item.pk]),
    )


def edit_material(request: Request, pk: int, item_pk: int) -> HttpResponse:
    item = _item(request, pk, item_pk)
    return _row_form(
        request,
        item,
        title=str(item),
        form_class=partial(forms.ItemForm, instance=copy(item)),
        current=partial(_current, item),
        act=partial(round_rows.update_material, item=item, actor=request.user),
    )


def remove_material(request: Request, pk: int, item_pk: int) -> HttpResponse:
    item = _item(request, pk, item_pk)
    require(can_change_rows(request.user, item.round))
    return _removal(
        request,
        item,
        title=_("Remove %(name)s") % {"name": item},
        consequences=[_("The material leaves this round, with its parameters and statements.")],
        act=partial(round_rows.remove_material, item=item, actor=request.user),
        success=_("The material has been removed."),
    )


def add_parameters(request: Request, pk: int, item_pk: int) -> HttpResponse:
    item = _item(request, pk, item_pk)
    require(can_change_rows(request.user, item.round))
    if not round_rows.addable_parameters(item):
        text = _("The catalogue has no further parameter for %(material)s. Add one there first.")
        messages.info(request, text % {"material": item})
        return redirect(setup_url(item.round))
    return _row_form(
        request,
        item,
        title=_("Add parameters to %(material)s") % {"material": item},
        form_class=partial(forms.AddParametersForm, item=item),
        button=_("Add"),
        act=partial(round_rows.add_parameters, item=item, actor=request.user),
    )


def edit_parameter(request: Request, pk: int, parameter_pk: int) -> HttpResponse:
    parameter = _parameter(request, pk, parameter_pk)
    intro = _("The change applies to this round only, and not to the catalogue.")
    if not can_change_rows(request.user, parameter.round):
        intro = _(
            "The material has been dispatched. You can only change the position and the "
            "plausible range, and offer more methods and techniques."
        )
    return _row_form(
        request,
        parameter,
        title=f"{parameter.item} · {parameter}",
        intro=intro,
        form_class=partial(forms.RoundParameterForm, instance=copy(parameter)),
        current=partial(_current, parameter),
        act=partial(round_rows.update_parameter, parameter=parameter, actor=request.user),
    )


def remove_parameter(request: Request, pk: int, parameter_pk: int) -> HttpResponse:
    parameter = _parameter(request, pk, parameter_pk)
    require(can_change_rows(request.user, parameter.round))
    return _removal(
        request,
        parameter,
        title=_("Remove %(name)s") % {"name": parameter},
        consequences=[_("The parameter leaves this round, with its statements.")],
        act=partial(round_rows.remove_parameter, parameter=parameter, actor=request.user),
        success=_("The parameter has been removed."),
    )


def edit_consensus(request: Request, pk: int, parameter_pk: int) -> HttpResponse:
    parameter = _parameter(request, pk, parameter_pk)
    return _row_form(
        request,
        parameter,
        title=_("Consensus for %(parameter)s") % {"parameter": parameter},
        consequences=_after_effects(parameter.round),
        form_class=partial(forms.ConsensusForm, instance=copy(parameter)),
        current=partial(_current, parameter),
        act=partial(round_rows.set_consensus, parameter=parameter, actor=request.user),
    )


def edit_statement(
    request: Request, pk: int, parameter_pk: int, statement_pk: int | None = None
) -> HttpResponse:
    parameter = _parameter(request, pk, parameter_pk)
    statement = None
    if statement_pk is not None:
        statement = get_object_or_404(parameter.statements, pk=statement_pk)
    instance = copy(statement) or RoundStatement(parameter=parameter)
    save = partial(round_statements.save_statement, parameter=parameter, statement=statement)
    return _row_form(
        request,
        parameter,
        title=_("Precision statement for %(parameter)s") % {"parameter": parameter},
        intro=parameter.unit and _("Figures are in %(unit)s.") % {"unit": parameter.unit},
        consequences=[
            _("A new or changed statement must be confirmed on the set-up page."),
            *_after_effects(parameter.round),
        ],
        form_class=partial(forms.RoundStatementForm, instance=instance),
        current=partial(_current_statement, statement) if statement else None,
        act=partial(save, actor=request.user),
    )


def remove_statement(
    request: Request, pk: int, parameter_pk: int, statement_pk: int
) -> HttpResponse:
    parameter = _parameter(request, pk, parameter_pk)
    statement = get_object_or_404(parameter.statements, pk=statement_pk)
    return _removal(
        request,
        parameter,
        title=_("Precision statement for %(parameter)s") % {"parameter": parameter},
        consequences=[
            _("The statement “%(text)s” leaves this round.") % {"text": statement.text},
            *_after_effects(parameter.round),
        ],
        form_class=django_forms.Form if parameter.round.stage == Stage.DRAFT else ReasonForm,
        act=partial(round_statements.remove_statement, statement=statement, actor=request.user),
    )


def _after_effects(round_: Round) -> list[str]:
    effects = []
    if round_.instructions.exists():
        effects.append(_("The ISTRU will need a revision."))
    if round_.stage == Stage.CLOSED:
        effects.append(_("The round must be evaluated again."))
    return effects
