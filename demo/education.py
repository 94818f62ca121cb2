"""SCI's education codes for the levels 0 (none) to 8 (doctorate), in each of its schemes."""

import numpy as np
import pandas as pd
import pyarrow as pa

from .households import STRAY_EDUCATION
from .lives import SCHOOL
from .raw import digits, overwrite

# For each level, the code of someone who has left school and of someone who attends.
ONE_DIGIT = [(level, level) for level in range(9)]
TWO_DIGITS = [(code, code) for code in (0, 11, 21, 31, 41, 51, 52, 53, 61)]
_UNIVERSITY = [(522, 521), (512, 511), (514, 513), (602, 601)]
DETAILED_1385 = [(0, 0), (106, 103), (214, 212), (312, 311), (317, 314), *_UNIVERSITY]
DETAILED_1392 = [(0, 0), (106, 103), (234, 232), (342, 341), (346, 354), *_UNIVERSITY]
STRAY_CODE = "777"  # in no scheme


def education_codes(people: pd.DataFrame, scheme: list[tuple[int, int]]) -> pa.Array:
    level = people["level"].to_numpy()
    codes = np.array(scheme)[level, (people["choice"].to_numpy() == SCHOOL).astype(int)]
    stray = (people["slip"].to_numpy() == STRAY_EDUCATION) & (level > 0)
    return overwrite(digits(codes, where=level > 0), stray, STRAY_CODE)
