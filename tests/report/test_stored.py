"""The words that steps write into the lake, in the Persian report."""

import ast
import re
from pathlib import Path
from string import Formatter

import karnama.report
from karnama.common.phrases import Phrase, joined
from karnama.data_lake.lake import Lake
from karnama.report import write_report
from karnama.report.language import catalogue, labels, language
from karnama.surveys.statistics.coverage import coverage

ROOT = Path(karnama.report.__file__).parents[1]
SOURCE = [
    path
    for folder in ("data_lake", "expectations", "flows", "tasks", "surveys", "models")
    for path in (ROOT / folder).rglob("*.py")
]
PERSIAN = language("fa")
# Where the phrases that the report shows are made: the files, and a pattern for their functions and constants.
SHOWN = {
    "data_lake/*.py": ".*",
    "flows/forget.py": ".*",
    "flows/graph.py": ".*",
    "models/*/replication.py": ".*",
    "models/cge/wording.py": "NUMERAIRES|notes",
    "models/mobility/targets.py": ".*",
    "surveys/statistics/coverage.py": ".*",
    "surveys/statistics/money.py": "[A-Z_]+",
    "surveys/statistics/prices.py": "price_caveat",
    "surveys/statistics/summary.py": "[A-Z_]+|borders",
    "surveys/statistics/work.py": "[A-Z_]+",
    "tasks/adapters/macro_lookup.py": "_CALENDARS|deflator_caveat",
}
# These warn the user of a command, and are in no lake.
COMMANDS = ("cge_what_if", "economy_file", "inspection", "open_lake", "table_figures", "tabulation")


def first_arguments(tree, function):
    calls = (node for node in ast.walk(tree) if isinstance(node, ast.Call) and node.args)
    return [call.args[0] for call in calls if getattr(call.func, "id", None) == function]


def templates(tree):
    return {argument.value for argument in first_arguments(tree, "Phrase") if isinstance(argument, ast.Constant)}


def name_of(node):
    target = node.targets[0] if isinstance(node, ast.Assign) else getattr(node, "target", None)
    return getattr(node, "name", getattr(target, "id", ""))


def test_every_template_that_the_report_can_show_has_persian():
    lacking = set()
    for files, names in SHOWN.items():
        nodes = [node for path in ROOT.glob(files) for node in ast.parse(path.read_bytes()).body]
        keys = {key for node in nodes if re.fullmatch(names, name_of(node)) for key in templates(node)}
        assert keys, files
        for key in keys - set(catalogue("fa-stored")):
            values = {name: 1 for _, name, _, _ in Formatter().parse(key) if name}
            if not PERSIAN.can_say(Phrase(key, **values)) and "(% change)" not in key and "(on {source})" not in key:
                lacking.add(key)
    assert lacking == set(), "add these to report/data/fa-stored.toml"


def test_no_persian_outlives_its_template():
    assert (
        set(catalogue("fa-stored")) - {key for path in SOURCE for key in templates(ast.parse(path.read_bytes()))}
        == set()
    )


def test_every_warning_has_words_for_a_reader():
    trees = (ast.parse(path.read_bytes()) for path in SOURCE if path.stem not in COMMANDS)
    names = {
        first.value for tree in trees for first in first_arguments(tree, "warning") if isinstance(first, ast.Constant)
    }
    assert len(names) > 30
    assert {name for name in names if not name.startswith(tuple(labels("warning")))} == set(), "see warnings.toml"


def test_a_phrase_is_translated_in_full_or_not_at_all():
    assert PERSIAN.stored(coverage(1398, [30, 23], [True], source="lfs")) == "البرز، تهران (فقط مناطق شهری)"
    assert PERSIAN.stored(coverage(1398, range(29), source="lfs")) == "همهٔ استان‌ها جز البرز، خراسان جنوبی"
    added = Phrase("file {file} {verb}", file="<oil>.csv", verb=Phrase("added"))
    assert PERSIAN.stored(added) == "فایل <code>&lt;oil&gt;.csv</code> افزوده شد"
    gap = Phrase("With the study's equations, the gap in that year is {gap:.1f} log points.", gap=-12.345)
    assert "\u2066−۱۲٫۳\u2069" in PERSIAN.stored(gap)
    assert PERSIAN.stored(joined(["Alborz", "Atlantis"])) == '<bdi lang="en">Alborz, Atlantis</bdi>'


def test_persian_is_found_by_the_key_in_the_lake_and_not_by_the_words(made_up):
    prices = Phrase("In {year} prices.", year=1390)
    made_up.add("a", made_up.survey(1398, caveat=joined([prices, Phrase("This is not SCI's official Gini.")], " ")))
    made_up.add("b", made_up.survey(1398, "heis", caveat="In 1234 prices."))
    words = made_up.publish().page("fa").section("labour").words
    assert "به قیمت‌های سال ۱۳۹۰. این ضریب جینی رسمی" in words and "In 1234 prices." in words


def test_nothing_from_the_real_inbox_is_left_in_english(real_lake, made_up):
    write_report(Lake(real_lake.root), out := made_up.folder / "fa.html", lang="fa")
    page = made_up.read(out)
    page.text = re.sub("<code>.*?</code>", "", page.text)  # the names of files and tables
    assert re.findall('<bdi lang="en">(.*?)</bdi>', page.text) == []
    assert set(re.findall("[A-Za-z]{2,}", page.words)) <= {"CSV", "SHA"}
