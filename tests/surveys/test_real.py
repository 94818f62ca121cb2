"""The real inbox. The figures were computed from the raw files by other code, unless SCI published them."""

import shutil

import pytest

# Urban and rural households, persons, the sum of weights, wage jobs and jobs in self-employment.
COUNTS = {
    1383: (11_619, 12_915, 112_774, 12_349_003, 19_605, 27_634),
    1384: (12_925, 13_970, 120_639, 14_947_873, 21_199, 29_117),
    1385: (14_175, 16_735, 135_270, 14_926_750, 23_036, 32_590),
    1386: (15_018, 16_265, 133_476, 14_970_487, 24_087, 29_505),
    1387: (19_381, 19_707, 161_250, 17_464_062, 29_355, 31_454),
    1388: (18_665, 18_203, 150_470, 19_448_741, 26_699, 29_622),
    1389: (18_701, 19_584, 152_291, 20_145_831, 26_974, 28_653),
    1390: (18_727, 19_786, 150_540, 21_159_033, 25_063, 26_002),
    1391: (18_535, 19_657, 146_063, 21_757_336, 24_337, 26_789),
    1392: (18_880, 19_436, 140_359, 22_637_024, 23_759, 24_493),
    1393: (18_885, 19_390, 139_033, 23_376_013, 23_887, 23_498),
    1394: (18_871, 19_381, 137_616, 24_115_010, 23_798, 22_404),
    1395: (18_809, 19_337, 135_552, 24_854_004, 23_564, 21_822),
    1396: (18_701, 19_261, 134_389, 24_864_484, 23_805, 22_290),
    1399: (19_306, 18_251, 128_955, 26_189_113, 23_073, 19_323),
}


def by_first(lake, query):
    return {first: tuple(rest) for first, *rest in lake.sql(query).itertuples(index=False)}


def test_mean_net_spending(real_lake):
    """In thousand rials. SCI published the urban mean of 1399."""
    mean = "round(sum(weight * net_spending_rial) FILTER ({0}) / sum(weight) FILTER ({0}) / 1000)"
    query = f"""SELECT year, {mean.format("urban")}, {mean.format("NOT urban")} FROM core.heis_households
        WHERE net_spending_rial IS NOT NULL GROUP BY year"""
    assert by_first(real_lake, query) == {1383: (51_508, 33_578), 1390: (132_715, 83_972), 1399: (621_392, 340_679)}


def test_mean_total_income(real_lake):
    """In thousand rials. SCI published the means of 1399."""
    mean = "round(sum(weight * total_income_rial) FILTER ({0}) / sum(weight) FILTER ({0}) / 1000)"
    query = f"""SELECT year, {mean.format("urban")}, {mean.format("NOT urban")} FROM core.heis_households
        WHERE total_income_rial IS NOT NULL GROUP BY year"""
    assert by_first(real_lake, query) == {1383: (47_264, 30_387), 1390: (130_301, 79_727), 1399: (746_764, 420_470)}


def test_dwellings_agree_with_the_spending_tables(real_lake):
    """Rent is imputed to owners, and those who have piped gas cook with gas."""
    query = """SELECT year, avg((imputed_rent_rial > 0)::INT) FILTER (tenure = 'owned'),
        avg((cooking_fuel = 'gas')::INT) FILTER (has_piped_gas), avg(has_electricity::INT)
        FROM core.heis_households WHERE tenure IS NOT NULL GROUP BY year"""
    found = by_first(real_lake, query)
    assert set(found) == {1383, 1390, 1399} and min(map(min, found.values())) > 0.99


def test_every_real_industry_occupation_and_item_has_a_named_group(real_lake):
    query = """
        SELECT 'isic' || isic_revision, left(industry_code, 2) FROM core.heis_jobs WHERE isic_revision > 0
        UNION SELECT 'isco' || isco_revision, left(occupation_code, 2) FROM core.heis_jobs WHERE isco_revision > 0
        UNION SELECT 'coicop', left(item, 3) FROM core.heis_items
        EXCEPT SELECT scheme, prefix FROM core.classifications"""
    assert real_lake.sql(query).to_numpy().tolist() == []


