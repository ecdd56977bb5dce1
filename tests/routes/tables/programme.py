import io

from django.utils import timezone
from pypdf import PdfWriter

from core import documents
from schemes.models.programme import Programme, last_public_year
from tests.routes.harness import COORDINATOR, COORDINATORS, EVERYONE, SECRETARIAT, Route

PLANNERS = {SECRETARIAT, *COORDINATORS}


def prepare(world):
    world.year, world.hidden_year = timezone.localdate().year, last_public_year() + 1
    world.planned = world.add_round("draft", is_planned=True)
    world.not_yet_public = world.add_round("announced", year=world.hidden_year)
    world.off_calendar = world.add_round("announced", kind="commissioned", client="A client")
    pdf = io.BytesIO()
    PdfWriter().write(pdf)
    attachment = documents.store(pdf.getvalue(), filename="terms.pdf")
    for year in (world.year, world.hidden_year):
        Programme.objects.update_or_create(year=year, defaults={"attachment": attachment})


ROUTES = [
    Route("calendar_feed", get=EVERYONE),
    *(
        Route(name, lambda w, which=which: [getattr(w, which).pk], get=roles)
        for name in ("calendar_round", "calendar_round_feed")
        for which, roles in {
            "open": EVERYONE,
            "planned": EVERYONE,
            "draft": set(),
            "not_yet_public": set(),
            "off_calendar": set(),
        }.items()
    ),
    Route("payment_terms", lambda w: [w.year], get=EVERYONE),
    Route("payment_terms", lambda w: [w.hidden_year], get=PLANNERS),
    Route("rules_version", lambda w: [1], get=EVERYONE),
    Route("schemes:rules_issue", get={SECRETARIAT}, post={SECRETARIAT}),
    Route("schemes:programme", get=PLANNERS),
    Route("schemes:programme_copy", lambda w: [w.year + 1], get=PLANNERS, post=PLANNERS),
    Route("schemes:programme_terms", lambda w: [w.year], get={SECRETARIAT}, post={SECRETARIAT}),
    Route("schemes:programme_plan", lambda w: [w.draft.pk], post={SECRETARIAT, COORDINATOR}),
]
