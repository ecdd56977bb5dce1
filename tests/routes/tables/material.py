from schemes.models import HomogeneityCheck
from tests.material import clear_material
from tests.routes.harness import COORDINATOR, EXPERT, SECRETARIAT, Route

ONLY_COORDINATOR = {"get": {COORDINATOR}, "post": {COORDINATOR}}


def prepare(world):
    clear_material(world.enrolled)


def item(world):
    return [world.enrolled.pk, world.enrolled.items.first().pk]


def check(world):
    checks = HomogeneityCheck.objects.filter(parameter__round=world.enrolled)
    return [world.enrolled.pk, checks.first().pk]


ROUTES = [
    Route(
        "schemes:material_checks", lambda w: [w.enrolled.pk], get={COORDINATOR, EXPERT, SECRETARIAT}
    ),
    *(
        Route(f"schemes:material_{name}", item, **ONLY_COORDINATOR)
        for name in ("homogeneity", "stability", "declare", "defer", "judge")
    ),
    Route("schemes:material_accept", check, **ONLY_COORDINATOR),
]
