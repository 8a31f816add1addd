"""How the web page plays an eight-bar on 200 targets and answers a drag of it, beside a four-bar on the same targets.

./run python -m benchmarks.page
"""

import statistics
import tempfile

import httpx

import linkwright
from benchmarks.common import print_heading, print_row
from tests.pages import LAPTOP, Sheet, chromium, press, solved
from tests.servers import listening

TARGETS, FRAMES, DRAGS, ROUNDS = 200, 180, 10, 3
MECHANISMS = ("four-bar", "eight-bar")

FRAME_INTERVALS = """async count => {
    const times = [];
    while (times.length <= count) times.push(await new Promise(requestAnimationFrame));
    return times.slice(1).map((time, index) => time - times[index]);
}"""
# The time from the pointer's next move to the first frame that has another curve.
TIME_THE_NEXT_MOVE = """() => {
    const curve = () => document.querySelector(".curve").getAttribute("d");
    const before = curve();
    window.answered = new Promise(done => addEventListener("pointermove", async ({timeStamp}) => {
        while (curve() === before) await new Promise(requestAnimationFrame);
        done(performance.now() - timeStamp);
    }, {once: true, capture: true}));
}"""


def playing(page):
    """The main thread's processor time for a frame, and the intervals between frames, in milliseconds."""
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})

    def busy_ms():
        metrics = session.send("Performance.getMetrics")["metrics"]
        return 1000 * next(metric["value"] for metric in metrics if metric["name"] == "TaskDuration")

    press(page, "Play")
    before = busy_ms()
    intervals = page.evaluate(FRAME_INTERVALS, FRAMES)
    work = (busy_ms() - before) / FRAMES
    page.get_by_role("slider", name="Crank").press("Home")
    return work, intervals


def dragging(page, design):
    x, y = Sheet(page, "Design 1").pixel(design["joints"]["tracer"])
    page.mouse.move(x, y)
    page.mouse.down()
    times = []
    for step in range(DRAGS):
        page.evaluate(TIME_THE_NEXT_MOVE)
        page.mouse.move(x + 6 + step, y)
        times.append(page.evaluate("answered"))
    page.mouse.up()
    return times


def measure(browser, url, job):
    with browser.new_context(viewport=LAPTOP, reduced_motion="reduce") as context:
        page = context.new_page()
        page.goto(f"{url}/#/jobs/{job['id']}")
        Sheet(page, "Design 1")
        work, intervals = playing(page)
        return (
            work,
            statistics.median(intervals),
            statistics.quantiles(intervals, n=20)[-1],
            statistics.median(dragging(page, job["designs"][0])),
        )


def main():
    foot = [pose.joints["tracer"] for pose in linkwright.analyze("jansen", steps=TARGETS).poses]
    with tempfile.TemporaryDirectory() as home, listening("serve", "--workers", 1, home=home) as service:
        with httpx.Client(base_url=f"{service.url}/v1", trust_env=False, timeout=70) as api:
            problems = [{"points": foot, "closed": True, "mechanism": name} for name in MECHANISMS]
            jobs = [solved(api, problem, evaluations=50_000, advice=False) for problem in problems]
        with chromium() as browser:
            rounds = [[measure(browser, service.url, job) for job in jobs] for _ in range(ROUNDS)]
    four, eight = (
        [statistics.median(values) for values in zip(*runs, strict=True)] for runs in zip(*rounds, strict=True)
    )
    print_heading("Milliseconds", "Four-bar", "Eight-bar", "Ratio")
    titles = [
        "The main thread's work for a frame",
        "Between frames, median",
        "Between frames, 95th percentile",
        "From a drag to its curve and error",
    ]
    for title, first, second in zip(titles, four, eight, strict=True):
        print_row(title, f"{first:.1f}", f"{second:.1f}", f"{second / first:.2f}")


if __name__ == "__main__":
    main()
