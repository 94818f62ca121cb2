"""The first screen, where only what may be quoted stands."""


def tiles(made_up):
    return [tile.words for tile in made_up.publish().page().section("headlines").tiles]


def test_each_study_has_one_sentence_and_one_chart(made_up):
    page = made_up.add_everything().publish().page().section("headlines")
    assert [tile.text.count('class="panel ') for tile in page.tiles] == [1] * 6
    _, employment, nairu, migration, ageing, mobility = (tile.words for tile in page.tiles)
    assert "3.4 million people were in work in 1390." in employment  # 1393 is extrapolated, and 1385 a break
    assert "In 1399" in nairu and "11.9%" in nairu and "10.9 to 12.9" in nairu
    assert "10% fewer graduate workers and 5% more others, GDP per head would be 1.2% lower" in migration
    assert "3.8 people are in work in 1405, and 2.0 would be in 1440" in ageing
    assert "costs 2.5 years of earnings" in mobility


def test_the_official_rate_is_the_latest_national_labour_force_surveys(made_up):
    made_up.add("a", made_up.survey(1396, unemployment=12)).add("b", made_up.survey(1397, unemployment=10.26))
    made_up.add("c", made_up.survey(1399, "heis", 20)).add("d", made_up.series({1397: 11, 1399: 9.5, 1400: 9.3}))
    official = tiles(made_up)[0]
    assert "10.3% was the unemployment rate in 1397, after 12.0% a year earlier. Participation rate 41.0%" in official
    assert "95% interval: 9.3 to 11.2. The supplied series has 9.3% for 1400." in official


def test_no_other_survey_and_no_province_stands_in_for_the_official_rate(made_up):
    made_up.add("a", made_up.survey(1398, coverage="Alborz")).add("b", made_up.survey(1399, "heis", 16.5))
    assert "no official rates" in tiles(made_up)[0]
    official = tiles(made_up.add("c", made_up.series({1402: 8.1, 1403: 7.631})))[0]
    assert "7.6% was the unemployment rate in 1403, after 8.1%" in official and "macro/rates.csv" in official
    assert "16.5" not in official
    section = made_up.page().section("labour")
    [supplied] = section.unfolded.figures
    assert [row["value"] for row in supplied.csv] == ["8.1", "7.631"]
    assert "Not the official figures" in section.figures[1].words


def test_what_may_not_be_quoted_gives_no_number(made_up):
    nairu = {"results.nairu": [row | {"reliable": False} for row in made_up.nairu()["results.nairu"]]}
    made_up.add("a", nairu).add("b", made_up.cge("migration")).add("c", made_up.cge(warning_code="outsized"))
    words = " ".join(tiles(made_up.add("d", made_up.mobility("Alborz"))))
    assert not any(character.isdigit() for character in words)
    assert "Not to be quoted: a result is out of all proportion" in made_up.page().section("equilibrium").words


def test_the_output_gap_stands_in_for_a_nairu_that_is_in_doubt(made_up):
    doubt = {"reliable": False, "doubt": "phillips_fails", "gdp_basis": "non_oil"}
    rows = [row | doubt for row in made_up.nairu()["results.nairu"]]
    slack = tiles(made_up.add("a", {"results.nairu": rows[:-4]}))[2]
    assert "In 1395, output without oil was about 4% below its trend" in slack and "11.5" not in slack
    assert (
        "In 1399, output without oil was neither clearly above nor below its trend"
        in tiles(made_up.add("a", {"results.nairu": rows}))[2]
    )
    ahead = [*rows[:-4], *(row | {"gdp_real": None} for row in rows[-4:])]
    assert "In 1395, " in tiles(made_up.add("a", {"results.nairu": ahead}))[2]  # later gaps are forecasts
    assert "not be quoted in 1380–1399: inflation does not respond" in made_up.page().section("nairu").words


def test_frames_that_disagree_stand_beside_the_costs(made_up):
    tables = made_up.mobility()
    [frame] = tables["results.mobility_frames"]
    tables["results.mobility_frames"] = [
        frame | {"origin": a, "destination": b, "first_year": year, "cost_in_annual_earnings": cost}
        for a, b, costs in (("tradable", "non_tradable", (0.9, 1.9)), ("non_tradable", "tradable", (4.6, 1.3)))
        for year, cost in zip((1389, 1392), costs, strict=True)
    ]
    assert "disagree" not in tiles(made_up.add("a", tables))[5]
    page = made_up.add("b", made_up.checks("b", "They differ", name="mobility_frames")).publish().page()
    said = "Periods disagree: 0.9–1.9 years out of tradable work, and 1.3–4.6 back."
    assert said in page.tiles[5].words and said in page.section("mobility").unfolded.words
