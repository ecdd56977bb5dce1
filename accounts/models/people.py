"""People and laboratories. A laboratory is not a user: users act for it."""

from datetime import date, timedelta
from typing import ClassVar

from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.db.models import Exists, F, OuterRef, Q
from django.db.models.functions import Lower
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

NOTICE_OF_LAPSE = timedelta(days=60)


class Role(models.TextChoices):
    """A role on the organiser's side. Each value names the `User` field that holds it."""

    SECRETARIAT = "is_secretariat", _("Secretariat")
    COORDINATOR = "is_coordinator", _("Coordinator")
    EXPERT = "is_expert", _("Expert")
    ADMINISTRATOR = "is_administrator", _("Administrator")


HAS_ROLE = Q(_connector=Q.OR, **dict.fromkeys(Role.values, True))


class UserManager(BaseUserManager["User"]):
    def staff(self) -> models.QuerySet["User"]:
        """Whom the administrator looks after: those with a role, and those shut out."""
        return self.filter(HAS_ROLE | Q(is_active=False), anonymised_at=None)

    def administrators(self) -> models.QuerySet["User"]:
        return self.filter(is_administrator=True, is_active=True)

    def coordinators(self) -> models.QuerySet["User"]:
        return self.filter(is_coordinator=True, is_active=True)

    def get_by_natural_key(self, email: str | None) -> "User":
        return self.get(email__iexact=email)


class User(AbstractBaseUser):
    email = models.EmailField(_("e-mail address"), unique=True)
    name = models.CharField(_("name"), max_length=150)
    language = models.CharField(_("language"), max_length=5, choices=settings.LANGUAGES, blank=True)
    is_active = models.BooleanField(_("may sign in"), default=True)
    is_secretariat = models.BooleanField(_("secretariat"), default=False)
    is_coordinator = models.BooleanField(_("coordinator"), default=False)
    is_expert = models.BooleanField(_("expert"), default=False)
    is_administrator = models.BooleanField(_("administrator"), default=False)
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    anonymised_at = models.DateTimeField(null=True, editable=False)

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = "email"
    REQUIRED_FIELDS = ["name"]

    class Meta:
        ordering = ["name", "id"]
        constraints = [models.UniqueConstraint(Lower("email"), name="one_user_per_address")]

    def __str__(self) -> str:
        return self.name or self.email

    @property
    def roles(self) -> list[Role]:
        return [role for role in Role if getattr(self, role.value)]

    @property
    def works_for_organiser(self) -> bool:
        return bool(self.roles)

    # Django's admin site asks these three.

    @property
    def is_staff(self) -> bool:
        return self.is_administrator

    def has_perm(self, _permission: str, _obj: object = None) -> bool:
        return self.is_active and self.is_administrator

    def has_module_perms(self, app_label: str) -> bool:
        return self.has_perm(app_label)


class LaboratoryQuerySet(models.QuerySet["Laboratory"]):
    def of(self, user: User) -> "LaboratoryQuerySet":
        return self.filter(affiliations__user=user)

    def visible_to(self, user: User) -> "LaboratoryQuerySet":
        return self if user.is_secretariat else self.of(user)

    def members_on(self, day: date) -> "LaboratoryQuerySet":
        return self.filter(Exists(Membership.objects.on(day).filter(laboratory=OuterRef("pk"))))


class Laboratory(models.Model):
    name = models.CharField(_("name"), max_length=200, unique=True)
    address = models.TextField(_("address"), blank=True)
    tax_id = models.CharField(_("VAT or tax number"), max_length=40, blank=True)
    language = models.CharField(
        _("language of documents"), max_length=5, choices=settings.LANGUAGES, default="en"
    )
    users: "models.ManyToManyField[User, Affiliation]" = models.ManyToManyField(
        User, through="Affiliation", related_name="laboratories"
    )

    objects = LaboratoryQuerySet.as_manager()

    class Meta:
        ordering = ["name"]
        verbose_name_plural = "laboratories"

    def __str__(self) -> str:
        return self.name

    @property
    def laboratory_id(self) -> int:
        return self.pk

    def is_member_on(self, day: date) -> bool:
        return self.memberships.on(day).exists()

    def recipients(self) -> list[User]:
        """Who gets the laboratory's mail. Prefetch `users` when writing to many."""
        return [user for user in self.users.all() if user.is_active]

    @property
    def delivery_address(self) -> list[str]:
        """The lines to ship to. Prefetch `delivery_addresses` when listing many."""
        in_use = next((each for each in self.delivery_addresses.all() if each.in_use), None)
        return in_use.lines if in_use else _lines(self.name, self.address)


