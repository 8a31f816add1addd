"""The web page, in a real browser."""

import httpx
import pytest

from tests.pages import HOOK, LAPTOP, MARKUP, chromium, solved
from tests.servers import PATIENCE_S


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def window(browser, embedded_url):
    with browser.new_context(base_url=embedded_url, viewport=LAPTOP, reduced_motion="reduce") as context:
        context.set_default_timeout(1000 * PATIENCE_S)
        yield context


@pytest.fixture
def refusals():
    """The statuses with which a test expects the service to refuse the page, or `outage`. Chromium logs them."""
    return []


@pytest.fixture
def page(window, refusals):
    """A new tab. It fails the test if a script throws, or if there is any other error in the console."""
    errors = []
    with window.new_page() as page:
        page.on("pageerror", lambda error: errors.append(error.stack))
        page.on("console", lambda line: line.type == "error" and errors.append(f"{line.text} {line.location['url']}"))
        yield page
        window.set_offline(False)
        if page.url != "about:blank":
            page.evaluate("localStorage.clear()")
    expected = [
        "ERR_INTERNET_DISCONNECTED" if it == "outage" else f"responded with a status of {it}" for it in refusals
    ]
    assert [error for error in errors if not any(text in error for text in expected)] == []


@pytest.fixture(scope="session")
def api(embedded_url):
    with httpx.Client(base_url=f"{embedded_url}/v1", trust_env=False, timeout=70) as api:
        yield api


@pytest.fixture(scope="session")
def job(api):
    """One that has ended, with markup for its name and its tag."""
    return solved(api, {"points": HOOK, "units": "mm"}, name=MARKUP, tags=[MARKUP])