def test_no_real_year_has_dirt_that_moves_a_figure(real_lake):
    query = """SELECT severity, count(*) FROM meta.checks
        WHERE effect_pct > 0 AND step SIMILAR TO '(heis|lfs)-....' GROUP BY severity"""
    assert set(by_first(real_lake, query)) == {"note"}


def test_every_row_is_kept_or_reported(real_lake):
    """Five jobs belong to no household that has members. They are in meta.checks instead of core.heis_jobs."""
    left_out = "(SELECT coalesce(sum(rows_affected), 0) FROM meta.checks c WHERE c.year = h.year AND {})"
    jobs = "(SELECT count(*) FROM core.heis_jobs j WHERE j.year = h.year AND kind = '{}')"
    both = [
        f"{jobs.format(kind)} + " + left_out.format(f"check_name = 'no_household' AND contains(message, '{part}')")
        for kind, part in (("wage", "P4S01"), ("self_employed", "P4S02"))
    ]
    query = f"""SELECT year, count(*) FILTER (urban), count(*) FILTER (NOT urban),
        (SELECT count(*) FROM core.heis_persons p WHERE p.year = h.year), round(sum(weight)), {", ".join(both)}
        FROM core.heis_households h GROUP BY year"""
    assert by_first(real_lake, query) == COUNTS


@pytest.mark.parametrize(
    ("year", "shares"),
    [(1384, (13.12, 23.96, 12.19, 50.73)), (1390, (9.80, 23.75, 12.94, 53.50)), (1395, (10.53, 25.26, 9.97, 54.24))],
)
def test_choice_shares(real_lake, year, shares):
    query = f"""SELECT choice, 100 * sum(weight) / sum(sum(weight)) OVER () FROM core.heis_persons
        WHERE year = {year} AND choice IS NOT NULL GROUP BY choice"""
    found = by_first(real_lake, query)
    assert [found[name][0] for name in ("tradable", "non_tradable", "school", "home")] == pytest.approx(shares, abs=0.1)


def test_households_of_a_cluster_share_their_weight(real_lake):
    """SCI weights whole clusters, so this shows that the digits taken for the cluster are the right ones."""
    query = """SELECT year, avg((weights = 1)::INT), avg(households) FROM (SELECT year, count(*) AS households,
        count(DISTINCT round(weight, 3)) AS weights FROM core.heis_households GROUP BY year, cluster) GROUP BY year"""
    assert all(alike > 0.99 and 4 < size < 7 for alike, size in by_first(real_lake, query).values())


def test_the_activity_rule_alone_gives_scis_status(real_lake, shared_data, inbox, ingest):
    for year in (1397, 1398):
        text = (shared_data / "inbox" / "lfs" / f"LFS_RawData{year}.csv").read_text()
        (inbox / f"{year}.csv").write_text(text.replace("ActivityStatus", "Hidden"))
        query = (
            f"SELECT activity_reported FROM core.lfs_persons WHERE year = {year} ORDER BY household_id, visit, member"
        )
        reported = real_lake.arrow(query)["activity_reported"].to_pylist()
        assert len(reported) > 9000 and ingest()[f"lfs-{year}"].column("lfs_persons", "activity") == reported


def test_alborz(real_lake):
    query = """SELECT year, round(100 * sum(weight) FILTER (activity = 'unemployed')
        / sum(weight) FILTER (activity <> 'inactive'), 2), count(*) - count(quarter)
        FROM core.lfs_persons WHERE age >= 15 GROUP BY year"""
    assert by_first(real_lake, query) == {1397: (13.33, 0), 1398: (12.16, 0)}


def test_lfs_1402_is_the_same_from_csv_and_xlsx(shared_data, tmp_path, ingest):
    made = []
    for suffix in ("csv", "xlsx"):
        (tmp_path / suffix).mkdir()
        shutil.copy(shared_data / "formats" / f"LFS_RawData1402.{suffix}", tmp_path / suffix)
        made.append(ingest(tmp_path / suffix)["lfs-1402"])
    assert made[0].tables == made[1].tables and len(made[0].tables["lfs_persons"]) == 100
    assert None not in made[1].column("lfs_persons", "quarter") and not made[1].said("stray_code")
    assert made[1].said("activity_rule")[0].passed
