"""Copying materials and parameters into a round, from the catalogue or from another round."""

from collections.abc import Iterable

from schemes.models import Material, Parameter, Round, RoundParameter, RoundStatement, TestItem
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
    RoundStatement.objects.bulk_create(
        RoundStatement(parameter=copy, **fields_of(statement, StatementSpec))
        for statement in source.statements.all()
    )
    return copy
