"""The public calendar: a year, a round, the payment terms and the feed."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from urllib.parse import urlencode

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db.models import Exists, OuterRef, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from accounts.middleware import Request
from config.portal.feed import milestones, write_feed
from core import documents
from reports.models import Report
from schemes.models import Instructions, Round, Scheme, Stage
from schemes.models.programme import Programme, last_public_year
from schemes.services.programme import can_plan
from schemes.stages import UNDER_WAY


@dataclass(frozen=True)
class Bar:
    """A round from dispatch to deadline, in percentages of the year."""

    round: Round
    start: float
    end: float

    @classmethod
    def of(cls, round_: Round) -> "Bar":
        first = date(round_.year, 1, 1)
        days = (round_.dispatch_on, timezone.localdate(round_.deadline))
        start, end = ((day - first).days / 3.65 for day in days)
        start = min(max(start, 0), 97)
        end = min(max(end, start + 3), 100)  # wide enough for its number
        return cls(round_, start, end)

    @property
    def width(self) -> float:
        return self.end - self.start

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2


def _lanes(rounds: Iterable[Round]) -> list[list[Bar]]:
    """Rounds come by scheme and dispatch. Each takes its scheme's first lane that is free."""
    lanes: list[list[Bar]] = []
    for bar in map(Bar.of, rounds):
        for lane in lanes:
            if lane[-1].round.scheme_id == bar.round.scheme_id and lane[-1].end <= bar.start:
                lane.append(bar)
                break
        else:
            lanes.append([bar])
    return lanes


def _rounds() -> QuerySet[Round]:
    rounds = Round.objects.in_calendar().order_by("scheme_id", "dispatch_on", "number")
    return rounds.select_related("scheme").prefetch_related("items")


def _chosen_scheme(request: HttpRequest) -> Scheme | None:
    """A scheme that has only commissioned rounds is as unknown as one that does not exist."""
    if not (code := request.GET.get("scheme")):
        return None
    for scheme in _schemes():
        if scheme.code == code:
            return scheme
    raise Http404


def _schemes() -> QuerySet[Scheme]:
    return Scheme.objects.filter(pk__in=Round.objects.in_calendar().values("scheme"))


def _years() -> list[int]:
    years = {timezone.localdate().year}
    for rows in (Round.objects.in_calendar(), Programme.objects.public().with_terms()):
        years.update(rows.order_by().values_list("year", flat=True).distinct())
    return sorted(years)


def _chosen_year(request: HttpRequest, years: list[int]) -> int:
    """By default the first year that has a round yet to be dispatched, or else this one."""
    if asked := request.GET.get("year"):
        if asked not in map(str, years):
            raise Http404
        return int(asked)
    today = timezone.localdate()
    ahead = Round.objects.in_calendar().exclude(stage=Stage.CANCELLED)
    first = ahead.filter(dispatch_on__gte=today).order_by("year").first()
    return max(first.year, today.year) if first else today.year


@login_not_required
@require_safe
def calendar(request: Request) -> HttpResponse:
    years, scheme, today = _years(), _chosen_scheme(request), timezone.localdate()
    year = _chosen_year(request, years)
    chosen = _rounds().filter(scheme=scheme) if scheme else _rounds()
    rounds = chosen.filter(year=year).annotate(
        has_istru=Exists(Instructions.objects.filter(round=OuterRef("pk"))),
        has_rdp=Exists(Report.objects.issued().filter(round=OuterRef("pk"))),
    )
    query = {"language": translation.get_language(), **({"scheme": scheme.code} if scheme else {})}
    feed_url = f"{settings.BASE_URL}{reverse('calendar_feed')}?{urlencode(query)}"
    context = {
        "year": year,
        "years": years,
        "scheme": scheme,
        "schemes": _schemes(),
        "rounds": rounds,
        "elsewhere": list(chosen.filter(stage__in=UNDER_WAY).exclude(year=year)),
        "lanes": _lanes(round_ for round_ in rounds if round_.stage != Stage.CANCELLED),
        "months": [date(year, month, 1) for month in range(1, 13)],
        "today": today,
        "terms": Programme.objects.public().with_terms().filter(year=year).first(),
        "feed_url": feed_url,
        "webcal_url": f"webcal:{feed_url.partition(':')[2]}",
        "can_plan": request.user.is_authenticated and can_plan(request.user),
    }
    return render(request, "pages/calendar.html", context)


@login_not_required
@require_safe
def round_page(request: HttpRequest, pk: int) -> HttpResponse:
    round_ = get_object_or_404(_rounds(), pk=pk)
    context = {
        "round": round_,
        "today": timezone.localdate(),
        "dates": milestones(round_),
        "items": round_.items.prefetch_related("parameters__reference_method"),
        "instructions": round_.instructions.first(),
        "reports": Report.objects.issued().filter(round=round_).order_by("number"),
    }
    return render(request, "pages/calendar_round.html", context)


@login_not_required
@require_safe
def feed(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    """One round, or all from last year on. A subscription names its language in the address."""
    if pk is None:
        scheme = _chosen_scheme(request)
        recent = _rounds().filter(year__gte=timezone.localdate().year - 1)
        rounds = list(recent.filter(scheme=scheme) if scheme else recent)
        subject = str(scheme or "")
    else:
        rounds = [get_object_or_404(_rounds(), pk=pk)]
        subject = str(rounds[0])
    asked = request.GET.get("language")
    language = asked if asked in dict(settings.LANGUAGES) else translation.get_language()
    with translation.override(language):
        content = write_feed(rounds, name=subject or _("Proficiency-testing rounds"))
    filename = f"{subject.replace(' ', '_') or 'calendar'}.ics"
    return documents.attachment(content, filename, "text/calendar; charset=utf-8")


@login_not_required
@require_safe
def payment_terms(request: Request, year: int) -> HttpResponse:
    """Until the year is public, only those who plan it can download its attachment."""
    if year > last_public_year() and not (request.user.is_authenticated and can_plan(request.user)):
        raise Http404
    attachment = get_object_or_404(Programme, year=year).attachment
    if attachment is None:
        raise Http404
    return documents.download(attachment)
