"""Copying materials and parameters into a round, from the catalogue or from another round."""

from collections.abc import Iterable

from schemes.models import (
    Material,
    Parameter,
    Round,
    RoundParameter,
    RoundStatement,
    TestItem,
)
from schemes.models.shared import MaterialNotes, ParameterSpec, StatementSpec, fields_of


def copy_item(
    round_: Round, source: Material | TestItem, parameters: Iterable[Parameter | RoundParameter]
) -> TestItem:
    material = source if isinstance(source, Material) else source.material
    taken = set(round_.items.values_list("key", flat=True))
    keys = (source.key, *(f"{material.key}-{n}" for n in range(2, len(taken) + 2)))
    item = TestItem.objects.create(
        round=round_,
        material=material,
        key=next(key for key in keys if key not in taken),
        **fields_of(source, MaterialNotes),
    )
    for parameter in parameters:
        copy_parameter(item, parameter)
    return item


def copy_parameter(item: TestItem, source: Parameter | RoundParameter) -> RoundParameter:
    copy = RoundParameter(item=item, round_id=item.round_id, **fields_of(source, ParameterSpec))
    if isinstance(source, Parameter):
        copy.origin = source
    else:
        copy.origin_id, copy.consensus = source.origin_id, source.consensus
    copy.save()
    copy.methods.add(*source.methods.all())
    copy.techniques.add(*source.techniques.all())
    copy.conditions.add(*source.conditions.all())
    if isinstance(source, RoundParameter):
        copy.consensus_methods.add(*source.consensus_methods.all())
    statements = [
        RoundStatement(parameter=copy, **fields_of(statement, StatementSpec))
        for statement in source.statements.all()
    ]
    if isinstance(source, Parameter):
        statements = _suited_to(item.round, statements, source.reference_method_id)
    RoundStatement.objects.bulk_create(statements)
    return copy


def _suited_to(
    round_: Round, statements: list[RoundStatement], reference_method_id: int
) -> list[RoundStatement]:
    """The catalogue serves both editions of the rules; a round starts with those of its own.

    Rules that can take σ_pt from the round's spread take none by perception.
    A certified round without En, the 2023 way, has one statement for all laboratories.
    """
    if round_.traits.sigma_from_spread:
        return [statement for statement in statements if not statement.by_perception]
    if round_.traits.is_certified and not round_.asks_uncertainty:
        by_method = {statement.method_id: statement for statement in statements}
        if common := by_method.get(reference_method_id) or by_method.get(None):
            common.method_id = None
            return [common]
    return statements
