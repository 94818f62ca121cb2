"""Small lakes of made-up results, published without running any step."""

import base64
import csv
import io
import re
from dataclasses import dataclass
from html import unescape
from itertools import product

import pytest

from karnama.common.phrases import keyed
from karnama.data_lake.lake import Lake
from karnama.data_lake.manifest import RawFile, Run, StepState
from karnama.data_lake.parquet import from_records, write_part
from karnama.data_lake.publish import publish, writing
from karnama.data_lake.tables import declared_tables
from karnama.data_lake.tables.surveys import ACTIVITIES, CHOICES
from karnama.report import write_report

SEXES = (("all", "all"), ("sex", "male"), ("sex", "female"))
SAMPLE = {"std_error": 0.5, "sample_size": 900, "reliable": True, "coverage": "national", "weighting": "survey"}


def survey(year, source="lfs", unemployment=12.0, **changes):
    common = SAMPLE | {"source": source, "year": year} | changes
    levels = {"unemployment_pct": unemployment, "participation_pct": 41.0, "agriculture_pct": 18.0}
    groups = (*SEXES, ("age", "15-24"), ("age", "65+"), ("province", "Tehran"), ("province", "Fars"))
    indicators = [
        {"breakdown": breakdown, "category": category, "indicator": name, "estimate": level + n}
        for (name, level), (n, (breakdown, category)) in product(levels.items(), enumerate(groups))
    ]

    def moves(states):
        stay = 100 - 5 * (len(states) - 1)
        return [
            {"breakdown": by, "category": sex, "origin": a, "destination": b, "share_pct": stay if a == b else 5}
            for (by, sex), a, b in product(SEXES, states, states)
        ]

    tables = {
        "labour_indicators": indicators,
        "transitions": moves(CHOICES),
        "labour_flows": moves(ACTIVITIES),
        "latent_transitions": [row | {"share_pct": 2} for row in moves(CHOICES) if row["origin"] != row["destination"]],
        "link_rates": [{"breakdown": "all", "category": "all", "eligible": 900, "linked": 450, "link_rate_pct": 50}],
    }
    return {f"results.{name}": [common | row for row in rows] for name, rows in tables.items()}


def budgets(year):
    levels = {
        "mean_real_household_income_rial": 2e8,
        "median_household_income_rial": 5e8,
        "relative_poverty_60_pct": 18,
    }
    groups = (("all", "all"), ("area", "rural"), ("area", "urban"), ("province", "Tehran"), ("province", "Fars"))
    rows = [
        SAMPLE
        | {"source": "heis", "year": year, "breakdown": by, "category": group, "indicator": name, "estimate": level}
        for (name, level), (by, group) in product(levels.items(), groups)
    ]
    return {"results.labour_indicators": rows}


def series(rates):
    rows = [{"year": year, "value": rate, "source_file": "macro/rates.csv"} for year, rate in rates.items()]
    return {"core.series": [row | {"series": "unemployment_pct"} for row in rows]}


def employment(sector="agriculture"):
    def year(n, level):
        spread = 0 if n in (0, 10) else level / 20
        flags = {"is_benchmark": n in (0, 10), "is_extrapolated": n > 10, "is_break": n == 5}
        jobs = {"net_jobs": 3e4, "net_jobs_lower": 1e4, "net_jobs_upper": 5e4} if n else {}
        return {"year": 1380 + n, "employed": level, "lower": level - spread, "upper": level + spread} | flags | jobs

    return {
        "results.employment": [
            year(n, size * (100 + n)) | {"sector": name}
            for name, size in ((sector, 3e4), ("oil", 1e3))
            for n in range(14)
        ],
        "results.employment_total": [year(n, 3.1e4 * (100 + n)) for n in range(14)],
    }


def nairu():
    def year(n):
        levels = {"nairu": 10 + n / 10, "output_gap": n % 5 - 3.5, "core_inflation": 15}
        ends = (("", 0), ("_lower", -1), ("_upper", 1))
        banded = {f"{stem}{end}_pct": level + step for stem, level in levels.items() for end, step in ends}
        return banded | {
            "period": 1380 + n,
            "gdp_real": 1,
            "reliable": n > 3,
            "unemployment_pct": 11 if n > 5 else None,
        }

    quarters = [year(n) | {"period": f"{1390 + n // 4}Q{n % 4 + 1}"} for n in range(12)]
    return {"results.nairu": [year(n) for n in range(20)], "results.nairu_quarterly": quarters}


