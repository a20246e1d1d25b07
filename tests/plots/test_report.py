"""The report in headless Chromium."""

import shutil

import pytest

import pipenet as pn
from benchmarks.reference_cases import example
from tests.display.blends import blend
from tests.helpers import PIPE, ROOT, build
from tests.solver.surge.plants import RISE, stopped_at_its_end, surge, tripped
from tests.solver.transport.plants import trace

HOSTILE = "</script><img src=x onerror=alert(1)>{title}"


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api", reason="needs playwright")
    if not (
        path := next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    ):
        pytest.skip("needs Chromium on the PATH")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=path, args=["--disable-background-networking"])


@pytest.fixture
def opened(browser, tmp_path):
    page, complaints, requests = browser.new_page(), [], []
    for event in "console", "pageerror", "dialog":
        page.on(event, lambda what: complaints.append(what))
    page.on("request", lambda request: requests.append(request.url))

    def show(result, **options):
        pn.plots.report(result, tmp_path / "report.html", **options)
        page.goto((tmp_path / "report.html").as_uri())
        page.wait_for_function("() => liveMap.scale")
        return page

    yield show
    assert complaints == []
    assert {url for url in requests if not url.startswith("data:")} == {(tmp_path / "report.html").as_uri()}
    page.close()


def place(page, group, name):
    return page.evaluate(
        "([group, name]) => liveMap.onScreen(liveMap.data[group].find((item) => item.name === name).at)",
        [group, name],
    )


def tip(page, group, name):
    page.locator("#canvas").hover(position=dict(zip("xy", place(page, group, name))))
    return page.inner_text("#tip")


def test_the_answer_comes_first_and_the_inputs_last(opened):
    page = opened(example("two_reservoirs").run(), units="si", project="Weir Farm", date="2030-01-02")
    assert (
        page.locator("h2").all_inner_texts()
        == "Summary Warnings Plots Map Results Assumptions Inputs".split()
    )
    assert page.inner_text("#facts") == "Weir Farm · 2030-01-02"
    assert "48.85" in page.inner_text("#summary")
    assert "cavitates" in page.inner_text("#warnings")
    assert page.evaluate("[...document.images].map((image) => image.naturalWidth > 0)") == [True] * 3


def test_it_is_in_the_files_units_and_curves_are_tables(opened):
    page = opened(example("cooling_loop").run())
    curve = page.locator("#inputs .curve", has_text="pump_a, pump_b: curve")
    assert curve.locator("td").all_text_contents() == "0 32 20 30.5 40 25 55 18".split()
    assert "m³/h" in tip(page, "links", "pump_a")


def test_long_tables_can_be_searched(opened):
    table = opened(example("cooling_loop").run()).locator("#results .table", has_text="Links")
    table.locator("input").fill("BRANCH_B valve")
    assert [
        text.strip() for text in table.locator("tr:not([hidden]) td:first-child").all_text_contents()
    ] == [
        "branch_b/check_valve1",
        "branch_b/butterfly_valve1",
    ]


@pytest.mark.parametrize("name", ["cooling_loop", "sump", "sprinkler_grid"])
def test_no_name_covers_a_symbol_or_another_name(opened, name):
    labels, symbols = opened(example(name).run()).evaluate("[liveMap.labelBoxes, liveMap.symbolBoxes]")
    assert len(labels) >= 6
    for number, a in enumerate(labels):
        for b in labels[:number] + symbols:
            assert not (a[0] < b[1] and b[0] < a[1] and a[2] < b[3] and b[2] < a[3])


def test_the_legend_tells_of_closed_and_cut_off_parts_and_of_clipped_colours(opened):
    links = {"shut": ("a", "x", PIPE.replace(status="closed")), "beyond": ("x", "y")}
    row = pn.Line(parts=[PIPE], repeat=300, draw_off={"demand": 1e-5})
    page = opened(build({"a": 50}, links | {"row": ("a", "end", row)}).solve())
    assert page.locator("#legend span").all_inner_texts() == [
        "reservoir",
        "closed",
        "cut off from every source",
    ]
    assert page.inner_text("#over").startswith("over, to 48")
    page = opened(example("cooling_loop").run())
    assert ("closed" in page.inner_text("#legend"), page.is_visible("#over")) == (False, False)


