"""Household keys, what their digits tell, and the numbers of a household's members."""

import numpy as np
import pandas as pd
import pyarrow as pa

from ..common.phrases import Phrase
from ..readers import repair_keys
from ..readers.kernels import pc
from .answers import Answers
from .schema import Key, Layout

LAST_PROVINCE = 30
_LAST_MEMBER = 9999


def key_of(layout: Layout) -> Key:
    assert layout.key, "the schema requires a key of the HEIS and the LFS"
    return layout.key


def read_keys(answers: Answers) -> np.ndarray:
    """Keys as integers, so that lost leading zeros do not matter. Rows without a key of the right form are left out."""
    length = key_of(answers.layout).length
    text = repair_keys(answers.text("key"), length, where=answers.where("key"))
    valid = pc.and_(pc.ascii_is_decimal(text), pc.equal(pc.binary_length(text), length)).fill_null(False)
    why = Phrase("lack the {length}-digit key of {survey}", length=length, survey=answers.layout.title)
    answers.leave_out(~valid.to_numpy(zero_copy_only=False), "key", "bad_key", why)
    return text.filter(valid).cast(pa.int64()).to_numpy()


def digits(keys: np.ndarray, span: tuple[int, int], key: Key) -> np.ndarray:
    return keys // 10 ** (key.length - span[1]) % 10 ** (span[1] - span[0] + 1)


def as_text(numbers: np.ndarray, width: int) -> pd.api.extensions.ExtensionArray:
    return pd.array(pc.ascii_lpad(pa.array(numbers).cast(pa.string()), width, "0"), dtype="str")


def urban_in(keys: np.ndarray, layout: Layout) -> pd.arrays.BooleanArray:
    key, meanings = key_of(layout), layout.codes.get("area", {})
    area = digits(keys, key.area, key)
    urban, rural = (
        np.isin(area, [int(code) for code, meaning in meanings.items() if meaning == name and code.isdigit()])
        for name in ("urban", "rural")
    )
    return pd.arrays.BooleanArray(urban, ~(urban | rural))


def place_columns(answers: Answers, keys: np.ndarray) -> dict[str, object]:
    """The columns that follow from the key alone."""
    key = key_of(answers.layout)
    urban, province = urban_in(keys, answers.layout), digits(keys, key.province, key)
    nowhere = urban.isna() | (province > LAST_PROVINCE)
    why = Phrase("have a key whose digits name no area or province in {survey}", survey=answers.layout.title)
    answers.complain(nowhere, "key", "stray_code", why, Phrase("They are kept without it"))
    cluster, width = digits(keys, key.cluster, key), key.cluster[1] - key.cluster[0] + 1
    if key.block:
        rest = key.length - key.cluster[1]
        cluster, width = cluster * 10**rest + (keys % 10**rest + key.block - 1) // key.block, width + rest
    return {
        "household_id": as_text(keys, key.length),
        "urban": urban,
        "province": np.where(province > LAST_PROVINCE, np.nan, province),
        "stratum": as_text(digits(keys, key.stratum, key), key.stratum[1] - key.stratum[0] + 1),
        "cluster": as_text(cluster, width),
    }


def counties(keys: np.ndarray, layout: Layout) -> pd.api.extensions.ExtensionArray:
    key = key_of(layout)
    if key.county is None:
        return pd.array([None] * len(keys), dtype="str")
    return as_text(digits(keys, key.county, key), key.county[1] - key.county[0] + 1)


def drop_copies(answers: Answers, households: np.ndarray) -> np.ndarray:
    """Leave out a numbered person's second, identical row, and return which rows stay. Unnumbered twins look alike."""
    texts, places = answers.distinct("person" if answers.has("person") else "member")
    people = pd.Series(pd.factorize(households)[0] * len(texts) + places)
    suspects = people.duplicated(keep=False).to_numpy() & (places < len(texts) - 1)
    return answers.leave_out(answers.copies(suspects), "key", "repeated_row", Phrase("repeat an earlier row"))


def read_members(answers: Answers, households: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A number for each person that is unique in the household, and whether it is the one in the file."""
    if answers.has("person"):
        member = pd.Series(answers.number("person")).groupby(households).rank(method="first").to_numpy()
    else:
        member = answers.whole("member", 1, _LAST_MEMBER)
    reported = ~np.isnan(member) & ~pd.DataFrame({"household": households, "member": member}).duplicated().to_numpy()
    if answers.has("member"):
        why = Phrase("lack a member number, or repeat one in their household")
        answers.complain(~reported, "member", "member_renumbered", why, Phrase("They are kept, under a new number"))
    if not reported.all():
        highest = pd.Series(np.where(reported, member, 0)).groupby(households).transform("max").to_numpy()
        place = pd.Series(~reported).groupby(households).cumsum().to_numpy()
        member = np.where(reported, member, highest + place)
    return member.astype(np.int64), reported
