import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.factories import PASSWORD

BROWSERS = (os.environ.get("PROVA_CHROMIUM", "chromium"), "chromium-browser", "google-chrome")


@pytest.fixture(scope="module")
def chromium():
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    assert path, "Chromium is not installed; scripts/test says how to get it"
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        # Playwright runs an event loop in this thread, which Django would take for async code.
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        browser = playwright.chromium.launch(executable_path=path, args=["--no-sandbox"])
        yield browser
        browser.close()


@pytest.fixture
def sign_in(chromium, live_server):
    """`sign_in(user)` is that user's window, on their home page.

    A script error, or anything that the content security policy blocks, fails the test.
    """
    windows, errors = [], []

    def note_violation(message):
        if "Content Security Policy" in message.text:
            errors.append(f"{message.location['url']}: {message.text}")

    def open_window(user, **options):
        windows.append(chromium.new_context(base_url=live_server.url, locale="en-GB", **options))
        windows[-1].on("console", note_violation)
        page = windows[-1].new_page()
        page.set_default_timeout(60_000)
        page.on("pageerror", lambda error: errors.append(error))
        page.goto("/accounts/login/")
        page.fill("[name=login]", user.email)
        page.fill("[name=password]", PASSWORD)
        page.press("[name=password]", "Enter")
        page.wait_for_url("**/home/")
        return page

    yield open_window
    for window in windows:
        window.close()
    assert not errors