def test_hover_pan_and_zoom(opened):
    page = opened(example("two_reservoirs").run(), units="si")
    assert "flow: 48.855 L/s" in tip(page, "links", "pump")
    span = place(page, "nodes", "upper")[0] - place(page, "nodes", "lower")[0]
    page.click("#in")
    left = place(page, "nodes", "lower")[0]
    assert place(page, "nodes", "upper")[0] - left == pytest.approx(1.6 * span)
    box = page.locator("#canvas").bounding_box()
    page.mouse.move(box["x"] + 100, box["y"] + box["height"] / 2)
    page.mouse.down()
    page.mouse.move(box["x"] + 400, box["y"] + box["height"] / 2)
    page.mouse.up()
    assert place(page, "nodes", "lower")[0] == pytest.approx(left + 300, abs=1)
    assert "head: 10 m" in tip(page, "nodes", "lower")


def test_the_map_follows_time(opened):
    page = opened(example("two_tanks").run())
    assert "level: 3 m" in tip(page, "nodes", "one")
    page.locator("#time").press("End")
    page.select_option("#colour", "level")
    assert "level: 0 m" in tip(page, "nodes", "one")


def test_a_surge_has_its_envelopes_in_place_of_grade_lines(opened):
    page = opened(surge(tripped(), 4))
    assert page.evaluate("[...document.images].map((image) => image.alt)") == [
        "Envelope of heads",
        "Envelope of pressures",
        "Heads against time",
        "Pump and system curves of u",
    ]


def test_the_map_of_a_surge_opens_on_its_peaks(opened):
    page = opened(surge(stopped_at_its_end(), 6, report_step=6), units="si")
    assert (page.inner_text("#shown"), page.is_visible("#time")) == ("max pressure", False)
    for group, name in ("nodes", "end"), ("links", "p"):
        assert f"min head: {200 - RISE:.5g} m" in tip(page, group, name)
    page.select_option("#colour", "head")
    assert page.is_visible("#time")
    assert "head: 200 m" in tip(page, "nodes", "end")
    assert page.evaluate("liveMap.value('links', 0)") is None


def test_tables_sort_by_number(opened):
    table = (
        opened(build({"a": 9, "b": 100, "c": 10}, {"p": ("a", "b"), "q": ("b", "c")}).solve())
        .locator("#results table")
        .first
    )
    for order in "acb", "bca":
        table.locator("th", has_text="head").click()
        assert table.locator("td:first-child").all_text_contents() == list(order)


def test_names_stay_text(opened):
    page = opened(
        build({HOSTILE: 10, "b": 0}, {HOSTILE: (HOSTILE, "b"), "q": ("x", "y")}, title=HOSTILE).solve()
    )
    assert page.inner_text("h1") == page.title() == HOSTILE
    assert HOSTILE in tip(page, "nodes", HOSTILE)


def test_net6_stays_usable(opened):
    pytest.importorskip("epanet", reason="needs the `peers` extra")
    from benchmarks.epanet_peer import shipped_with_wntr

    assert "level" in tip(
        opened(pn.load(shipped_with_wntr("Net6")).run(duration="6 h")), "nodes", "TANK-3326"
    )


def test_every_component_can_be_reported(opened):
    assert "float_valve" in opened(pn.load(ROOT / "tests/data/format_1.yaml").run()).text_content("#inputs")


def test_the_map_opens_on_the_last_quality_and_links_have_their_own(opened):
    page = opened(blend(trace()).simulate("2 h", report_step="30 min"))
    assert (page.inner_text("#shown"), page.inner_text("#clock")) == ("share from r", "2 h")
    assert "share from r: 75 %" in tip(page, "nodes", "end")
    page.locator("#time").fill("1")
    assert "share from r: 50 %" in tip(page, "links", "a")
    assert page.evaluate("liveMap.value('links', 1)") == 0
    assert "27 m³ drawn + 27 m³ left at the end" in page.text_content("#summary")
