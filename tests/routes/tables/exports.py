from tests.routes.harness import LAB, MEMBERS, SECRETARIAT, STAFF, Route
from tests.routes.tables import evaluation


def prepare(world):
    world.use(evaluation)


ROUTES = [
    Route("reports:export_table", lambda w: [w.report.pk, "csv"], get=MEMBERS | STAFF),
    Route("reports:export_scores", lambda w: [w.enrolment(w.published).pk, "csv"], get={LAB}),
    Route("reports:export_history", lambda w: [w.lab.pk, "csv"], get={LAB}),
    Route("accounts:import", get={SECRETARIAT}, post={SECRETARIAT}),
    Route("accounts:import_confirm", post={SECRETARIAT}),
    Route("accounts:import_template", get={SECRETARIAT}),
]
