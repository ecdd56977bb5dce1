from tests.routes.harness import LAB, Route
from workbench.services.studies import create_study
from workbench.study.format import Study


def prepare(world):
    study = Study(method="ISO 1", property="Density")
    world.edited_study = create_study(laboratory=world.lab, study=study, actor=world.users[LAB])


ROUTES = [
    Route(
        "workbench:study_section",
        lambda w: [w.edited_study.pk, "reproducibility"],
        get={LAB},
        post={LAB},
        data=lambda w: {"edits": 0},
    ),
]
