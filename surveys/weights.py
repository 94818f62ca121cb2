"""The HEIS's household weights: in its table of visits from 1396, and in files of their own before."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..common.errors import DataError
from ..common.findings import Finding, note, warning
from ..common.phrases import Phrase
from ..readers import RawTable
from .answers import Answers, is_digits
from .codes import plain
from .dirt import TableDirt, weigh_together
from .identify import KEY_PARTS, WEIGHT_COLUMNS, full_year
from .keys import key_of, read_keys, urban_in
from .schema import Layout

_SAME_WEIGHT = 1e-4  # copies of one weight differ by rounding


def year_of(text: str) -> int | None:
    code = plain(text)
    if not is_digits(code) or len(code) > 4:
        return None
    return int(code) - 621 if int(code) > 1900 else full_year(int(code))


def weights_in(answers: Answers, keys: np.ndarray) -> pd.DataFrame:
    weight = answers.number("weight", whole=False, least=0)
    return pd.DataFrame({"key": keys, "weight": weight, "origin": answers.origin}).dropna()


def household_weights(
    households: np.ndarray,
    own: Sequence[pd.DataFrame],
    files: Sequence[RawTable],
    layout: Layout,
    origin: str,
    findings: list[Finding],
) -> np.ndarray:
    """The weight of each of the keys in `households`. Those in the survey's `own` tables outrank those in `files`."""
    strays: list[str] = []
    if any(len(weights) for weights in own):
        given = pd.concat(own)
        for file in files:
            message = Phrase("{file}: not used: {survey} has its own", file=file.origin, survey=layout.title)
            findings.append(note("weights_unused", message))
    elif files:
        given = _from_files(files, households, layout, findings, strays)
    else:
        short = str(layout.year).removeprefix("13")
        raise DataError(
            f"{origin}: {layout.title} has no weights. Up to 1395 SCI publishes them apart: put its summary files "
            f"(W_SUM_U{short}.xls and W_SUM_R{short}.xls), or HHWeights{short}.csv with the columns Address and "
            "Weight, in the inbox. From 1396 they are the column weight of the tables Data"
        )
    sources = " and ".join(given["origin"].unique()) or files[0].origin
    first = _one_each(given, layout)
    weights = first.reindex(households).to_numpy()
    urban = urban_in(households, layout).to_numpy(bool, na_value=False)
    for area, inside in (("urban", urban), ("rural", ~urban)):
        if (lacking := int(np.isnan(weights[inside]).sum())) > inside.sum() / 2:
            raise DataError(
                f"{sources}: no weight for {lacking:,} of the {inside.sum():,} {area} households of {layout.title}; "
                f"the {area} weights are missing, or are those of another year"
                + "".join(f". Not used: {why}" for why in strays)
            )
    findings += [warning("weights_unused", Phrase("{why}. It is not used.", why=why)) for why in strays]
    if (spare := ((first > 0) & ~first.index.isin(households)).to_numpy()).any():
        dirt = TableDirt(len(first))
        message = Phrase(
            "{file}: {count:,} of {total:,} households with a weight have no members in {survey}",
            file=", ".join(given["origin"].unique()),
            count=spare.sum(),
            total=len(first),
            survey=layout.title,
        )
        findings.append(dirt.add(spare, "weight_without_household", "key", message, None, None))
        weigh_together("households", [(dirt, first.to_numpy())])
    return weights


def _from_files(
    files: Sequence[RawTable], households: np.ndarray, layout: Layout, findings: list[Finding], strays: list[str]
) -> pd.DataFrame:
    """Any table with a key and a weight looks like HEIS weights. One that cannot be read as such, or is mostly of
    other households, joins the `strays`, and matters only if the year's weights are then incomplete."""
    usable = []
    for file in files:
        found: list[Finding] = []
        try:
            weights = _read_file(file, layout, found)
        except DataError as error:
            strays.append(error.args[0])
            continue
        weighted = weights.loc[weights["weight"] > 0, "key"]
        if (known := int(weighted.isin(households).sum())) < len(weighted) / 2 and len(files) > 1:
            strays.append(
                Phrase(
                    "{file}: only {count:,} of its {total:,} households are in {survey}",
                    file=file.origin,
                    count=known,
                    total=len(weighted),
                    survey=layout.title,
                )
            )
        else:
            usable.append(weights)
            findings += found
    if not usable:
        raise DataError("; ".join(strays))
    return pd.concat(usable)


def _read_file(table: RawTable, layout: Layout, findings: list[Finding]) -> pd.DataFrame:
    whole_key = any(map(table.has, WEIGHT_COLUMNS["key"]))
    # Where the key is in parts, messages show a row by its household's number.
    columns = WEIGHT_COLUMNS if whole_key else WEIGHT_COLUMNS | KEY_PARTS | {"key": KEY_PARTS["number"]}
    answers = Answers(
        table, columns, layout, findings, optional=["year", *(() if key_of(layout).county else ["county"])]
    )
    years = answers.decode("year", year_of)
    answers.narrow(np.isnan(years) | (years == layout.year))
    return weights_in(answers, read_keys(answers) if whole_key else _keys_from_parts(answers))


def _keys_from_parts(answers: Answers) -> np.ndarray:
    """Area, province and county; then of KHANEVAR the quarter, which is its fifth digit from the right, and the last
    three digits."""
    key = key_of(answers.layout)
    if key.quarter is None:
        raise DataError(f"{answers.origin}: has no column Address, which the weights of {answers.layout.title} need")
    place = answers.whole("area", 0, 1, {"2": 0}) * 100 + answers.whole("province", 0, 99)
    if key.county:
        place = place * 100 + answers.whole("county", 0, 99)
    number = answers.whole("number", 0, 99_999)
    keys = place * 10_000 + number // 10_000 * 1000 + number % 1000
    why = Phrase("lack a part of their key")
    return keys[answers.leave_out(np.isnan(keys), "key", "bad_key", why)].astype(np.int64)


def _one_each(given: pd.DataFrame, layout: Layout) -> pd.Series:
    first = given.drop_duplicates("key").set_index("key")
    earlier = first.loc[given["key"]]
    if (differs := ~np.isclose(given["weight"], earlier["weight"], rtol=_SAME_WEIGHT)).any():
        one, other = earlier.iloc[differs.argmax()], given.iloc[differs.argmax()]
        raise DataError(
            f"two weights for household {other['key']:0{key_of(layout).length}} of {layout.title}: {one['weight']:g} "
            f"in {one['origin']} and {other['weight']:g} in {other['origin']}; keep one set of weights"
        )
    return first["weight"]
