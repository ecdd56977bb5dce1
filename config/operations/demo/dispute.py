"""An invented dispute that goes to the referee."""

from decimal import Decimal

from accounts.models import Laboratory
from workbench.dispute.catalogue import offered_statements, terms_from
from workbench.models.cases import Case
from workbench.services.cases import enter_results, open_case


def invent_dispute(laboratory: Laboratory) -> Case:
    actor = laboratory.recipients()[0]
    sulfur = offered_statements().filter(parameter__key="sulfur", parameter__unit="mg/kg")[0]
    case = open_case(
        laboratory=laboratory,
        actor=actor,
        title="Fuel cargo 114 (invented)",
        supplier="Demo Refinery",
        receiver=laboratory.name,
        maximum=Decimal("10.0"),
        **terms_from(sulfur),
    )
    for supplier, receiver in (("8.4", "12.6"), ("8.7", "12.3")):
        case = enter_results(
            case=case, actor=actor, supplier=Decimal(supplier), receiver=Decimal(receiver)
        )
    return enter_results(
        case=case, actor=actor, referee=Decimal("9.6"), referee_name="Demo Referee Laboratory"
    )
