import numpy as np
import pandas as pd
import pytest
from accounts.matrices import mapping_csv, synthetic_sam, wide

from karnama.cli.main import main
from karnama.models.accounts.printed import as_printed


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Gives the exit status, standard error, and the matrix that was written."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        status, out = main(["balance", *map(str, arguments), "--out", "out.csv"]), tmp_path / "out.csv"
        return status, capsys.readouterr().err, wide(pd.read_csv(out)) if out.exists() else None

    return run


@pytest.fixture(scope="module")
def sam():
    return synthetic_sam(3)


def test_the_printed_matrix_is_refused(run):
    as_printed().cells.to_csv("printed.csv")
    status, said, written = run("printed.csv")
    assert (status, written) == (1, None)
    assert "printed.csv" in said
    assert "row mixed_income, column agriculture" in said


def test_its_own_output_is_read_back_unchanged(run, tmp_path):
    as_printed().cells.replace(-5800, -58800).to_csv("mcm.csv")
    status, said, first = run("mcm.csv", "--fix", "Mixed Income", "agriculture", "--changes", "changes.csv")
    assert status == 0
    assert "the largest changes" in said
    assert first.loc["mixed_income", "agriculture"] == -58800
    assert len(pd.read_csv("changes.csv")) > 90
    (tmp_path / "out.csv").rename("long.csv")
    _, said, second = run("long.csv")
    assert "no cell changed" in said
    pd.testing.assert_frame_equal(first, second)


def test_titles_totals_descriptions_and_column_order_make_no_difference(run, sam, tmp_path):
    cells = sam.cells.iloc[:, ::-1].rename(columns=str.upper)
    cells["Total"] = cells.sum(axis=1)
    cells.loc["Total"] = cells.sum()
    cells.insert(0, "code", cells.index)
    body = cells.rename(index=lambda name: f"The account of {name}").replace(0, np.nan).to_csv(sep=";", decimal=",")
    (tmp_path / "sam.csv").write_text(f"A synthetic matrix\n\n{body}\nSource: none\n", encoding="utf-16")
    status, said, written = run("sam.csv")
    assert status == 0
    assert "totals: Total" in said
    pd.testing.assert_frame_equal(written, sam.cells, check_like=True, check_names=False)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda cells: cells.rename(columns={"land": "lnad"}), "only rows: land; only columns: lnad"),
        (lambda cells: cells.rename(index={"land": "machines"}), "several rows are labelled machines"),
        (lambda cells: cells.astype(object).replace(cells.loc["tax", "enterprises"], "12x"), "'12x' is not a number"),
        (lambda cells: cells.rename(columns={"land": "margins", "margins": "land"}), "out of balance"),
        (lambda cells: cells.rename(index={"land": ""}), "a row that has no label"),
        (lambda cells: 0 * cells, "holds no matrix"),
    ],
)
def test_a_spoilt_matrix_is_refused_with_its_cause(run, sam, spoil, message):
    spoil(sam.cells).to_csv("sam.csv")
    status, said, written = run("sam.csv")
    assert (status, written) == (1, None)
    assert message in said


def test_a_mapping_aggregates_and_a_form_converts(run, sam, tmp_path):
    sam.cells.to_csv("sam.csv")
    (tmp_path / "groups.csv").write_text("account,group\nhousehold.*,households\n")
    _, _, written = run("sam.csv", "--mapping", "groups.csv")
    assert written.loc["households"].sum() == pytest.approx(sam.cells.filter(like="household").sum(axis=None))
    (tmp_path / "roles.csv").write_text(mapping_csv(sam.roles))
    _, _, written = run("sam.csv", "--mapping", "roles.csv", "--form", "mcm")
    assert written.loc["s0", "exports"] == pytest.approx(-sam.cells.loc["product.s0", "rest_of_world"])
    (tmp_path / "roles.csv").write_text("account,role\nland,soil\n")
    assert "row 2, column role: 'soil' is no role" in run("sam.csv", "--mapping", "roles.csv")[1]


