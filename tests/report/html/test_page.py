"""The report, in a real browser."""

import os
import re
import shutil

import networkx as nx
import pytest
from support import NETWORKS

import roadbound
from roadbound import Trip
from roadbound.formatting import clock

HELSINKI = NETWORKS / "helsinki" / "network.graphml", NETWORKS / "helsinki" / "demand.csv"
NASTY = ["</script><b>x", "=1+1", "[red]", "$a_b$", "<img src=x onerror=alert(1)>"]
PICTURE = "document.querySelector('#map canvas').toDataURL()"
RECORDER = """
const pen = CanvasRenderingContext2D.prototype;
for (const method of ["clearRect", "fill", "stroke", "fillText", "roundRect", "closePath"]) {
  const own = pen[method];
  pen[method] = function (...given) {
    if (!this.canvas.isConnected) {
      if (method === "clearRect") window.painted = [];
      window.painted.push([method, this.strokeStyle, method === "fillText" ? given[0] : null]);
    }
    return own.apply(this, given);
  };
}
"""
PATH, GRIDLOCK, MARK = "#56b4e9", "#f6ccd3", "#000000"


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
    page.add_init_script(RECORDER)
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


def painted(page):
    """What the last painting did, in order, as (method, colour, text)."""
    drawn(page)
    return [tuple(step) for step in page.evaluate("window.painted")]


def written(page):
    return {text for method, _, text in painted(page) if method == "fillText"}


def listed(page):
    places = page.locator("#trips tbody .from, #trips tbody .to").all_text_contents()
    return list(zip(places[::2], places[1::2], strict=True))


def ends(result, trip):
    return result.place_name(trip.origin), result.place_name(trip.destination)


@pytest.fixture(scope="module")
def helsinki():
    return roadbound.analyze(*HELSINKI)


def ring(pairs):
    """Four short streets in a loop, and a way out of it."""
    corners = {"1": (0, 0), "2": (60, 0), "3": (60, 60), "4": (0, 60), "5": (-200, 60)}
    graph = nx.DiGraph()
    graph.add_nodes_from((node, {"x": x, "y": y + 1000}) for node, (x, y) in corners.items())
    for (start, end), name in zip(["12", "23", "34", "41", "45"], "SENWO", strict=True):
        graph.add_edge(start, end, length_m=60, name=f"{name} Street")
    trips = [Trip(origin=a, destination=b, rate_vph=400, burst=20) for a, b in pairs]
    return roadbound.analyze(graph, trips)


def test_a_click_on_a_trip_lights_its_path_and_shows_its_legs(opened, helsinki):
    result = helsinki
    page = opened(result)
    assert page.inner_text("h1") == str(result)
    before = drawn(page)
    row = page.locator("#trips tbody tr").nth(5)
    row.click()
    number = [ends(result, trip) for trip in result.trips].index(listed(page)[5])
    assert row.get_attribute("aria-current") == "true"
    assert all(leg.name in page.inner_text("#detail") for leg in result.legs(number) if leg.name)
    lit = drawn(page)
    assert lit != before
    page.click("#zoom-in")
    assert drawn(page) != lit


def test_the_table_sorts(opened, helsinki):
    result = helsinki
    page = opened(result)
    page.locator("#trips thead th", has_text="Free flow").first.click()
    by_time = sorted(result.trips, key=lambda trip: trip.free_flow_s)
    assert listed(page)[0] == ends(result, by_time[-1])
    page.locator("#trips thead th", has_text="Free flow").first.click()
    assert listed(page)[0] == ends(result, by_time[0])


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


@pytest.mark.parametrize("typed", ["Lönnrotinkatu", " lonnrotinkatu", "lönnrot"])
def test_the_search_finds_the_trips_that_use_a_street(opened, helsinki, typed):
    roads = [road for road in helsinki.roads if "Lönnrotinkatu" in (road.name or "")]
    nodes = {node for road in roads for node in (road.from_node, road.to_node)}
    using = {
        ends(helsinki, trip)
        for number, trip in enumerate(helsinki.trips)
        if nodes & {trip.origin, trip.destination}
        or any("Lönnrotinkatu" in (leg.name or "") for leg in helsinki.legs(number))
    }
    page = opened(helsinki)
    page.fill("#search", typed)
    assert 3 < len(using) < 40
    assert page.inner_text("#count").endswith(f"of {len(using)} from, to or along Lönnrotinkatu")
    assert set(listed(page)) <= using
    assert "Lönnrotinkatu" in written(page)


