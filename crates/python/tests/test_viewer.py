"""The viewer in headless Chromium, with no network."""

import io
import shutil

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect, sync_playwright

import secant

HOSTILE = "</script><b>x"
CROSSING, PICKED, OVERLAP, UNRESOLVED = (0xD6, 0x24, 0x6E), (0xFF, 0xD4, 0x3B), (0x12, 0xB8, 0x86), (0xF0, 0x3E, 0x1E)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        path = shutil.which("chromium") or shutil.which("google-chrome")
        yield playwright.chromium.launch(executable_path=path, args=["--enable-unsafe-swiftshader"])


@pytest.fixture
def show(browser, tmp_path):
    """Opens HTML from a file. Afterwards the console must be clean, and nothing else must have been loaded."""
    page, faults = browser.new_page(viewport={"width": 900, "height": 520}, offline=True), []
    page.set_default_timeout(120_000)
    # The software renderer comments on its own speed when a screenshot is taken.
    page.on("console", lambda message: "GPU stall" in message.text or faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda request: request.url.endswith("page.html") or faults.append(request.url))

    def open_page(html):
        (tmp_path / "page.html").write_text(html, encoding="utf-8")
        page.goto((tmp_path / "page.html").as_uri())
        page.frames[-1].wait_for_selector("#space[data-drawn]")
        return page

    yield open_page
    page.close()
    assert faults == []


def pixels(page, colour, slack=12):
    """The spots of the view in space that have this colour, leaving out the legend."""
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    image = np.array(Image.open(io.BytesIO(page.screenshot())).convert("RGB"), int)[:440, :520]
    return np.argwhere(np.abs(image - colour).max(axis=2) <= slack)[:, ::-1].tolist()


def test_it_draws_and_picks_and_keeps_names_as_text(show):
    found = secant.intersect(secant.Shape.sphere(1).with_name(HOSTILE), "plane(z=0.6)")
    page = show(found.to_html(title=HOSTILE))
    on_curve = pixels(page, CROSSING)
    assert len(on_curve) > 300 and not pixels(page, PICKED)
    page.mouse.click(*on_curve[len(on_curve) // 2])
    expect(page.locator("#features [aria-pressed=true]")).to_contain_text("curve 0")
    expect(page.locator("#picked")).to_contain_text(f"A 0 {HOSTILE}")
    assert len(pixels(page, PICKED)) > 300
    assert page.title() == page.inner_text("h1") == HOSTILE and page.locator("b").count() == 0
    page.click("#features button")
    assert not pixels(page, PICKED)


def test_the_slider_chooses_a_slice_of_a_named_part(show):
    import rhino3dm as rh

    file, attributes = rh.File3dm(), rh.ObjectAttributes()
    attributes.Name = HOSTILE
    file.Objects.AddBrep(rh.Brep.CreateFromCylinder(rh.Cylinder(rh.Circle(2), 5), True, True), attributes)
    page = show(secant.section(file, z=[1, 2, 3, 4]).to_html())
    before, rows = len(pixels(page, CROSSING)), page.locator("#features button").count()
    page.fill("#slider", "2")
    expect(page.locator("#slice")).to_have_text("plane 2, at 3")
    expect(page.locator("#features button")).to_have_count(rows // 4)
    expect(page.locator("figcaption").first).to_contain_text(HOSTILE)
    assert 0 < len(pixels(page, CROSSING)) < before / 3


def test_overlaps_and_unresolved_regions_are_marked(show):
    squares = "plane(); u=0..2, v=0..2", "plane(); u=1..3, v=1..3"
    assert len(pixels(show(secant.intersect(*squares).to_html()), OVERLAP, slack=60)) > 3000
    with pytest.warns(secant.IncompleteWarning):
        stopped = secant.intersect("sphere(2)", "torus(2, 1)", timeout=0)
    assert len(pixels(show(stopped.to_html()), UNRESOLVED)) > 100


def test_a_notebook_shows_the_same_page(show):
    page = show(secant.intersect("sphere(1)", "plane(z=0.6)")._repr_html_())
    expect(page.frames[-1].locator("#summary")).to_contain_text("1 curve of length 5.0265")
