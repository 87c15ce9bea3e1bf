"""The report, in a real browser."""

import os
import shutil

import networkx as nx
import pytest
from support import NETWORKS

import roadbound
from roadbound import Trip

HELSINKI = NETWORKS / "helsinki" / "network.graphml", NETWORKS / "helsinki" / "demand.csv"
NASTY = ["</script><b>x", "=1+1", "[red]", "$a_b$", "<img src=x onerror=alert(1)>"]
PICTURE = "document.querySelector('#map canvas').toDataURL()"


@pytest.fixture(scope="module")
def browser():
    absent = pytest.fail if os.environ.get("ROADBOUND_NEEDS_BROWSER") else pytest.skip
    try:
        from playwright.sync_api import Error, sync_playwright
    except ImportError:
        absent("Playwright is not installed")
    with sync_playwright() as playwright:
        try:
            chromium = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        except Error:
            absent("Chromium is not installed")
        yield chromium
        chromium.close()


@pytest.fixture
def opened(browser, tmp_path):
    """Opens a result's page, which must raise no error and ask for no other file."""
    page, faults = browser.new_page(viewport={"width": 1400, "height": 900}), []
    target = tmp_path / "report.html"
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", faults.append)
    page.on("dialog", faults.append)
    page.on("request", lambda r: r.url == target.as_uri() or faults.append(r.url))

    def show(result):
        roadbound.save_report(result, target)
        page.goto(target.as_uri())
        page.wait_for_selector("#explorer")
        return page

    yield show
    page.close()
    assert faults == []


def drawn(page):
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return page.evaluate(PICTURE)


def test_a_click_on_a_trip_lights_its_path_and_shows_its_legs(opened):
    result = roadbound.analyze(*HELSINKI)
    page = opened(result)
    assert page.inner_text("h1") == str(result)
    before = drawn(page)
    row = page.locator("#trips tbody tr").nth(5)
    row.click()
    origin, destination = (cell.strip() for cell in row.locator("td, th").all_inner_texts()[:2])
    number = [(t.origin, t.destination) for t in result.trips].index((origin, destination))
    assert row.get_attribute("aria-current") == "true"
    assert all(leg.name in page.inner_text("#detail") for leg in result.legs(number) if leg.name)
    lit = drawn(page)
    assert lit != before
    page.click("#zoom-in")
    assert drawn(page) != lit


def test_the_table_sorts(opened):
    result = roadbound.analyze(*HELSINKI)
    page = opened(result)
    page.locator("#trips thead th", has_text="Free flow").first.click()
    ends = (
        min(result.trips, key=lambda t: t.free_flow_s),
        max(result.trips, key=lambda t: t.free_flow_s),
    )
    first = page.locator("#trips tbody tr").first.inner_text()
    assert any(trip.origin in first and trip.destination in first for trip in ends)
    page.locator("#trips thead th", has_text="Free flow").first.click()
    assert page.locator("#trips tbody tr").first.inner_text() != first


def test_scenarios_stand_side_by_side_and_switch_the_map(opened):
    page = opened(roadbound.compare(*HELSINKI, ["fifo", "signal"], confidence=0.95))
    assert "estimate" in page.inner_text("header")
    assert all(name in page.inner_text("#trips thead") for name in ("fifo", "signal"))
    pictures = set()
    for layer in (0, 1):
        page.locator(f"#atlas [data-layer='{layer}']").click()
        pictures.add(drawn(page))
    assert len(pictures) == 2


def test_names_stay_text_on_a_network_with_no_positions(opened):
    graph = nx.DiGraph()
    for start, end in nx.utils.pairwise(NASTY):
        graph.add_edge(start, end, length_m=300, name=start)
    demand = [Trip(origin=NASTY[0], destination=NASTY[-1], burst=9)]
    scenarios = [roadbound.Scenario(name=name) for name in NASTY]
    for result in (
        roadbound.route(graph, NASTY[0], NASTY[-1], burst=9),
        roadbound.compare(graph, demand, scenarios),
    ):
        page = opened(result)
        if isinstance(result, roadbound.Comparison):
            page.locator("#trips tbody tr").first.click()
        assert all(name in page.inner_text("body") for name in NASTY)
        assert page.locator("img").count() == page.locator("b", has_text="x").count() == 0
