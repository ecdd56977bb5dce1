from tests.routes.harness import COORDINATOR, LAB, Route


def own(world):
    return [world.enrolment(world.open).pk]


def first_version(world):
    return [*own(world), 1]


def open_round(world):
    return [world.open.pk]


ROUTES = [
    Route("results:grid", own, get={LAB}, post={LAB}),
    Route("results:autosave", own, get={LAB}, post={LAB}),
    Route("results:check", own, post={LAB}),
    Route("results:submissions", own, get={LAB}),
    Route("results:submission", first_version, get={LAB}),
    Route("results:receipt", first_version, get={LAB}),
    Route("results:progress", open_round, get={COORDINATOR}),
    Route("results:extend", open_round, get={COORDINATOR}, post={COORDINATOR}),
    Route(
        "results:extend_one",
        lambda w: [w.open.pk, w.enrolment(w.open).code],
        get={COORDINATOR},
        post={COORDINATOR},
    ),
]
