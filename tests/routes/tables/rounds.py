"""Setting up a round, its ISTRU, dispatch, change of dates and cancellation."""

from enrolment.services.instructions import issue_instructions
from tests.routes.harness import (
    COORDINATOR,
    COORDINATORS,
    EXPERT,
    LABS,
    SECRETARIAT,
    Route,
)

OWNER = {COORDINATOR}
RUNNERS = {COORDINATOR, SECRETARIAT}


def prepare(world):
    issue_instructions(round_=world.enrolled, actor=world.users[COORDINATOR])


def draft(world):
    return [world.draft.pk]


def enrolled(world):
    return [world.enrolled.pk]


def material(world):
    return [world.draft.pk, world.draft.items.get().pk]


def parameter(world):
    return [world.draft.pk, world.draft.parameters.first().pk]


def statement(world):
    return [*parameter(world), world.draft.parameters.first().statements.get().pk]


FORMS = {
    draft: ["dates", "settings", "people", "notes", "announce", "discard", "material_add"],
    material: ["material", "material_remove", "parameters_add"],
    parameter: ["parameter", "parameter_remove", "consensus", "statement_add"],
    statement: ["statement", "statement_remove"],
}

ROUTES = [
    Route("schemes:round_create", get=COORDINATORS),
    Route(
        "schemes:round_from_catalogue",
        lambda w: [w.draft.scheme_id],
        get=COORDINATORS,
        post=COORDINATORS,
    ),
    Route("schemes:round_copy", enrolled, get=COORDINATORS, post=COORDINATORS),
    Route("schemes:round_copy", draft, get=OWNER, post=OWNER),
    Route("schemes:round_setup", draft, get=OWNER),
    Route("schemes:round_confirm", draft, post=OWNER),
    *(
        Route(f"schemes:round_{name}", args, get=OWNER, post=OWNER)
        for args, names in FORMS.items()
        for name in names
    ),
    Route("enrolment:instructions", enrolled, get=OWNER, post=OWNER),
    Route("enrolment:instructions_preview", lambda w: [w.draft.pk, "it"], get=OWNER),
    Route(
        "enrolment:instructions_download",
        lambda w: [w.enrolled.pk, 0, "en"],
        get={EXPERT, *RUNNERS, *LABS},
    ),
    *(
        Route(f"enrolment:{name}", enrolled, get=RUNNERS, post=RUNNERS)
        for name in ("dispatch", "dates", "cancel_round")
    ),
]
