"""`karnama inspect`, and the same reading in the commands that need no lake."""

import subprocess
import sys

import pytest
from file_forms import as_zip

from karnama.cli.main import main
from karnama.common.settings.employment import EmploymentSettings
from karnama.tasks.adapters.employment_file import read_sectors

SERIES = "Accounts,,,,\nردیف,شرح,واحد,1397,1398*\n1,نرخ بیکاری,درصد,12.1,10.7\nSource: none,,,,\n"


@pytest.mark.parametrize(
    ("data", "status", "said"),
    [
        (
            SERIES,
            0,
            [
                "نرخ_بیکاری annual 1397 to 1398 2 solar_hijri درصد 12.1, 10.7",
                "row 1, 4",
                "column ردیف",
                "unemployment_pct",
            ],
        ),
        ("year,sector,employed (thousands)\n1390,oil,5\n", 0, ["employment benchmarks", "oil 1390 1 persons 5000"]),
        ("year,age,male,female\n1390,0,7,6\n", 0, ["population", "female 1390 1 0 to 0 persons 6"]),
        (",a,b,total\na,,5,5\nb,5,,5\n", 0, ["a SAM of 2 rows and 2 columns", "passed over as totals: total"]),
        (as_zip({"U99P1.csv": "Address,DYCOL01\n1,2\n\n"}), 0, ["U99P1 records of HEIS 1399 1 2 1 blank"]),
        ("year,gdp\n1390,(1)\n", 1, ["refused: row 2, column gdp"]),
        ("who,what\nme,you\n", 1, ["no table that a refresh takes", "has no column year"]),
    ],
    ids=range(7),
)
def test_inspect_says_what_was_understood(saved, capsys, data, status, said):
    assert main(["inspect", str(saved(data))]) == status
    out = " ".join(capsys.readouterr().out.split())
    assert [text for text in said if text not in out] == []


def test_inspect_loads_neither_prefect_nor_a_lake_nor_a_model(saved):
    program = "import sys; from karnama.cli.main import main; main(sys.argv[1:]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program, "inspect", saved(SERIES)], encoding="utf-8")
    assert not {"prefect", "duckdb", "great_expectations", "scipy", "numba"} & set(loaded.split())


@pytest.mark.parametrize(
    "text",
    [
        "شاغلان (هزار نفر),,\nبخش,1385,1390\nagriculture,3687,3810\nservices(1),9800,9870*\nایران,13487,13680",
        "sector,year,employed (thousands),employed_total\nagriculture,1385,3687,13487\n,1390,3810,13680\n"
        "services,1385,9800,\n,1390,9870,",
        "In thousands,,,\nyear,agriculture,services,کل کشور\n1,2,3,4\n1385,3687,9800,13487\n1390,3810,9870,13680",
    ],
)
def test_interpolate_reads_persons_and_takes_a_total_for_the_total(saved, text):
    given = read_sectors(saved(text), EmploymentSettings())
    assert {sector.name: sector.benchmarks for sector in given.sectors} == {
        "agriculture": {1385: 3_687_000, 1390: 3_810_000},
        "services": {1385: 9_800_000, 1390: 9_870_000},
    }
    assert given.total == {1385: 13_487_000, 1390: 13_680_000}
