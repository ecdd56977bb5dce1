from django.utils import timezone

from tests.routes.harness import LAB, SECRETARIAT, Route


def prepare(world):
    world.spare_request = world.enrolment(world.open, world.rival).spare_requests.create(
        ground="damaged", requested_at=timezone.now()
    )


def open_round(world):
    return [world.open.pk]


def asked(world):
    return [world.open.pk, world.spare_request.pk]


def own(world):
    return [world.enrolment(world.open).pk]


ROUTES = [
    Route("enrolment:shipments", open_round, get={SECRETARIAT}, post={SECRETARIAT}),
    Route("enrolment:shipping_csv", open_round, get={SECRETARIAT}),
    Route("enrolment:shipping_pdf", open_round, get={SECRETARIAT}),
    Route("enrolment:spare_send", asked, get={SECRETARIAT}, post={SECRETARIAT}),
    Route("enrolment:spare_decline", asked, get={SECRETARIAT}, post={SECRETARIAT}),
    Route("enrolment:parcel", own, get={LAB}),
    Route("enrolment:parcel_received", lambda w: [*own(w), 1], get={LAB}, post={LAB}),
    Route("enrolment:spare_request", own, get={LAB}, post={LAB}),
]
