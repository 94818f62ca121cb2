from itertools import pairwise

from hypothesis import given, settings
from hypothesis import strategies as st

from karnama.report.charts import Lines, Point, Series
from karnama.report.scales import tight_scale, value_scale, year_scale


@settings(derandomize=True, deadline=None, database=None)
@given(st.lists(st.floats(-1e15, 1e15), max_size=5), st.booleans(), st.booleans())
def test_a_scale_holds_every_value_under_a_few_distinct_labels(values, zero, tight):
    scale = tight_scale(values) if tight else value_scale(values, zero=zero)
    slack = 1e-6 * (scale.high - scale.low)
    assert all(scale.low - slack <= value <= scale.high + slack for value in values + [0] * zero)
    assert 2 <= len(scale.ticks) <= 8
    assert all(round(a, scale.decimals) < round(b, scale.decimals) for a, b in pairwise(scale.ticks))


def test_any_span_of_years_has_one_to_five_labels():
    assert {len(year_scale([1383, 1383 + span]).ticks) for span in range(150)} <= {1, 2, 3, 4, 5}


def test_a_line_breaks_at_a_missing_year_and_at_a_change_of_regime():
    years = {1390: "a", 1391: "a", 1392: "b", 1393: "b", 1396: "b"}
    series = Series("", [Point(year, 1, regime=regime) for year, regime in years.items()])
    chart = Lines("", [series])
    assert chart.line(series, dashed=False).count("M") == 2
    assert [point.year for point in chart.markers(series)] == [1396]