@pytest.mark.parametrize("typed", ["Bulevardi & Annankatu", "annankatu and bulevardi", "25291565"])
def test_the_search_finds_the_trips_through_a_corner(opened, helsinki, typed):
    page = opened(helsinki)
    page.fill("#search", typed)
    through = {ends(helsinki, trip) for trip in helsinki.trips if "25291565" in trip.path}
    assert set(listed(page)) == through != set()


def test_the_search_finds_a_pair_or_nothing(opened, helsinki):
    page = opened(helsinki)
    pair = ends(helsinki, helsinki.trips[3])
    page.fill("#search", " > ".join(pair))
    assert listed(page) == [pair]
    page.fill("#search", "Broadway")
    assert page.inner_text("#count") == "No trips"


def test_the_map_shows_streets_and_signals_and_whose_they_are(opened, helsinki):
    page = opened(helsinki)
    assert {"Mannerheimintie", "Unioninkatu", "Bulevardi"} <= written(page)
    assert [method for method, _, _ in painted(page)].count("roundRect") == 9
    assert "signal" in page.inner_text("#legend")
    assert page.inner_text("#credit") == "© OpenStreetMap contributors"
    assert not re.search(r"\d{6}→|→\d{6}", page.inner_text("main"))


def test_a_sumo_scenario_has_its_own_names_and_no_credit(opened):
    page = opened(roadbound.analyze(NETWORKS / "high-street" / "scenario.sumocfg"))
    assert {"High Street", "Depot Road", "Depot", "Market"} <= written(page)
    assert [method for method, _, _ in painted(page)].count("roundRect") == 2
    assert "OpenStreetMap" not in page.inner_text("body")
    rows = page.locator(".bottlenecks tbody td:first-child").all_inner_texts()
    junctions = [row.split(":")[0] for row in rows]
    assert {"Market", "Station"} <= set(junctions)
    assert len(junctions) == len(set(junctions))


@pytest.mark.parametrize(("pairs", "locking"), [(["14", "21", "32", "43"], 4), (["14"], 0)])
def test_the_roads_of_a_gridlock_are_drawn(opened, pairs, locking):
    page = opened(ring(pairs))
    assert painted(page).count(("stroke", GRIDLOCK, None)) == locking
    assert ("possible gridlock" in page.inner_text("#legend")) == bool(locking)
    assert ("What can block a junction" in page.inner_text("main")) == bool(locking)
    # Room to grow is not claimed beside queues that may block.
    assert ("saturates" in page.inner_text("header")) != bool(locking)


def test_no_warning_mark_is_drawn_over_the_chosen_trip(opened):
    graph = nx.path_graph("ABCD", nx.DiGraph)
    nx.set_edge_attributes(graph, 40, "length_m")
    graph.nodes["C"].update(policy="signal", cycle_s=90)
    graph.edges["B", "C"]["green_s"] = 30
    page = opened(roadbound.route(graph, "A", "D", rate_vph=300, burst=12))
    steps = painted(page)
    marks = [i for i, step in enumerate(steps) if step[:2] == ("closePath", MARK)]
    assert marks
    assert max(marks) < steps.index(("stroke", PATH, None))


def test_the_page_and_its_headline_give_the_same_times(opened):
    result = roadbound.analyze(NETWORKS / "high-street" / "scenario.sumocfg")
    page = opened(result)
    page.locator("#trips tbody tr").first.click()
    assert " to ".join(listed(page)[0]) in str(result)
    said = str(result).split(" takes at most ")[1]
    assert f"At most {said}" in page.inner_text("#detail")


@pytest.mark.parametrize("confidence", [None, 0.95])
def test_a_trip_has_its_typical_time_its_95_percent_time_and_its_bound(opened, confidence):
    folder = NETWORKS / "tree"
    files = folder / "network.geojson", folder / "demand.csv"
    result = roadbound.analyze(*files, confidence=confidence)
    page = opened(result)
    heads = page.locator("#trips th").all_inner_texts()
    cells = page.locator("#trips tbody tr").first.locator("td").all_inner_texts()
    trip = next(trip for trip in result.trips if ends(result, trip) == listed(page)[0])
    times = {"Typical": trip.typical_s, "95%": trip.reliable_s}
    for name, seconds in (times | {"At most": trip.guaranteed_with_blocking_s}).items():
        (cell,) = (cell for head, cell in zip(heads, cells, strict=True) if head.startswith(name))
        minutes, rest = map(int, cell.split(":"))
        assert 60 * minutes + rest == pytest.approx(seconds, abs=1)
    page = opened(roadbound.route(files[0], trip.origin, trip.destination, demand=files[1]))
    assert f"typically {clock(trip.typical_s)}" in page.inner_text("#detail")
