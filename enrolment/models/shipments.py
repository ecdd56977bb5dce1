"""Each parcel sent to a laboratory, and its requests for a spare portion."""

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from enrolment.models.participation import Enrolment

FIRST = 1


class Shipment(models.Model):
    """One parcel. The first is stored at dispatch or, failing that, with the first note on it."""

    enrolment = models.ForeignKey(Enrolment, models.PROTECT, related_name="shipments")
    number = models.PositiveSmallIntegerField(default=FIRST)
    address = models.TextField(blank=True)  # as it was, wherever the laboratory moves later
    courier = models.CharField(max_length=60, blank=True)
    tracking_number = models.CharField(max_length=60, blank=True)
    received_on = models.DateField(null=True)

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["enrolment", "number"], name="shipment_number")
        ]

    @property
    def round_id(self) -> int:
        return self.enrolment.round_id

    @property
    def laboratory_id(self) -> int:
        return self.enrolment.laboratory_id

    @property
    def is_spare(self) -> bool:
        return self.number > FIRST

    @property
    def has_address(self) -> bool:
        """The first line is only the addressee."""
        return "\n" in self.address

    @property
    def key(self) -> str:
        """Names the parcel within its round, whether or not it is stored."""
        return f"{self.laboratory_id}-{self.number}"

    @property
    def label(self) -> str:
        if self.is_spare:
            return _("Spare portion %(number)d") % {"number": self.number - FIRST}
        return str(_("First parcel"))


class SpareRequestQuerySet(models.QuerySet["SpareRequest"]):
    def waiting(self) -> "SpareRequestQuerySet":
        return self.filter(
            state=SpareRequest.State.WAITING, enrolment__state=Enrolment.State.ACTIVE
        )


class SpareRequest(models.Model):
    class Ground(models.TextChoices):
        NOT_DELIVERED = "not-delivered", _("The material was not delivered")
        DAMAGED = "damaged", _("The material was damaged in transit")

    class State(models.TextChoices):
        WAITING = "waiting", pgettext_lazy("spare request", "Awaiting an answer")
        SENT = "sent", pgettext_lazy("spare request", "Spare sent")
        DECLINED = "declined", pgettext_lazy("spare request", "Declined")

    enrolment = models.ForeignKey(Enrolment, models.PROTECT, related_name="spare_requests")
    ground = models.CharField(max_length=13, choices=Ground)
    details = models.TextField(blank=True)
    requested_at = models.DateTimeField()
    state = models.CharField(max_length=8, choices=State, default=State.WAITING)
    decided_at = models.DateTimeField(null=True)
    reply = models.TextField(blank=True)
    spare = models.OneToOneField(Shipment, models.PROTECT, null=True, related_name="request")

    objects = SpareRequestQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["enrolment"], condition=Q(state="waiting"), name="one_waiting_spare_request"
            ),
            models.CheckConstraint(
                condition=Q(ground__in=["not-delivered", "damaged"]), name="spare_request_ground"
            ),
            models.CheckConstraint(
                condition=Q(state="sent", spare__isnull=False) | (~Q(state="sent") & Q(spare=None)),
                name="sent_request_has_its_spare",
            ),
        ]

    @property
    def round_id(self) -> int:
        return self.enrolment.round_id

    @property
    def laboratory_id(self) -> int:
        return self.enrolment.laboratory_id