def test_a_table_is_scaled_to_given_totals(run, tmp_path):
    (tmp_path / "table.csv").write_text(",x,y\na,1,1\nb,1,1\n")
    (tmp_path / "totals.csv").write_text("account,row_total,column_total\na,2,\nb,8,\nx,,3\ny,,7\n")
    _, _, written = run("table.csv", "--totals", "totals.csv")
    np.testing.assert_allclose(written, np.outer([2, 8], [3, 7]) / 10)
    (tmp_path / "totals.csv").write_text("account,row_total,column_total\na,2,\nb,9,\nx,,3\ny,,7\n")
    assert "add up to 11 but the column totals to 10" in run("table.csv", "--totals", "totals.csv")[1]


def test_a_real_supply_and_use_workbook_becomes_a_balanced_sam(run, shared_data, tmp_path):
    (tmp_path / "mapping.csv").write_text(
        "account,role\nVAL,capital\nc?_?,savings\npy_*,world\ndy_*,world\nhhh_?,household\nhhh_snpish,government\n"
        "fc_*,government\nts_*,ignore\nمصرف واسطه,ignore\n",
        encoding="utf-8",
    )
    path = shared_data / "reference/iran_hormozgan_sut_1399.xlsx"
    status, _, written = run(path, "--mapping", "mapping.csv")
    assert status == 0
    np.testing.assert_allclose(written.sum(axis=1), written.sum(axis=0)[written.index], rtol=1e-10)
    value_added = pd.read_excel(path, "use_tbl_adj", index_col=0, engine="calamine").loc["VAL", "A0110":"R1840"]
    assert written.loc["VAL"].sum() == pytest.approx(value_added.sum(), rel=1e-6)


def test_labels_may_stand_on_the_right_beside_a_column_of_notes(run, sam):
    sam.cells.assign(note="checked", account=sam.cells.index).to_csv("sam.csv", index=False)
    pd.testing.assert_frame_equal(run("sam.csv")[2], sam.cells, check_like=True, check_names=False)


def test_an_industry_whose_name_starts_like_a_total_is_kept(run, sam):
    cells = sam.cells.rename(index={"land": "جمع آوری"}, columns={"land": "جمع آوری"})
    cells.assign(**{"Total receipts": cells.sum(axis=1)}).to_csv("sam.csv")
    _, said, written = run("sam.csv")
    assert "totals: Total receipts\n" in said
    assert written.shape == sam.cells.shape


def test_a_sheet_is_chosen_by_name(run, sam):
    with pd.ExcelWriter("book.xlsx") as book:
        (2 * sam.cells).to_excel(book, sheet_name="1390")
        sam.cells.to_excel(book, sheet_name="1395")
    assert "--sheet" in run("book.xlsx")[1]
    assert "has no sheet or table called 1400; it has 1390, 1395" in run("book.xlsx", "--sheet", "1400")[1]
    pd.testing.assert_frame_equal(run("book.xlsx", "--sheet", "1395")[2], sam.cells, check_like=True, check_names=False)


def _with_checks(cells, name):
    checks = [cells.sum(axis=1), cells.sum(), 0 * cells.sum(), pd.Series("OK", cells.index)]
    table = pd.concat([cells, *(check.rename(name) for check in checks[: 1 if name else 4])], axis=1)
    return table.to_csv() + cells.sum().rename(name and "Paid").to_frame().T.to_csv(header=False)


@pytest.mark.parametrize(
    "text",
    [
        lambda cells: _with_checks(cells, ""),
        lambda cells: _with_checks(cells, "Received"),
        lambda cells: cells.stack().rename_axis(["row", "col"]).rename("value").to_csv(),
        lambda cells: (
            cells.map(lambda value: f"{value!r}*" if value else "000").rename(index={"land": "land(1)"}).to_csv()
        ),
    ],
    ids=["checks without labels", "totals by any name", "row, col, value", "marks"],
)
def test_other_layouts_give_the_same_matrix(run, sam, tmp_path, text):
    (tmp_path / "sam.csv").write_text(text(sam.cells))
    status, said, written = run("sam.csv")
    assert status == 0, said
    pd.testing.assert_frame_equal(written, sam.cells, check_like=True, check_names=False)


def test_an_account_that_has_lost_its_label_is_no_check(run, sam):
    sam.cells.rename(columns={"land": ""}).to_csv("sam.csv")
    assert "a column that has no label, and is no check of the sums" in run("sam.csv")[1]
