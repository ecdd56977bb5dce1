from decimal import Decimal

from tests.routes.harness import LAB, LABS, Route
from workbench.services import cases, studies
from workbench.study.format import Blanks, Study

TERMS = {"maximum": "10", "reproducibility": "0.7"}
NEW_CASE = {**TERMS, "title": "Batch 1", "parameter": "Noack loss"}
FILE = {"property": "Sulfur", "blanks": {"values": [0.1, 0.2, 0.4]}}


def prepare(world):
    owner = {"laboratory": world.lab, "actor": world.users[LAB]}
    world.api_case = cases.open_case(**owner, **{**NEW_CASE, "maximum": Decimal(10)})
    blanks = Blanks(values=(Decimal("0.1"), Decimal("0.2"), Decimal("0.4")))
    world.api_study = studies.create_study(**owner, study=Study(property="Sulfur", blanks=blanks))


def case(world):
    return [world.api_case.pk]


def study(world):
    return [world.api_study.pk]


ROUTES = [
    Route("api:conformity", data=lambda w: {**TERMS, "results": ["9.3", "9.5"]}, post=LABS),
    Route("api:cases", data=lambda w: NEW_CASE, get=LABS, post=LABS),
    Route("api:case", case, get={LAB}),
    Route("api:case_results", case, data=lambda w: {"revision": 0, "supplier": "9"}, post={LAB}),
    Route("api:case_withdraw", case, data=lambda w: {"revision": 0, "reason": "Typo"}, post={LAB}),
    Route("api:case_pdf", case, get={LAB}),
    Route("api:studies", data=lambda w: FILE, get=LABS, post=LABS),
    Route("api:study", study, get={LAB}),
    Route("api:study_file", study, data=lambda w: FILE, get={LAB}, put={LAB}),
    Route("api:study_assessment", study, get={LAB}),
    Route("api:study_approve", study, data=lambda w: {"edits": 0}, post={LAB}),
    Route("api:study_revise", study, post={LAB}),
    Route("api:study_pdf", study, get={LAB}),
]
