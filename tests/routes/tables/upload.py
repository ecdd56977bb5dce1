from tests.routes.harness import LAB, Route
from tests.routes.tables.grid import own

ROUTES = [
    Route("results:template", own, get={LAB}),
    Route("results:upload", own, get={LAB}, post={LAB}),
]
