from tests.routes.harness import LAB, LABS, Route
from tests.workbench.studies import approved, draft, registered


def prepare(world):
    world.draft_study = draft(world.lab)
    world.approved_study = approved(world.lab)
    world.reference_material = registered(world.lab, pdf=b"a certificate")


def study(world):
    return [world.draft_study.pk]


def frozen(world):
    return [world.approved_study.pk]


def material(world):
    return [world.reference_material.pk]


ROUTES = [
    Route("workbench:studies", get=LABS),
    Route("workbench:new_study", get=LABS, post=LABS, data=lambda w: {"study": "blank"}),
    Route("workbench:import_study", get=LABS, post=LABS),
    Route("workbench:study", study, get={LAB}),
    Route("workbench:add_element", lambda w: [*study(w), "blanks"], post={LAB}),
    Route("workbench:remove_element", lambda w: [*study(w), "accuracy"], get={LAB}, post={LAB}),
    Route("workbench:approve_study", study, get={LAB}, post={LAB}),
    Route("workbench:revise_study", frozen, post={LAB}),
    Route("workbench:delete_study", study, get={LAB}, post={LAB}),
    Route("workbench:export_study", study, get={LAB}),
    Route("workbench:study_report", frozen, get={LAB}),
    Route("workbench:materials", get=LABS),
    Route("workbench:new_material", get=LABS, post=LABS, data=lambda w: {"name": "Toluene"}),
    Route("workbench:material", material, get={LAB}, post={LAB}),
    Route("workbench:delete_material", material, get={LAB}, post={LAB}),
    Route("workbench:material_certificate", material, get={LAB}),
]
