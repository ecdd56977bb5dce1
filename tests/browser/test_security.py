"""Two-factor sign-in, and the pages from other packages, under the content security policy."""

import pytest

from tests.accounts.helpers import app_code
from tests.factories import PASSWORD, make_user

pytestmark = pytest.mark.django_db(transaction=True)


def test_a_user_sets_up_two_factor_sign_in_and_uses_a_recovery_code(sign_in):
    user = make_user()
    page = sign_in(user)
    page.goto("/profile/")
    page.get_by_role("link", name="Two-factor sign-in").click()
    assert page.get_by_alt_text("QR code").evaluate("qr => qr.decode().then(() => qr.naturalWidth)")
    page.fill("[name=password]", PASSWORD)
    page.fill("[name=code]", app_code(page.inner_text("code").replace(" ", "")))
    page.press("[name=code]", "Enter")
    recovery_code = page.locator("li .code").first.inner_text()

    page.context.clear_cookies()
    page.goto("/accounts/login/")
    page.fill("[name=login]", user.email)
    page.fill("[name=password]", PASSWORD)
    page.press("[name=password]", "Enter")
    page.fill("[name=code]", recovery_code)
    page.press("[name=code]", "Enter")
    page.wait_for_url("**/home/")


def test_the_api_reference_and_the_admin_site_work(sign_in):
    page = sign_in(make_user(is_administrator=True))
    for path in ("/admin/", "/admin/accounts/laboratory/"):
        assert page.goto(path).ok
    page.goto("/api/v1/docs/")
    page.locator(".opblock-summary-control", has_text="/calendar/").first.click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    assert page.inner_text(".live-responses-table tbody .response-col_status") == "200"
