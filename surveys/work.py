"""Industry and occupation, in classes that compare across years."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from ..common.errors import DataError
from .answers import OWN_LAYOUT, Answers, categorical, is_digits
from .codes import sections, unwrapped, values_of

JOB_COLUMNS = [
    *("isic_section", "isic_division", "isic_revision", "industry_code"),
    *("isco_group", "skilled", "isco_revision", "occupation_code", "job_status"),
]
HOURS_IN_A_WEEK = 168
_ELEMENTARY = 9
_ENOUGH_TO_TELL_WIDTH = 200


def job_columns(answers: Answers, tradable: Collection[int], status_field: str = "job_status") -> pd.DataFrame:
    """JOB_COLUMNS and `tradable`. SCI's codes are national variants, so only their first digits are grouped."""
    layout = answers.layout
    section_of = sections(layout.isic_revision)
    names = list(dict.fromkeys(section_of.values()))
    division = _leading(answers, "industry", 2, section_of)
    group = _leading(answers, "occupation", 1, range(10))
    unknown = np.isnan(division)
    place = np.array([names.index(section_of[code]) if code in section_of else np.nan for code in range(100)])
    return pd.DataFrame(
        {
            "isic_section": categorical(place[np.nan_to_num(division).astype(int)], names),
            "isic_division": division,
            "isic_revision": np.where(unknown, np.nan, layout.isic_revision),
            "industry_code": full_codes(answers, "industry"),
            "occupation_code": full_codes(answers, "occupation"),
            "isco_revision": np.where(np.isnan(group), np.nan, layout.isco_revision),
            "isco_group": group,
            "skilled": pd.arrays.BooleanArray(group != _ELEMENTARY, np.isnan(group)),
            "job_status": answers.category(status_field).set_categories(values_of("job_status")),
            "tradable": pd.arrays.BooleanArray(np.isin(division, list(tradable)), unknown),
        }
    )


def full_codes(answers: Answers, field: str, like: str | None = None) -> pd.api.extensions.ExtensionArray:
    """The codes with their leading zeros, which are as long as those of the field `like`."""
    width = _width(answers, like or field)
    texts, places = answers.distinct(field)
    codes = [code.zfill(width) if _is_code(code, width) else None for code in map(unwrapped, texts)]
    return pd.array(codes, dtype="str").take(places)


def _is_code(code: str, width: int) -> bool:
    return is_digits(code) and len(code) <= width and int(code) > 0


def _leading(answers: Answers, field: str, count: int, valid: Collection[int]) -> np.ndarray:
    width = _width(answers, field)

    def decoder(code: str) -> int | None:
        if not _is_code(code, width):
            return None
        leading = int(code.zfill(width)[:count])
        return leading if leading in valid else None

    return answers.decode(field, decoder)


def _width(answers: Answers, field: str) -> int:
    """Padded to the wrong width, 6022 (taxis) would pass for 06022 (gas wells), so the file must show the width."""
    widths = answers.layout.industry_digits if field == "industry" else answers.layout.occupation_digits
    texts, places = answers.distinct(field)
    codes = [unwrapped(text) for text in texts]
    lengths = np.array([len(code) if is_digits(code) and int(code) else 0 for code in codes])[places]
    lengths = lengths[lengths > 0]
    if not len(lengths):
        return widths[0]
    longest = int(np.quantile(lengths, 0.9, method="higher"))
    if longest not in widths and len(lengths) >= _ENOUGH_TO_TELL_WIDTH and len(texts) > 10:
        raise DataError(
            f"{answers.where(field)}: the {field} codes have {longest} digits, and those of {answers.layout.title} "
            f"should have {' or '.join(map(str, widths))}; if the file is right, {OWN_LAYOUT}"
        )
    return min((width for width in widths if width >= longest), default=max(widths))
