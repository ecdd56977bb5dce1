"""What the tables in `tables/` are written with.

A table is a module with `ROUTES`, and optionally `prepare(world)` to add the rows that it needs:

    def prepare(world):
        world.use(evaluation)  # another table's rows, if these build on them
        world.note = make_note(world.open)

    ROUTES = [Route("app:note", lambda w: [w.note.pk], get={LAB}, post={LAB})]

A role is let in when the answer is not 401, 403, 404, 405 or a redirect to the sign-in page. A
refusal with a reason (409), or a form with errors, counts as let in.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

from schemes.models import Stage
from tests import factories

VISITOR = "visitor"
LAB = "laboratory"  # manager of `world.lab`, a member, whose objects the tables ask for
RIVAL = "rival laboratory"  # manager of `world.rival`, a member in the same rounds
LAPSED = "lapsed laboratory"  # manager of `world.lapsed`, in the same rounds
SECRETARIAT = "secretariat"
COORDINATOR = "coordinator"  # of every round in the world
OTHER_COORDINATOR = "other coordinator"  # of none
EXPERT = "expert"  # on every round in the world
ADMINISTRATOR = "administrator"

MEMBERS = {LAB, RIVAL}
LABS = {LAB, RIVAL, LAPSED}
COORDINATORS = {COORDINATOR, OTHER_COORDINATOR}
STAFF = {SECRETARIAT, EXPERT, ADMINISTRATOR, *COORDINATORS}
SIGNED_IN = LABS | STAFF
EVERYONE = {VISITOR, *SIGNED_IN}


@dataclass(frozen=True)
class Route:
    name: str
    """A route's name, or a whole namespace as `admin:*`, which is tried at its `index`."""
    args: Callable = lambda world: []
    get: set = field(default_factory=set)
    post: set = field(default_factory=set)
    put: set = field(default_factory=set)
    """Tried on `api:` routes only, which each role calls with a token and JSON."""
    data: Callable = lambda world: {}
    reveals: set = field(default_factory=set)
    """The roles to which this route may show a laboratory's name, as its very purpose."""


class World:
    """A round at each stage, three laboratories with results, and a user for each role.

    `published` is closed until the evaluation table's `prepare` publishes it.
    """

    def __init__(self):
        self.users = {
            SECRETARIAT: factories.make_user(is_secretariat=True),
            COORDINATOR: factories.make_user(is_coordinator=True),
            OTHER_COORDINATOR: factories.make_user(is_coordinator=True),
            EXPERT: factories.make_user(is_expert=True),
            ADMINISTRATOR: factories.make_user(is_administrator=True),
        }
        self.laboratories = {}
        self.lab = self._laboratory(LAB, "Aldebaran")
        self.rival = self._laboratory(RIVAL, "Betelgeuse")
        self.lapsed = self._laboratory(LAPSED, "Canopus", member=False)
        self.draft = self.add_round(Stage.DRAFT)
        self.announced = self.add_round(Stage.ANNOUNCED)
        self.enrolled = self.add_round(Stage.ENROLLED)
        self.open = self.add_round(Stage.OPEN)
        self.closed = self.add_round(Stage.CLOSED)
        self.published = self.add_round(Stage.CLOSED, base=835)
        factories.adhere(self.announced, self.rival)
        self._used = set()

    def _laboratory(self, role, word, **fields):
        self.users[role] = factories.make_user(
            name=f"{word} chemist", email=f"{word.lower()}@example.org"
        )
        self.laboratories[role] = factories.make_laboratory(
            name=word, user=self.users[role], **fields
        )
        return self.laboratories[role]

    def add_round(self, stage, base=871, **fields):
        """The three laboratories report densities of base.3, base.4 and base.6."""
        round_ = factories.make_round(stage, coordinator=self.users[COORDINATOR], **fields)
        round_.experts.add(self.users[EXPERT])
        if stage in {Stage.DRAFT, Stage.ANNOUNCED}:
            return round_
        others = [None] * (6 if stage == Stage.CLOSED else 0)
        for tenths, laboratory in zip("346125552", [*self.laboratories.values(), *others]):  # noqa: B905
            enrolment = factories.enrol(round_, laboratory, code=f"QX{next(factories.serial):04}")
            if stage != Stage.ENROLLED:
                factories.submit(enrolment, density=f"{base}.{tenths}", sulfur=f"8.{tenths}")
        return round_

    def enrolment(self, round_, laboratory=None):
        return round_.enrolments.get(laboratory=laboratory or self.lab)

    def use(self, table):
        if table not in self._used:
            self._used.add(table)
            getattr(table, "prepare", lambda world: None)(self)
