from results.models import Cylinder
from schemes.models import Stage
from tests.routes.harness import COORDINATOR, SECRETARIAT, Route

RUNNERS = {COORDINATOR, SECRETARIAT}


def prepare(world):
    world.gas = world.add_round(Stage.OPEN, rule_set="certified")
    world.gas_item = world.gas.items.get()
    world.cylinder = Cylinder.objects.create(
        item=world.gas_item, serial="B-1", enrolment=world.enrolment(world.gas)
    )


def gas_round(world):
    return [world.gas.pk]


def cylinder(world):
    return [world.gas.pk, world.cylinder.pk]


ROUTES = [
    Route("results:cylinders", gas_round, get=RUNNERS),
    Route("results:cylinders_blank", gas_round, get=RUNNERS),
    Route("results:cylinders_import", gas_round, get=RUNNERS, post=RUNNERS),
    Route("results:cylinders_draw", gas_round, get=RUNNERS, post=RUNNERS),
    Route("results:cylinder_add", lambda w: [w.gas.pk, w.gas_item.pk], get=RUNNERS, post=RUNNERS),
    Route("results:cylinder", cylinder, get=RUNNERS),
    *(
        Route(f"results:cylinder_{action}", cylinder, get=RUNNERS, post=RUNNERS)
        for action in ("edit", "delete", "assign", "unassign", "replace")
    ),
]
