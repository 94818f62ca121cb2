"""A public sample of the population census."""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from ..common.errors import DataError
from ..common.findings import Finding, note, warning
from ..common.phrases import Phrase
from ..readers import RawTable, repair_keys
from .activity import add_work, read_person_table
from .dirt import TableDirt, weigh_together
from .identify import part_in_name
from .keys import LAST_PROVINCE, drop_copies, read_members
from .people import check_heads, personal_columns
from .schema import Layout


def read_census(
    tables: Sequence[RawTable], layout: Layout, tradable: Collection[int], findings: list[Finding]
) -> dict[str, pd.DataFrame]:
    parts: dict[str, RawTable] = {}
    for table in tables:
        if (other := parts.setdefault(_part_of(table, layout), table)) is not table:
            raise DataError(f"two files for {layout.title}: {other.origin} and {table.origin}; keep one of them")
    read = [_read_part(parts[part], part, layout, tradable, findings) for part in sorted(parts)]
    weigh_together("persons", [(dirt, people["weight"].to_numpy()) for dirt, people in read], counts=True)
    people = pd.concat([people for _, people in read], ignore_index=True)
    place = people.pop("place")
    # Nothing says that a key is unique beyond its province.
    if len(people[["household_id"]].assign(place=place).drop_duplicates()) > people["household_id"].nunique():
        people["household_id"] = place + "-" + people["household_id"]
        message = Phrase("{survey}: provinces share keys, so each begins with its province", survey=layout.title)
        findings.append(note("key_prefixed", message))
    people["cluster"] = people["household_id"]
    if layout.sample_rows not in (None, len(people)):
        message = Phrase(
            "{survey} has {count:,} people, and SCI's whole sample has {total:,}",
            survey=layout.title,
            count=len(people),
            total=layout.sample_rows,
        )
        findings.append(warning("whole_sample", message, table="core.census_persons"))
    return {"core.census_persons": people.sort_values(["household_id", "member"])}


def _part_of(table: RawTable, layout: Layout) -> str:
    """Where the sample comes as a file for each province, the digits in the file's name; otherwise nothing."""
    if "province" in layout.columns:
        return ""
    part = part_in_name(layout, table.name, table.origin)
    if not part[:2].isdigit() or int(part[:2]) > LAST_PROVINCE:
        raise DataError(
            f"{table.origin}: {layout.title} has no column for the province, and the file's name does not tell it; "
            "keep SCI's names, such as fard07"
        )
    return part


def _read_part(
    table: RawTable, part: str, layout: Layout, tradable: Collection[int], findings: list[Finding]
) -> tuple[TableDirt, pd.DataFrame]:
    answers = read_person_table(table, layout, findings)
    keyless = answers.text("key").is_null().to_numpy(zero_copy_only=False)
    answers.leave_out(keyless, "key", "bad_key", Phrase("have no key"))
    drop_copies(answers, answers.distinct("key")[1])
    keys = repair_keys(answers.text("key"), where=answers.where("key"))
    province = np.full(len(answers), float(part[:2])) if part else answers.whole("province", 0, LAST_PROVINCE)
    people = pd.DataFrame(personal_columns(answers))
    people["household_id"] = pd.array(keys, dtype="str")
    people["province"] = province
    people["urban"] = urban = answers.flag("area", "urban")
    # 99 and 0 stand for a province and an area that are not known.
    known_province = np.nan_to_num(province, nan=99).astype(int)
    strata, places = np.unique(known_province * 10 + 2 - urban.to_numpy(int, na_value=2), return_inverse=True)
    people["stratum"] = pd.array([f"{stratum:03}" for stratum in strata], dtype="str").take(places)
    people["place"] = part or people["stratum"].str[:2]
    households = pd.factorize(people["household_id"])[0] * 100 + known_province
    people["member"], _ = read_members(answers, households)
    check_heads(answers, households, people)
    add_work(people, answers, tradable)
    people["weight"] = answers.number("weight", whole=False, least=0)
    return answers.dirt, people