def cge(scenario="migration.recommended", sector="food", **about):
    wages = (("gdp_per_head", "all", -1.2), ("skilled_wage", "all", 6.0), ("unskilled_wage", "all", -4.0))
    about |= {
        "scenario": scenario,
        "skilled_pct": -10,
        "unskilled_pct": 5,
        "numeraire": "the price of foreign currency",
    }
    about["calibration"] = "recommended" if scenario.endswith(".recommended") else None
    cells = (
        *wages,
        ("gdp", "all", -2.0),
        ("welfare", "all", -3.0),
        ("activity", sector, 4.0),
        ("activity", "metals", -1.0),
    )
    rows = [
        {"scenario": scenario, "variable": variable, "sector": name, "change_pct": change, "matrix": "iran_1380"}
        for variable, name, change in cells
    ]
    path = [rows[3] | {"year": 1400 + n, "change_pct": -n / 5, "working_age_pct": 70 - n / 4} for n in range(30)]
    return {
        "results.cge": rows,
        "results.cge_bands": [r | {"lower_pct": r["change_pct"] - 1, "upper_pct": r["change_pct"] + 2} for r in rows],
        "results.cge_path": path,
        "results.cge_scenarios": [about],
    }


def projection():
    paths = {("baseline", "support_ratio"): (4, -0.05), ("later_retirement", "gdp_per_head_vs_baseline"): (0, 0.1)}
    rows = [
        {"scenario": scenario, "variable": variable, "sector": "all", "year": 1400 + n, "matrix": "iran_1380"}
        | {name: start + slope * n + side * n / 100 for name, side in (("value", 0), ("lower", -1), ("upper", 1))}
        for ((scenario, variable), (start, slope)), n in product(paths.items(), range(41))
    ]
    about = {"first_year": 1400, "from_year": 1405, "productivity_growth_pct": 1, "oil_growth_pct": 0}
    scenarios = [
        about | {"scenario": "baseline"},
        about | {"scenario": "later_retirement", "retirement_delay_years": 5},
    ]
    return {"results.cge_projection": rows, "results.cge_projection_scenarios": scenarios}


def mobility(coverage="national"):
    main = {"transitions": "lfs", "coverage": coverage}
    cost = {"cost_rial": 2e8, "cost_in_annual_earnings": 2.5, "std_error": 2e7, "true_cost_rial": 1.8e8}
    cost["net_cost_in_annual_earnings"] = -0.4
    again = {
        "origin": "tradable",
        "destination": "non_tradable",
        "cost_in_annual_earnings": 0.5,
        "std_error": 0.1,
        "precise": True,
    }
    fit = {"sex": "all", "data": 0.25, "model": 0.27}
    experiment = {"scenario": "no_costs", "capital": "mobile", "year": 1390}
    tables = {
        "costs": [
            cost | {"origin": a, "destination": b, "identified": b != "school"}
            for a, b in product(CHOICES, CHOICES[:3])
            if a != b
        ],
        "estimations": [{"main": True}],
        "specifications": [
            again | {"stage": 1, "change": "study"},
            again | {"stage": 2, "change": "miscoding", "cost_in_annual_earnings": 2.5},
        ],
        "holdout": [{"kind": "choice_share", "year": 1391, "data": 0.25, "predicted": 0.27, "no_change": 0.24}],
        "frames": [again | {"first_year": 1389, "last_year": 1390, "corrected": False}],
        "fit": [fit | {"kind": "choice_share", "year": y, "choice": c} for y, c in product((1390, 1391), CHOICES)]
        + [fit | {"kind": "transition", "sex": "male", "origin": c, "choice": c} for c in CHOICES],
        "counterfactuals": [
            experiment | {"year": y, "variable": "output_rial", "choice": c, "ratio": 1.1}
            for y, c in product((1390, 1391), CHOICES[:2])
        ],
        "gains": [experiment | {"breakdown": b, "category": c, "gain_in_annual_earnings": 3} for b, c in SEXES],
    }
    return {f"results.mobility_{name}": [main | row for row in rows] for name, rows in tables.items()}


