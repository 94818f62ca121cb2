import ast
import re
from datetime import UTC, datetime
from pathlib import Path

import pytest

import karnama.report
from karnama.data_lake.tables import cge, declared_tables, mobility, surveys
from karnama.report.language import catalogue, language
from karnama.surveys.statistics.coverage import PROVINCES

PACKAGE = Path(karnama.report.__file__).parent
ENGLISH, PERSIAN = language("en"), language("fa")


def placeholders(text):
    return set(re.findall(r"{(\w+)[:}]", text))


def test_the_persian_catalogue_has_exactly_the_reports_phrases():
    nodes = (node for path in PACKAGE.rglob("*.py") for node in ast.walk(ast.parse(path.read_bytes())))
    calls = (node for node in nodes if isinstance(node, ast.Call) and getattr(node.func, "attr", None) == "say")
    phrases = {call.args[0].value for call in calls}
    for path in PACKAGE.glob("data/*.html"):
        phrases |= set(re.findall(r'lang\.say\("([^"]+)"', path.read_text(encoding="utf-8")))
    assert phrases == set(catalogue("fa"))


def test_translations_keep_their_placeholders_and_use_persian_letters():
    for english, persian in catalogue("fa").items():
        assert placeholders(english) == placeholders(persian), english
    for english, persian in catalogue("fa-stored").items():
        assert placeholders(english) >= placeholders(persian), english
    for persian in (*catalogue("fa").values(), *catalogue("fa-stored").values()):
        assert not re.search("[يك٠-٩]", persian), persian


def codes_of(table, name):
    return next(column.codes for column in declared_tables()[table].columns if column.name == name)


def test_every_declared_code_has_a_label():
    codes = {
        "province": PROVINCES,
        "education": surveys.EDUCATION_LEVELS,
        "state": surveys.CHOICES + surveys.ACTIVITIES,
        "variable": cge.VARIABLES,
        "experiment": mobility.SCENARIOS,
        "doubt": codes_of("results.nairu", "doubt"),
        "cge_warning": codes_of("results.cge_scenarios", "warning_code"),
        "specification": codes_of("results.mobility_specifications", "change"),
        "study": codes_of("results.replication", "study"),
    }
    for kind, expected in codes.items():
        assert set(catalogue("names")[kind]) == set(expected)
    assert list(catalogue("provinces")) == list(PROVINCES)


def test_the_persian_page_has_no_latin_words_or_digits_of_its_own(made_up):
    made_up.add_everything(synthetic=True).publish()
    page = (
        made_up.add("lfs-1397", made_up.survey(1397, unemployment=13), stale="its latest run failed")
        .publish()
        .page("fa")
    )
    assert '<html lang="fa" dir="rtl">' in page.text
    page.text = re.sub("<(code|bdi)>.*?</(code|bdi)>", "", page.text)  # the names of files, tables and steps
    assert set(re.findall(r"[A-Za-z0-9-]{2,}|[0-9]", page.words)) == {"CSV", "SHA-256"}


@pytest.mark.parametrize(
    ("value", "decimals", "english", "persian"),
    [
        (1234567.891, 1, "1,234,567.9", "۱٬۲۳۴٬۵۶۷٫۹"),
        (-0.04, 1, "0.0", "۰٫۰"),
        (-2.5, 1, "−2.5", "−۲٫۵"),
        (0.012345, None, "0.0123", "۰٫۰۱۲۳"),
        (None, 1, "–", "–"),
    ],
)
def test_numbers(value, decimals, english, persian):
    assert [lang.number(value, decimals).strip("\u2066\u2069") for lang in (ENGLISH, PERSIAN)] == [english, persian]


def test_the_persian_date_turns_at_midnight_in_tehran():
    # 1403 was a leap year, and Nowruz 1404 fell on 21 March 2025.
    assert PERSIAN.date(datetime(2025, 3, 20, 20, 29, tzinfo=UTC)).startswith("۳۰ اسفند ۱۴۰۳، ساعت ۲۳:۵۹")
    assert PERSIAN.date(datetime(2025, 3, 20, 20, 30, tzinfo=UTC)).startswith("۱ فروردین ۱۴۰۴")


def test_a_households_key_is_cut_out_of_a_message():
    for lang in (ENGLISH, PERSIAN):
        shown = lang.stored("1 of 12,798 rows, such as the key '2150127001', weigh 0.123456789")
        assert ("2150127001" in shown, "12,798" in shown, "0.123456789" in shown) == (False, True, True)
