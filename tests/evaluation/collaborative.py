"""The pitch example of ISO 5725-2 as a collaborative round, with codes P01 to P16."""

from results.models import Result
from schemes.models import RoundKind, Stage
from schemes.services.items import copy_item
from tests.factories import enrol, make_round, submit
from tests.pitch import PITCH

SOFTENING = {"name": "Softening point", "unit": "°C", "decimals": 1, "statement": "5%"}


def send(enrolment, *cells):
    """Submit the replicates of each level, in order."""
    submission = submit(enrolment)
    Result.objects.bulk_create(
        Result(
            submission=submission,
            parameter=parameter,
            replicate=replicate,
            value=value,
            method_id=parameter.reference_method_id,
        )
        for parameter, values in zip(enrolment.round.parameters.all(), cells, strict=False)
        for replicate, value in enumerate(values, start=1)
    )


def cells_of(lab):
    return [level.get(str(lab), ()) for level in PITCH.values()]


def pitch_round(stage=Stage.CLOSED, labs=16, **fields):
    round_ = make_round(
        stage, parameters=[SOFTENING], kind=RoundKind.COLLABORATIVE, replicates=2, **fields
    )
    first = round_.parameters.get()
    first.statements.update(repeatability="2.5")  # invented, like the 5%
    for _level in range(3):
        copy_item(round_, first.item, [first])
    round_.items.update(name="Pitch")
    for lab in range(1, labs + 1):
        send(enrol(round_, code=f"P{lab:02}"), *cells_of(lab))
    return round_
