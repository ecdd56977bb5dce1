from tests.routes.harness import COORDINATOR, LAB, Route
from tests.routes.tables.grid import first_version, open_round, own


def sheet(world):
    density = world.open.parameters.get(key="density").full_key
    return {"revision": 0, "rows": [{"parameter": density, "value": "870.1", "method": "ISO 1"}]}


ROUTES = [
    Route("api:grid", own, get={LAB}),
    Route("api:draft", own, get={LAB}, put={LAB}, data=sheet),
    Route("api:submissions", own, get={LAB}, post={LAB}, data=sheet),
    Route("api:submission", first_version, get={LAB}),
    Route("api:submission_receipt", first_version, get={LAB}),
    Route("api:progress", open_round, get={COORDINATOR}),
    Route("api:extensions", open_round, post={COORDINATOR}),
]
