"""Which staff may export or anonymise which person's data."""

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils.translation import gettext as _

from accounts.models import HAS_ROLE, Affiliation, User
from core.models import AuditEntry
from core.verdicts import ALLOWED, DENIED, Verdict, refusal
from schemes.models import Stage

FINISHED = (Stage.PUBLISHED, Stage.CANCELLED)


def can_keep_people(user: User) -> bool:
    return user.is_secretariat or user.is_administrator


def kept_by(keeper: User) -> QuerySet[User]:
    """Laboratories' users for the secretariat, staff for the administrator: present and former."""
    had_role = Q(pk__in=AuditEntry.objects.filter(action="user.roles_set").values("subject_id"))
    kept = Q(pk__in=[])
    if keeper.is_administrator:
        kept |= HAS_ROLE | had_role
    if keeper.is_secretariat:
        kept |= ~HAS_ROLE & (Q(is_affiliated=True) | ~had_role)
    is_affiliated = Exists(Affiliation.objects.filter(user=OuterRef("pk")))
    return User.objects.annotate(is_affiliated=is_affiliated).filter(kept, anonymised_at=None)


def search(keeper: User, *, q: str = "", departed: str = "") -> QuerySet[User]:
    """Those kept, each with `has_left`."""
    has_left = Q(is_affiliated=False) & (Q(is_active=False) | ~HAS_ROLE)
    people = kept_by(keeper).annotate(has_left=has_left)
    for word in q.split():
        people = people.filter(Q(name__icontains=word) | Q(email__icontains=word))
    return people.filter(has_left) if departed else people


def can_export(user: User, person: User) -> bool:
    return user == person or kept_by(user).filter(pk=person.pk).exists()


def can_anonymise(user: User, person: User) -> Verdict:
    if not kept_by(user).filter(pk=person.pk).exists():
        return DENIED
    if person.is_active and person.works_for_organiser:
        return refusal(_("This person is still on the staff. Deactivate the account first."))
    if person.affiliations.exists():
        return refusal(_("This person still acts for a laboratory, and must be removed first."))
    if rounds := person.coordinated_rounds.exclude(stage__in=FINISHED).select_related("scheme"):
        names = ", ".join(map(str, rounds))
        return refusal(_("Hand over this person's rounds first: %(rounds)s.") % {"rounds": names})
    return ALLOWED
