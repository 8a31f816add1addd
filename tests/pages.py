"""Uses the web page as a person does: by its labels, its grid, the mouse and the keyboard."""

import json
import re
import shutil
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from types import SimpleNamespace

from playwright.sync_api import expect, sync_playwright

from tests.servers import PATIENCE_S, eventually, missing

HOOK = [[-24, 40], [-30, 41], [-34, 40], [-38, 36], [-36, 30], [-28, 29]]
QUICK = {"seed": 1, "islands": 1, "evaluations": 20_000, "designs": 2}
MARKUP = '<img src=x onerror="document.title=1"><b>bold</b>'
LAPTOP, TABLET = {"width": 1366, "height": 768}, {"width": 768, "height": 1024}

_GRID = """async plane => {
    await new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)));
    const {left, top} = plane.getBoundingClientRect();
    const ticks = (anchor, name, shift) => [...plane.querySelectorAll(`.tick[text-anchor=${anchor}]`)]
        .map(tick => [Number(tick.textContent), Number(tick.getAttribute(name)) + shift]);
    return [ticks("middle", "x", left), ticks("start", "y", top + 4)];
}"""


@contextmanager
def _browser(title, names, launch):
    program = next(filter(None, map(shutil.which, names)), None) or missing(title)
    expect.set_options(timeout=1000 * PATIENCE_S)
    with sync_playwright() as playwright:
        yield launch(playwright, program)


def chromium():
    return _browser(
        "Chromium", ["chromium", "chromium-browser"], lambda it, path: it.chromium.launch(executable_path=path)
    )


@contextmanager
def firefox():
    """An ordinary one, by WebDriver BiDi, and not Playwright's own build."""

    def launch(playwright, program):
        preferences = {"ui.prefersReducedMotion": 1}
        return playwright.firefox.launch(
            channel="moz-firefox", executable_path=program, downloads_path=folder, firefox_user_prefs=preferences
        )

    with TemporaryDirectory() as folder, _browser("Firefox", ["firefox-esr", "firefox"], launch) as browser:
        browser.downloads = Path(folder)
        yield browser


class Sheet:
    """A plane of the page, on which places are found by the numbers of its grid."""

    def __init__(self, page, label="Drawing area"):
        self.page, self.plane = page, page.get_by_role("application", name=label, exact=True)
        expect(self.plane.locator(".tick").first).to_be_visible()
        self.axes = self.plane.evaluate(_GRID)

    def pixel(self, point):
        return [
            start + (value - low) * (end - start) / (high - low)
            for value, ((low, start), *_, (high, end)) in zip(point, self.axes, strict=True)
        ]

    def click(self, *points):
        for point in points:
            self.page.mouse.click(*self.pixel(point))

    def drag(self, *points):
        drag(self.page, *map(self.pixel, points))

    def select_within(self, corner, opposite):
        self.page.keyboard.down("Shift")
        self.drag(corner, opposite)
        self.page.keyboard.up("Shift")


def drag(page, start, *pixels):
    page.mouse.move(*start)
    page.mouse.down()
    for pixel in pixels:
        page.mouse.move(*pixel)
    page.mouse.up()


def field(page, label):
    return page.get_by_label(label, exact=True).filter(visible=True)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def enter(page, values):
    """Types each value over the field with that label."""
    for label, value in values.items():
        page.get_by_role("textbox", name=label, exact=True).fill(str(value))
        page.keyboard.press("Enter")


def figure(page, name):
    """The value that stands beside a name."""
    return page.locator(".facts > div").filter(has=page.get_by_text(name, exact=True)).locator("dd")


def reading(page, title):
    return page.locator(".plot").filter(has_text=title).locator(".readout")


def request_of(page):
    return json.loads(page.get_by_label("Request", exact=True).input_value())


def section(page, title):
    return page.locator("summary").filter(has_text=title)


def number_in(locator):
    return float(re.match(r"[-+.\de]+", locator.inner_text())[0])


def start(page, kind="A path"):
    page.goto("/")
    press(page, kind)
    return Sheet(page)


def typed_targets(page):
    lines = field(page, "Targets").input_value().splitlines()
    return [
        [float(cell) if cell.strip() else None for cell in line.split(",")] for line in lines if line[0] not in "xc"
    ]


def type_targets(page, points):
    field(page, "Targets").fill("\n".join(f"{x}, {y}" for x, y in points))


def job_id(page):
    return re.search(r"#/jobs/([\w-]+)", page.url)[1]


def shown_job(page, api, after=None):
    """The job whose designs the page shows, once it is another than the one with the id `after`."""
    page.wait_for_url(lambda url: "#/jobs/" in url and not (after and after in url))
    expect(page.get_by_text(job_id(page), exact=True)).to_be_visible()
    expect(page.get_by_role("region", name="The chosen design")).to_be_visible()
    return api.get(f"/jobs/{job_id(page)}").json()


def solved(api, problem, name=None, tags=(), **search):
    request = {"name": name, "tags": tags, "problem": problem, "search": QUICK | search}
    posted = api.post("/jobs", json=request).raise_for_status()
    return api.get(f"/jobs/{posted.json()['id']}?wait=60").json()


def downloaded(page, purpose):
    """Firefox saves the file without telling Playwright, so its folder is watched."""
    button = page.get_by_role("button", name=purpose)
    if folder := getattr(page.context.browser, "downloads", None):
        before = set(folder.iterdir())
        button.click()
        (file,) = eventually(
            lambda: [it for it in set(folder.iterdir()) - before if it.suffix != ".part" and it.stat().st_size]
        )
        return SimpleNamespace(path=lambda: file)
    with page.expect_download() as download:
        button.click()
    return download.value


def open_file(page, name, content, media_type="application/octet-stream", button="Open a file…"):
    with page.expect_file_chooser() as chooser:
        press(page, button)
    chooser.value.set_files({"name": name, "mimeType": media_type, "buffer": content})
