"""The lines of an accounting matrix that are no accounts."""

import pytest

from karnama.common.errors import DataError
from karnama.common.settings.accounts import BalancingSettings
from karnama.tasks.adapters.accounts_files import read_matrix


@pytest.mark.parametrize(
    "text",
    [
        "ردیف,حساب,a,b,c\n,,1,2,3\n1,a,,5,3\n2,b,4,,2\n3,c,4,1,",
        ",a,b,c,ردیف\nشماره ستون,1,2,3,\na,,5,3,1\nb,4,,2,2\nc,4,1,,3",
        ",a,b,c,check\na,,5,3,0\nb,4,,2,0\nc,4,1,,0",
        ",a,b,c,جمع,اختلاف,\na,,5,3,8,0,8\nb,4,,2,6,0,6\nc,4,1,,5,0,5\nجمع,8,6,5,,,",
    ],
)
def test_lines_that_count_or_check_are_left_out(saved, text):
    cells = read_matrix(saved(text), None, BalancingSettings()).matrix.cells
    assert cells.to_dict("split") == {"index": [*"abc"], "columns": [*"abc"], "data": [[0, 5, 3], [4, 0, 2], [4, 1, 0]]}


def test_a_matrix_without_labels_is_refused(saved):
    with pytest.raises(DataError, match="no number stands under a label and beside one"):
        read_matrix(saved("account,a,b\n,0,5\n,5,0"), None, BalancingSettings())


def test_a_difference_that_is_paid_and_received_is_an_account(saved):
    text = ",a,b,difference\na,,5,3\nb,4,,2\ndifference,4,1,"
    assert read_matrix(saved(text), None, BalancingSettings()).matrix.cells.shape == (3, 3)
