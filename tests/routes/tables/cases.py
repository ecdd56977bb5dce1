from decimal import Decimal

from tests.routes.harness import LAB, LABS, Route
from workbench.services.cases import enter_results, open_case


def prepare(world):
    actor = world.users[LAB]
    case = open_case(
        laboratory=world.lab,
        actor=actor,
        title="Batch 7",
        parameter="Density",
        maximum=Decimal(845),
        reproducibility="0.5",
    )
    world.dispute = enter_results(
        case=case, actor=actor, supplier=Decimal(844), receiver=Decimal(846)
    )


def case(world):
    return [world.dispute.pk]


ROUTES = [
    Route("workbench:cases", get=LABS),
    Route("workbench:new_case", get=LABS, post=LABS),
    Route("workbench:case", case, get={LAB}, post={LAB}),
    Route("workbench:edit_case", case, get={LAB}, post={LAB}),
    Route("workbench:withdraw_case_results", case, get={LAB}, post={LAB}),
    Route("workbench:delete_case", case, get={LAB}, post={LAB}),
    Route("workbench:case_statement", case, get={LAB}),
    Route("workbench:case_statement_with_counts", case, get={LAB}, post={LAB}),
]
