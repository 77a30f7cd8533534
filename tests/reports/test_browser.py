"""The report in headless Chromium."""

import re
import shutil

import pytest

import greenroute as gr
from tests.reports.cases import morning, solved
from tests.reports.test_text import named

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]

pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="no browser: chromium is not on PATH")


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=CHROMIUM, args=QUIET)


@pytest.fixture
def open_report(browser, tmp_path):
    """Afterwards, the page must have logged nothing, and asked for nothing but itself."""
    path, page = tmp_path / "plan.html", browser.new_page(offline=True)
    complaints, requests = [], []
    for event in "console", "pageerror", "dialog":
        page.on(event, lambda complaint: complaints.append(complaint))
    page.on("request", lambda request: requests.append(request.url))

    def show(instance):
        gr.write_report(instance, solved(instance), path)
        page.goto(path.as_uri())
        return page

    yield show
    page.close()
    assert (complaints, requests) == ([], [path.as_uri()])


def highlighted(page):
    """The routes that are selected in the map, the list and the timeline."""
    return [element.get_attribute("data-route") for element in page.locator(".selected").all()]


def pages_in_print(page):
    return len(re.findall(rb"/Type /Page\b", page.pdf(format="A4")))


@pytest.mark.parametrize(
    "part", [".map [data-route='1'] .pickup", ".routes [data-route='1']", ".day[data-route='1']"]
)
def test_a_click_highlights_a_route_everywhere(open_report, part):
    page = open_report(morning())
    page.click(part)
    assert highlighted(page) == ["1"] * 3
    assert page.locator("[aria-pressed=true]").count() == 3
    opacities = page.eval_on_selector_all(
        ".map [data-route]", "all => all.map(g => getComputedStyle(g).opacity)"
    )
    assert float(opacities[0]) < 0.5 < float(opacities[1])
    page.click(part)
    assert highlighted(page) == []


@pytest.mark.parametrize("part", [".map", ".routes", ".timeline"])
def test_the_keyboard_does_too(open_report, part):
    page = open_report(morning())
    page.locator(f"{part} [role=button]").first.press("Enter")
    assert highlighted(page) == ["0"] * 3
    page.locator(f"{part} [role=button]").last.press("Space")
    assert highlighted(page) == ["1"] * 3
    page.keyboard.press("Escape")
    assert highlighted(page) == []


def test_each_driver_gets_a_page(open_report):
    page = open_report(morning())
    assert pages_in_print(page) == 1 + 2
    page.evaluate("window.print = () => {}")
    page.click("#sheet-1 button")
    assert pages_in_print(page) == 1


def test_a_script_in_a_name_does_not_run(open_report):
    text = "</title><script>console.log(1)</script><img src=x>"
    page = open_report(named(text))
    assert page.title() == page.inner_text("h1") == text
