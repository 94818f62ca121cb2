"""The LFS's further answers, and the ILO's measures of underused labour."""

import pytest
from sci_files import lfs_table, write


def answered(year, answers):
    """`answers` gives, for each question, the answers of the driver, the job seeker and the student."""
    table = lfs_table(year)
    for question, cells in answers.items():
        table[f"F3_D{question}"] = [*cells.split(","), "", "", "", ""][:5]
    return table.assign(F2_D08=["1", "2", "3", "1", "1"])


OLD = {"06": "1", "15JAM": "030", "17": "1", "18": "1", "23": "111", "24": "6111", "25": "2", "32": "2,1,2"}
OLD |= {"4_33": ",1", "34SAL": ",01", "34MAH": ",03", "35": ",,04", "40": ",1,1"}
NEW = {"08": "1", "12": "1", "13": "2", "18JAM": "030", "21": "1", "22": "1", "29": "111", "28": "6111", "30": "02"}
NEW |= {"31": ",1,2", "4_32": ",1", "35SAL": ",01", "35MAH": ",03", "33": ",,05", "34": ",1", "45": ",,1"}


@pytest.mark.parametrize(("year", "answers"), [(1385, OLD), (1390, NEW)])
def test_both_questionnaires(inbox, ingest, year, answers):
    write(inbox / "lfs.csv", answered(year, answers))
    made = ingest()[f"lfs-{year}"]
    expected = {
        "nationality": ["iranian", "afghan", "other"],
        "insured": [False, None, None],
        "firm_size": ["1-4", None, None],
        "industry_code": ["6023", None, None],
        "second_industry_code": ["0111", None, None],
        "second_job_status": ["own_account", None, None],
        "underemployed": [True, None, None],
        "searched": [None, True, False],
        "searched_by_friends": [None, True, None],
        "search_months": [None, 15, None],
        "why_not_searching": [None, None, "discouraged"],
        "potential_labour_force": [None, None, True],
    }
    assert {name: made.column("lfs_persons", name)[:3] for name in expected} == expected


@pytest.mark.parametrize(
    ("changed", "column", "expected"),
    [
        ({"18JAM": "044"}, "underemployed", [False, None, None]),
        ({"21": "2", "22": ""}, "underemployed", [False, None, None]),
        ({"22": "2"}, "underemployed", [False, None, None]),
        ({"22": None}, "underemployed", [None, None, None]),
        ({"45": ",,2"}, "potential_labour_force", [None, None, False]),
        ({"45": ""}, "potential_labour_force", [None, None, False]),
        ({"31": ",1,1", "34": ",1,2", "45": ""}, "potential_labour_force", [None, None, True]),
        ({"45": None}, "potential_labour_force", [None, None, None]),
        ({"35SAL": ""}, "search_months", [None, 3, None]),
        ({"35SAL": ",&&"}, "search_months", [None, None, None]),
        ({"35SAL": None}, "search_months", [None, None, None]),
    ],
)
def test_a_skipped_question_means_no_and_a_lost_column_means_nothing(inbox, ingest, changed, column, expected):
    lost = [f"F3_D{question}" for question, cells in changed.items() if cells is None]
    table = answered(1390, NEW | {question: cells or "" for question, cells in changed.items()})
    write(inbox / "lfs.csv", table.drop(columns=lost))
    assert ingest()["lfs-1390"].column("lfs_persons", column)[:3] == expected