def replication(figure="1380", note=None):
    row = {"study": "nairu", "figure": figure, "published": 10.5, "reproduced": 11.26, "gap": 0.76, "note": note}
    return {"results.replication": [row]}


def checks(step, *messages, published=True, name="odd"):
    check = {"step": step, "published": published, "check_name": name, "severity": "warning"}
    return {"meta.checks": [check | {"passed": not message, "message": message} for message in messages]}


@dataclass
class Html:
    text: str

    def section(self, name):
        return Html(re.search(f'<section id="{name}">.*?</section>', self.text, re.S)[0])

    @property
    def figures(self):
        return [Html(text) for text in re.findall("<figure.*?</figure>", self.text, re.S)]

    @property
    def tiles(self):
        return [Html(text) for text in re.findall("<article.*?</article>", self.text, re.S)]

    @property
    def unfolded(self):
        """What shows before any click."""
        text, count = self.text, 1
        while count:
            text, count = re.subn("<details(?:(?!<details).)*?</details>", "", text, flags=re.S)
        return Html(text)

    @property
    def words(self):
        """The text that a reader sees, without the characters that only set its direction."""
        body = re.sub("<style>.*?</style>|</?bdi[^>]*>|</?b>|[\u2066\u2069]", "", self.text, flags=re.S)
        return " ".join(unescape(re.sub("<[^>]*>", " ", body)).split())

    @property
    def marks(self):
        return set(re.findall(r'class="mark (\w+)"', self.text))

    @property
    def csv(self):
        [encoded] = re.findall('href="data:text/csv;charset=utf-8;base64,([^"]*)"', self.text)
        return list(csv.DictReader(io.StringIO(base64.b64decode(encoded).decode("utf-8-sig"), newline="")))


class MadeUp:
    survey, employment, nairu = staticmethod(survey), staticmethod(employment), staticmethod(nairu)
    cge, mobility, replication = staticmethod(cge), staticmethod(mobility), staticmethod(replication)
    checks, budgets, series = staticmethod(checks), staticmethod(budgets), staticmethod(series)

    def __init__(self, folder):
        self.folder, self.lake, self.steps = folder, Lake(folder / "lake"), {}

    def add(self, step, tables, *, synthetic=False, stale=None, error=None, file=None):
        with writing(self.lake):
            parts = [self._write(step, name, rows, synthetic) for name, rows in tables.items()]
        digest = parts[0].sha256 if parts else ""
        phrases = keyed(value for rows in tables.values() for row in rows for value in row.values())
        files = (RawFile(name=file or step, sha256=digest, size=1),)
        good = Run(fingerprint=digest, outputs=tuple(parts), files=files, phrases=phrases)
        failed = Run(fingerprint="failed", error=error) if error else None
        self.steps[step] = StepState(group=step, good=good if parts else None, failed=failed, stale=stale)
        return self

    def add_everything(self, **marks):
        for year in (1396, 1397):
            self.add(f"lfs-{year}", survey(year), **marks)
        self.add("heis-1390", budgets(1390), **marks)
        for make in (employment, nairu, cge, projection, mobility, replication):
            self.add(make.__name__, make(), **marks)
        return self

    def publish(self):
        with writing(self.lake):
            publish(self.lake, self.steps, "refresh")
        return self

    def write(self, lang="en", version=None):
        out = self.folder / f"{lang}.html"
        write_report(self.lake, out, version=version, lang=lang)
        return out

    def page(self, lang="en", version=None):
        return self.read(self.write(lang, version))

    @staticmethod
    def read(path):
        return Html(path.read_text(encoding="utf-8"))

    def _write(self, step, name, rows, synthetic):
        records = from_records(declared_tables()[name], rows)
        return write_part(self.lake.root, name, records, step=step, year=None, synthetic=synthetic)


@pytest.fixture
def made_up(tmp_path):
    return MadeUp(tmp_path)
