"""A round's report (RdP) and its supplements."""

from django.conf import settings
from django.db import models
from django.db.models import OuterRef, Q, Subquery
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from accounts.models import Laboratory, User
from accounts.permissions import is_member
from core.models import Document, Job
from evaluation.models import Evaluation
from schemes.models import Round, RoundKind


class ReportQuerySet(models.QuerySet["Report"]):
    def issued(self) -> "ReportQuerySet":
        return self.filter(state=Report.State.ISSUED)

    def visible_to(self, user: User) -> "ReportQuerySet":
        """The issued reports that the user may read. A commissioned one is for its staff alone."""
        readable = Q(round__in=Round.objects.staffed_by(user))
        if user.works_for_organiser or is_member(user):
            readable |= ~Q(round__kind=RoundKind.COMMISSIONED)
        return self.issued().filter(readable).with_amendment()

    def open_to(self, laboratory: Laboratory) -> "ReportQuerySet":
        """What one laboratory may read, whatever else its users are."""
        readable = self.issued().exclude(round__kind=RoundKind.COMMISSIONED).with_amendment()
        return readable if laboratory.is_member_on(timezone.localdate()) else readable.none()

    def with_amendment(self) -> "ReportQuerySet":
        """Adds `amended_by`: the number of the latest supplement issued after it, or None."""
        later = Report.objects.issued().filter(
            round=OuterRef("round"), number__gt=OuterRef("number")
        )
        return self.annotate(amended_by=Subquery(later.order_by("-number").values("number")[:1]))

    def under_way(self, round_: Round) -> "Report | None":
        """The round's RdP or supplement that is not issued yet."""
        unissued = self.filter(round=round_).exclude(state=Report.State.ISSUED)
        return unissued.select_related("job", "draft").first()

    def rdp_of(self, round_: Round) -> "Report | None":
        rdp = self.filter(round=round_, number=0).with_amendment()
        return rdp.select_related("job", "draft").first()


class Report(models.Model):
    """Until it is issued, a new draft replaces the last. After that, nothing changes."""

    class State(models.TextChoices):
        DRAFTING = "drafting", pgettext_lazy("report", "Being drafted")
        DRAFT = "draft", pgettext_lazy("report", "Draft")
        ISSUING = "issuing", pgettext_lazy("report", "Being issued")
        ISSUED = "issued", pgettext_lazy("report", "Issued")

    round = models.ForeignKey(Round, models.PROTECT, related_name="reports")
    evaluation = models.ForeignKey(Evaluation, models.PROTECT, related_name="reports")
    number = models.PositiveSmallIntegerField(default=0)  # 0 for the RdP, n for supplement n
    state = models.CharField(max_length=10, choices=State, default=State.DRAFTING)
    comments = models.TextField(_("comments and recommendations in English"), blank=True)
    comments_it = models.TextField(_("comments and recommendations in Italian"), blank=True)
    cover = models.JSONField(null=True)  # frozen with each draft: see `reports.covers`
    job = models.ForeignKey(Job, models.PROTECT, related_name="+")  # the only one that may act
    draft = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")
    documents = models.ManyToManyField(Document, related_name="+")  # one in each language
    authorised_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    issued_at = models.DateTimeField(null=True)

    objects = ReportQuerySet.as_manager()

    class Meta:
        ordering = ["-issued_at", "-id"]
        constraints = [
            models.UniqueConstraint(fields=["round", "number"], name="report_number"),
            models.CheckConstraint(
                condition=Q(state="issued", issued_at__isnull=False, authorised_by__isnull=False)
                | (~Q(state="issued") & Q(issued_at=None)),
                name="issued_report_is_dated_and_authorised",
            ),
        ]

    @property
    def identifier(self) -> str:
        """`PETR-FUEL_12_RdP`, or `PETR-FUEL_12_RdP_S1` for a supplement."""
        return f"{self.round.file_stem}_RdP" + (f"_S{self.number}" if self.number else "")

    @property
    def is_being_issued(self) -> bool:
        return self.state == self.State.ISSUING and self.job.is_pending

    def filename(self, language: str, *, draft: bool = False) -> str:
        suffix = "" if language == settings.LANGUAGE_CODE else f"_{language}"
        return f"{self.identifier}{suffix}{'_draft' if draft else ''}.pdf"
