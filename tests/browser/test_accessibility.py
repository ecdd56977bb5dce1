"""The main pages at phone width: no serious axe-core violation, and no sideways scrolling."""

from axe_playwright_python.sync_playwright import Axe
from django.urls import reverse
from playwright.sync_api import expect

from schemes.models import Stage
from tests.browser.keyboard import tab_to
from tests.factories import make_round
from tests.routes.harness import COORDINATOR, LAB, SECRETARIAT, World
from tests.routes.tables import evaluation

WCAG_22_AA = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]}
OVERFLOW = "document.documentElement.scrollWidth - document.documentElement.clientWidth"


def main_pages(world):
    report = world.published.reports.get()
    return {
        LAB: [
            ("home",),
            ("calendar",),
            ("round", world.open.pk),
            ("enrolment:adhere", world.announced.pk),
            ("results:grid", world.enrolment(world.open).pk),
            ("results:upload", world.enrolment(world.open).pk),
            ("evaluation:scores", world.enrolment(world.published).pk),
            ("reports:web", report.pk),
            ("evaluation:history",),
            ("workbench:cases",),
            ("workbench:studies",),
        ],
        SECRETARIAT: [
            ("home",),
            ("accounts:laboratories",),
            ("enrolment:participants", world.open.pk),
            ("enrolment:shipments", world.open.pk),
        ],
        COORDINATOR: [
            ("rounds",),
            ("schemes:round_create",),
            ("schemes:round_setup", world.draft.pk),
            ("results:progress", world.open.pk),
            ("evaluation:review", world.closed.pk),
            ("evaluation:parameter", world.closed.pk, world.closed.parameters.first().full_key),
            ("reports:round", world.closed.pk),
        ],
    }


def faults_of(page):
    found = Axe().run(page, options=WCAG_22_AA).response["violations"]
    faults = [
        (page.url, violation["id"], violation["nodes"][0]["html"])
        for violation in found
        if violation["impact"] in {"serious", "critical"}
    ]
    return [*faults, (page.url, "scrolls sideways")] if page.evaluate(OVERFLOW) > 0 else faults


def test_the_main_pages_are_accessible_on_a_phone(sign_in, typeset):
    world = World()
    world.use(evaluation)
    faults = []
    for role, routes in main_pages(world).items():
        page = sign_in(world.users[role], viewport={"width": 360, "height": 740})
        for name, *arguments in routes:
            assert page.goto(reverse(name, args=arguments)).ok, name
            faults += faults_of(page)
    page.context.clear_cookies()
    page.goto(reverse("account_login"))
    faults += faults_of(page)
    assert not faults, "\n".join(map(str, faults))


def test_focus_shows_in_a_table_that_is_wider_than_the_phone(sign_in):
    round_ = make_round(Stage.DRAFT)
    round_.coordinator.language = "it"
    round_.coordinator.save()
    page = sign_in(round_.coordinator, viewport={"width": 360, "height": 740})
    page.goto(reverse("schemes:round_setup", args=[round_.pk]))
    tab_to(link := page.get_by_role("link", name="Modifica il dato").last)
    expect(link).to_be_in_viewport(ratio=0.99)
