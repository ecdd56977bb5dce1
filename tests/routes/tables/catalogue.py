from schemes.models import Condition, Technique
from tests.routes.harness import COORDINATORS, STAFF, Route


def prepare(world):
    parameter = world.open.parameters.first().origin
    condition = Condition.objects.create(name="Cooling bath")
    world.catalogue = {
        "scheme": parameter.material.scheme,
        "material": parameter.material,
        "parameter": parameter,
        "statement": parameter.statements.get(),
        "method": parameter.reference_method,
        "technique": Technique.objects.create(name="By eye"),
        "condition": condition,
        "option": condition.options.create(name="Stepwise"),
    }


def pk_of(kind, *more):
    return lambda world: [world.catalogue[kind].pk, *more] if kind else []


def form(name, kind):
    return Route(f"schemes:{name}", pk_of(kind), get=COORDINATORS, post=COORDINATORS)


OWNERS = {
    **dict.fromkeys(["scheme", "method", "technique", "condition"]),
    "material": "scheme",
    "parameter": "material",
    "statement": "parameter",
    "option": "condition",
}
LISTS = ["catalogue", "parameters", "methods", "techniques", "conditions"]
PAGES = ["scheme", "material", "parameter"]

ROUTES = [
    *(Route(f"schemes:{name}", get=STAFF) for name in LISTS),
    *(Route(f"schemes:{kind}", pk_of(kind), get=STAFF) for kind in PAGES),
    *(form(f"{kind}_add", owner) for kind, owner in OWNERS.items()),
    *(form(f"{kind}_{verb}", kind) for kind in OWNERS for verb in ("edit", "delete")),
    form("statement_confirm", "statement"),
    Route("schemes:material_retire", pk_of("material"), post=COORDINATORS),
    Route("schemes:parameter_retire", pk_of("parameter"), post=COORDINATORS),
    Route("schemes:scheme_edition", pk_of("scheme", "earlier"), post=COORDINATORS),
]
