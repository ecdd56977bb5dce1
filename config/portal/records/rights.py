"""What an audit entry may show, and to whom. Whatever is not granted here stays hidden."""

from dataclasses import dataclass, replace

from config.portal.records.readers import Reader


@dataclass(frozen=True)
class Action:
    """Each `Reader` field says who sees that part. People always see their own reasons."""

    label: object = ""
    readers: Reader = Reader.RUNNERS
    name: Reader = Reader.NOBODY  # the laboratory's, and that of the user who acted
    code: Reader = Reader.NOBODY
    account: Reader = Reader.NOBODY  # the name of the user whom the entry is about
    reason: Reader = Reader.NOBODY
    by_staff: bool = False  # no laboratory can do it, so every reader may know who did
    by_laboratory: bool = False

    def __call__(self, label: object) -> "Action":
        return replace(self, label=label)


# Staff at work on a round.
LOGISTICS = Action(by_staff=True, reason=Reader.RUNNERS)
DESIGN = Action(by_staff=True, readers=Reader.ROUND_STAFF, reason=Reader.COORDINATOR)
REVIEW = Action(by_staff=True, readers=Reader.ROUND_STAFF, reason=Reader.REVIEWERS)
UNEXPLAINED = Action(by_staff=True)

# Taking part. Coordinators get no code here: the entries would give the order of enrolment.
ADHESION = Action(name=Reader.SECRETARIAT, reason=Reader.SECRETARIAT)
ENROLMENT = replace(ADHESION, code=Reader.SECRETARIAT)
ADHESION_BY_STAFF = replace(ADHESION, by_staff=True)
ENROLMENT_BY_STAFF = replace(ENROLMENT, by_staff=True)

# One laboratory's results. A reason may quote a value, so the secretariat gets none.
REPORTING = Action(name=Reader.SECRETARIAT, code=Reader.RUNNERS, by_laboratory=True)
ON_A_CODE = Action(
    name=Reader.SECRETARIAT, code=Reader.RUNNERS, reason=Reader.COORDINATOR, by_staff=True
)
CORRECTION = Action(code=Reader.COORDINATOR, by_staff=True)

# A complaint may be about a coordinator. Who did what is on the case's own timeline.
CASE = Action(readers=Reader.SECRETARIAT)

# Outside rounds.
MEMBER = Action(
    readers=Reader.SECRETARIAT,
    name=Reader.SECRETARIAT,
    account=Reader.SECRETARIAT,
    reason=Reader.SECRETARIAT,
)
ACCOUNT = replace(MEMBER, readers=Reader.OFFICE, account=Reader.OFFICE)
SETTING = Action(readers=Reader.ADMINISTRATOR, by_staff=True)
OFFICE_WORK = Action(readers=Reader.OFFICE, by_staff=True)
SUBCONTRACTING = Action(readers=Reader.SECRETARIAT, reason=Reader.SECRETARIAT, by_staff=True)
ANYWHERE = Action(readers=Reader.RUNNERS | Reader.ADMINISTRATOR)
