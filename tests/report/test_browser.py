"""The page as Chromium shows it."""

import csv

import pytest
from browser import browser, visit

ODD = '=1+1 </title></svg><img src="missing.png"><script>document.title = "ran"</script> {{ 7 * 7 }} {year} & "x'
UNFOLD = "document.querySelectorAll('details').forEach(fold => fold.open = true)"


@pytest.fixture(scope="module")
def opened(chromium):
    with browser(chromium) as running:
        yield running


@pytest.mark.parametrize("lang", ["en", "fa"])
def test_it_loads_alone_and_fits_a_phone_and_a_desk(made_up, opened, lang):
    made_up.add_everything(synthetic=True).publish()
    made_up.add("lfs-1397", made_up.survey(1397, unemployment=13), stale="its latest run failed").publish()
    seen = visit(opened, made_up.write(lang))
    seen.page.evaluate(UNFOLD)
    for width in (1280, 320):
        seen.page.set_viewport_size({"width": width, "height": 900})
        assert seen.page.evaluate("document.documentElement.scrollWidth") == width
        boxes = seen.page.evaluate("[...document.querySelectorAll('svg text')].map(t => t.getBoundingClientRect())")
        assert boxes and all(box["left"] >= 0 and box["right"] <= width and box["height"] >= 11 for box in boxes)
    assert seen.page.evaluate("[...document.fonts].map(font => font.status)") == ["loaded"] * (lang == "fa")
    assert (seen.errors, seen.requests) == ([], [])


@pytest.mark.parametrize("lang", ["en", "fa"])
def test_the_headlines_fit_one_screen_and_paper_shows_what_is_folded(made_up, opened, lang):
    page = visit(opened, made_up.add_everything().publish().write(lang)).page
    assert page.evaluate("document.querySelector('#headlines').getBoundingClientRect().bottom") <= 800
    sectors = page.locator("#employment details figure")
    assert not sectors.evaluate("figure => figure.checkVisibility()")
    page.emulate_media(media="print")
    assert sectors.evaluate("figure => figure.checkVisibility()")


def test_a_marker_stands_where_the_axis_says(made_up, opened):
    page = visit(opened, made_up.add("nairu", made_up.nairu()).publish().write("fa")).page
    plot = page.locator("#nairu .plot").first

    def centre(locator):
        box = locator.evaluate("element => element.getBoundingClientRect()")
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    zero, five = (centre(plot.locator("line[x2='100%']").nth(n))[1] for n in (0, 1))
    assert plot.locator("text.y").all_text_contents()[:2] == ["۰", "۵"]
    x, y = centre(plot.locator("use", has_text="۱۳۹۰"))
    assert x == pytest.approx(centre(plot.locator("text", has_text="۱۳۹۰"))[0], abs=1)
    assert 5 * (y - zero) / (five - zero) == pytest.approx(11, abs=0.05)


@pytest.mark.parametrize("lang", ["en", "fa"])
def test_users_text_stays_text_on_the_page_and_in_a_download(made_up, opened, lang):
    made_up.publish().add(ODD, made_up.employment(sector=ODD), file=ODD, stale=ODD, error=ODD)
    made_up.add("b", made_up.cge(ODD, ODD)).add("c", made_up.replication(ODD, ODD))
    made_up.add("d", made_up.survey(1398, coverage=ODD, caveat=ODD)).publish()
    seen = visit(opened, made_up.write(lang))
    seen.page.evaluate(UNFOLD)
    assert seen.page.locator("img, script").count() == 0
    for section in ("changes", "labour", "employment", "equilibrium", "replication", "quality", "sources"):
        assert ODD in seen.page.locator(f"#{section}").text_content()
    assert seen.page.get_by_role("img", name=ODD).count() == 1
    with seen.page.expect_download() as download:
        seen.page.locator("#employment .csv").last.click()
    assert download.value.suggested_filename == "karnama-v2-4.2-employment-by-sector.csv"
    with download.value.path().open(encoding="utf-8-sig", newline="") as file:
        assert {row["sector"] for row in csv.DictReader(file)} == {"'" + ODD, "oil"}
    assert (seen.errors, seen.requests) == ([], [])