class DeliveryAddress(models.Model):
    """A place where a laboratory takes in test material. The one in use gets every parcel."""

    laboratory = models.ForeignKey(Laboratory, models.CASCADE, related_name="delivery_addresses")
    addressee = models.CharField(_("addressee"), max_length=200)
    address = models.TextField(_("address"), max_length=500)
    contact = models.CharField(_("contact person"), max_length=150, blank=True)
    telephone = models.CharField(_("telephone"), max_length=40, blank=True)
    in_use = models.BooleanField(_("send test material here"), default=False)

    class Meta:
        ordering = ["-in_use", "id"]
        constraints = [
            models.UniqueConstraint(
                fields=["laboratory"], condition=Q(in_use=True), name="one_delivery_address_in_use"
            )
        ]

    @property
    def lines(self) -> list[str]:
        return _lines(self.addressee, self.address, self.contact, self.telephone)


def _lines(*texts: str) -> list[str]:
    return [line.strip() for text in texts for line in text.splitlines() if line.strip()]


class Affiliation(models.Model):
    """A user's right to act for a laboratory."""

    user = models.ForeignKey(User, models.CASCADE, related_name="affiliations")
    laboratory = models.ForeignKey(Laboratory, models.CASCADE, related_name="affiliations")
    is_manager = models.BooleanField(_("manager"), default=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["user", "laboratory"], name="one_affiliation")
        ]


class MembershipQuerySet(models.QuerySet["Membership"]):
    def on(self, day: date) -> "MembershipQuerySet":
        return self.filter(starts_on__lte=day, ends_on__gte=day)

    def renewable(self) -> "MembershipQuerySet":
        """Each laboratory's last period, unless it was ended on purpose."""
        later = Membership.objects.filter(
            laboratory=OuterRef("laboratory"), starts_on__gt=OuterRef("ends_on")
        )
        return self.filter(~Exists(later), ended_early=False)

    def about_to_lapse(self, day: date) -> "MembershipQuerySet":
        return self.renewable().filter(ends_on__range=(day, day + NOTICE_OF_LAPSE))


class Membership(models.Model):
    """One period of membership, both days included."""

    laboratory = models.ForeignKey(Laboratory, models.CASCADE, related_name="memberships")
    starts_on = models.DateField(_("first day"))
    ends_on = models.DateField(_("last day"))
    ended_early = models.BooleanField(default=False, editable=False)
    reminded_at = models.DateTimeField(null=True, editable=False)  # that it is about to lapse

    objects = MembershipQuerySet.as_manager()

    class Meta:
        ordering = ["-starts_on"]
        constraints = [
            models.CheckConstraint(
                condition=Q(ends_on__gte=F("starts_on")),
                name="membership_ends_after_it_starts",
                violation_error_message=_("The last day cannot be before the first."),
            )
        ]


class InvitationQuerySet(models.QuerySet["Invitation"]):
    def unanswered(self) -> "InvitationQuerySet":
        """Neither accepted nor revoked. An expired one is still here, to be sent again."""
        return self.filter(accepted_at=None, revoked_at=None)

    def visible_to(self, user: User) -> "InvitationQuerySet":
        visible = Q(laboratory__in=Laboratory.objects.visible_to(user))
        return self.filter(visible | Q(laboratory=None) if user.is_administrator else visible)


class Invitation(models.Model):
    """An offer of an account: for a laboratory, or else with roles on the organiser's staff."""

    email = models.EmailField(_("e-mail address"))
    language = models.CharField(_("language"), max_length=5, choices=settings.LANGUAGES)
    laboratory = models.ForeignKey(
        Laboratory, models.PROTECT, null=True, related_name="invitations"
    )
    is_manager = models.BooleanField(default=False)
    role_names = models.JSONField(default=list)
    sent_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="sent_invitations")
    token_hash = models.CharField(max_length=64, unique=True)
    expires_at = models.DateTimeField()
    accepted_at = models.DateTimeField(null=True)
    revoked_at = models.DateTimeField(null=True)

    objects = InvitationQuerySet.as_manager()

    class Meta:
        ordering = ["email"]
        constraints = [
            models.UniqueConstraint(
                fields=["email", "laboratory"],
                condition=Q(accepted_at=None, revoked_at=None),
                name="one_open_invitation_per_laboratory",
            ),
            models.UniqueConstraint(
                fields=["email"],
                condition=Q(accepted_at=None, revoked_at=None, laboratory=None),
                name="one_open_staff_invitation",
            ),
        ]

    @property
    def roles(self) -> list[Role]:
        return [Role(name) for name in self.role_names]

    @property
    def has_expired(self) -> bool:
        return self.expires_at <= timezone.now()
