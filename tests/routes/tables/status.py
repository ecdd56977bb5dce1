from tests.routes.harness import STAFF, Route

ROUTES = [Route("status", get=STAFF)]
