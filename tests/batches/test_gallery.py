"""The gallery, opened from its folder in a real browser."""

import io
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

import shells
from shells.files import override
from shells.geometry import Coil, Spiral, Wall
from shells.patterns import Palette
from shells.site.building import _named

MARKUP = '../../<img src=x onerror="window.ran=1"></pre><script>window.ran=1</script>{{ 7*7 }}'
PLAIN = shells.Shell(form=Coil(spiral=Spiral(turns=3, drop=2)))
ODD = replace(PLAIN, name=MARKUP, family=MARKUP, notes=MARKUP, sources=(MARKUP,))
BROKEN = replace(PLAIN, name="Broken", form=Coil(wall=Wall(thickness=9)))


def build(recipes, folder):
    with ThreadPoolExecutor(1) as thread:
        return shells.gallery(recipes, folder, size=(120, 120), quality="draft", executor=thread)


@pytest.fixture(scope="module")
def recipes():
    worn = override(shells.load("conus-marmoreus"), {"wear.amount": 0.4})
    return [worn, shells.load("amoria-ellioti"), ODD, BROKEN]


@pytest.fixture(scope="module")
def site(recipes, tmp_path_factory):
    return build(recipes, tmp_path_factory.mktemp("outer") / "a gallery")


@pytest.fixture(scope="module")
def browser(program):
    playwright = pytest.importorskip("playwright.sync_api")
    flags = ["--enable-unsafe-swiftshader", "--disable-background-networking", "--disable-quic"]
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=program("chromium"), args=flags)
        yield browser
        browser.close()


@pytest.fixture
def page(browser, site):
    """The index on a phone. Any console error or request beyond the folder fails the test."""
    page = browser.new_page(viewport={"width": 360, "height": 640}, offline=True)
    page.set_default_timeout(120_000)
    errors, requests = [], []
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on("request", lambda request: requests.append(request.url))
    page.goto(site.path.as_uri())
    yield page
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert not errors
    assert all(url.startswith((site.path.parent.as_uri(), "blob:", "data:")) for url in requests)
    page.close()


def shown(page):
    return page.locator(".cards li:visible i").all_text_contents()


def canvas_after(page, action):
    """The model's picture, once it has been drawn again."""
    frames = page.get_attribute("#model", "data-frames") if action else None
    if action:
        action()
    page.wait_for_function(f"document.getElementById('model').dataset.frames > {frames or 0}")
    return np.asarray(
        Image.open(io.BytesIO(page.locator("#model").screenshot())).convert("L"), float
    )


def test_a_failing_shell_is_named_and_left_out(site):
    assert list(site.failed) == ["broken"] and "thickness" in site.failed["broken"]
    assert Image.open(site.path.with_name("contact-sheet.jpg")).width == 3 * 320


def test_a_second_run_redoes_only_what_changed(site, recipes):
    again = build([*recipes[:2], replace(ODD, common_name="changed")], site.path.parent)
    assert again.kept == ("conus-marmoreus", "amoria-ellioti") and len(again.made) == 1


def test_a_downloaded_recipe_is_the_shell(site, recipes):
    assert shells.load(site.path.parent / "conus-marmoreus/conus-marmoreus.toml") == recipes[0]


def test_the_model_of_a_worn_shell_has_its_maps(site):
    model = (site.path.parent / "conus-marmoreus/conus-marmoreus.glb").read_bytes()
    assert b'"metallicRoughnessTexture"' in model and b'"normalTexture"' in model


def test_names_cannot_steer_a_path(site):
    assert list(site.path.parents[1].iterdir()) == [site.path.parent]
    titles = ["../up", "C:\\x", "NUL", "貝", "貝", "Cône marbré", "x" * 999]
    names = list(_named(replace(PLAIN, name=title) for title in titles))
    assert names == ["up", "c-x", "nul-2", "shell", "shell-2", "cone-marbre", "x" * 60]


def test_the_index_is_searched_and_filtered(page):
    assert len(shown(page)) == 3
    page.fill("#search", "MARBLE")
    assert shown(page) == ["Conus marmoreus"] and "1 of 3" in page.inner_text("#count")
    page.fill("#search", "")
    page.select_option("#family", "Volutidae")
    assert shown(page) == ["Amoria ellioti"]
    page.select_option("#mechanism", "No pigment pattern")
    assert shown(page) == []


def test_a_keyboard_reaches_a_page_and_turns_its_model(page):
    for key in ["Tab", *"marble", "Tab", "Tab", "Tab", "Tab", "Enter"]:
        page.keyboard.press(key)
    page.wait_for_url("**/conus-marmoreus/index.html")
    assert "∂a/∂t" in page.inner_text("main")
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    first = canvas_after(page, None)
    assert (first > 170).mean() > 0.03  # the white scales, so the texture is drawn
    turned = canvas_after(page, lambda: page.press("#model", "ArrowRight"))
    assert np.abs(turned - first).mean() > 3

    def drag():
        box = page.locator("#model").bounding_box()
        page.mouse.move(box["x"] + 100, box["y"] + 100)
        page.mouse.down()
        page.mouse.move(box["x"] + 100, box["y"] + 200)
        page.mouse.up()

    assert np.abs(canvas_after(page, drag) - turned).mean() > 3


def test_nacre_colours_a_white_lining(browser, tmp_path):
    page = browser.new_page(viewport={"width": 360, "height": 640}, offline=True)

    def colourfulness(nacre):
        material = shells.Material(interior="white", nacre=nacre)
        wide = Coil(spiral=Spiral(turns=2, expansion=6, drop=1), stance="spire")
        recipe = shells.Shell(
            name="a", form=wide, material=material, palette=Palette(ground="white")
        )
        page.goto((build([recipe], tmp_path / str(nacre)).path.parent / "a/index.html").as_uri())
        canvas_after(page, None)
        picture = Image.open(io.BytesIO(page.locator("#model").screenshot())).convert("RGB")
        return (np.ptp(np.asarray(picture), axis=-1) > 25).mean()

    assert colourfulness(0) < 0.002 and colourfulness(1) > 0.01


def test_a_users_text_stays_text(page):
    page.select_option("#family", MARKUP)
    assert shown(page) == [MARKUP] and not page.evaluate("window.ran")
    page.click(".cards li:visible a")
    page.wait_for_selector("#model[data-frames]")
    assert page.inner_text("h1") == page.title() == MARKUP
    assert not page.evaluate("window.ran")


def test_the_command_carries_on_past_a_file_that_does_not_load(cli, tmp_path):
    shells.save(PLAIN, tmp_path / "good.toml")
    (tmp_path / "bad.toml").write_text("format = 1\n[form]\nlenght = 3\n")
    files = [tmp_path / "bad.toml", tmp_path / "good.toml"]
    result = cli("gallery", *files, "-o", tmp_path / "g", "--size", "40x40", "--quality", "draft")
    assert result.code == 2 and "1 of 2 failed" in result.err and "lenght" in result.err
    assert "[1/1] shell" in result.err and (tmp_path / "g/shell/index.html").exists()
