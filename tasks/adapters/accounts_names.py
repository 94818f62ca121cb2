"""What the names of files, sheets and steps say about a matrix. Planning uses this, so it opens no file."""

import re
from collections import defaultdict
from collections.abc import Iterable
from pathlib import PurePosixPath

from ...common.settings.cge import LATEST_MATRIX, PRINTED_MATRIX
from ...readers import fold_name
from ..step import InboxFile

PRINTED_STEP, ESTIMATE_STEP, SUPPLIED_PREFIX = "matrix-printed", "matrix-estimate", "matrix-supplied-"
_ESTIMATE = re.compile(r"iran_\d{4}_estimate")
_KINDS = {
    "mapping": ("mapping", "نگاشت"),
    "supply": ("supply", "make", "عرضه", "ساخت"),
    "use": ("use", "مصرف"),
    "matrix": ("sam", "mcm", "matrix"),
}


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", fold_name(name))


def kind_of_table(name: str) -> str | None:
    """mapping, supply, use or matrix, if a word of the name says so."""
    return next((kind for kind, words in _KINDS.items() if set(words) & set(_words(name))), None)


def matrix_name(stem: str) -> str:
    """kenya_2019 for `Kenya 2019`, `kenya_2019.mapping` and `kenya_2019_supply` alike."""
    parts = (*_KINDS["mapping"], *_KINDS["supply"], *_KINDS["use"])
    name = "_".join(word for word in _words(stem) if word not in parts) or "supplied"
    return f"{name}_supplied" if name in (PRINTED_MATRIX, LATEST_MATRIX) or is_estimate(name) else name


def is_estimate(matrix: str) -> bool:
    return bool(_ESTIMATE.fullmatch(matrix))


def year_in(matrix: str) -> int | None:
    """The Solar Hijri year in a name. A Gregorian one counts less 621."""
    found = re.search(r"(?<!\d)(1[34]|19|20)\d\d(?!\d)", matrix)
    return (int(found[0]) - 621 * (int(found[0]) > 1900)) if found else None


def is_mapping(file: InboxFile) -> bool:
    return kind_of_table(PurePosixPath(file.name).stem) == "mapping"


def supplied_matrices(files: Iterable[InboxFile]) -> dict[str, list[InboxFile]]:
    """The files of each matrix in accounts/. A mapping that is named for none serves all that have none."""
    matrices: dict[str, list[InboxFile]] = defaultdict(list)
    for file in files:
        if file.folder == "accounts":
            _, first, *deeper = PurePosixPath(file.name).parts
            matrices[matrix_name(first if deeper else PurePosixPath(first).stem)].append(file)
    spare = [name for name, own in matrices.items() if all(map(is_mapping, own))]
    bare = [name for name, own in matrices.items() if not any(map(is_mapping, own))]
    if len(spare) == 1 and bare:
        mapping = matrices.pop(spare[0])
        matrices |= {name: matrices[name] + mapping for name in bare}
    return dict(sorted(matrices.items()))


def step_of(matrix: str, steps: Iterable[str]) -> str | None:
    """Which of the `steps` that have published a matrix holds this one."""
    steps = set(steps)
    if matrix == LATEST_MATRIX:
        supplied = [step for step in steps if step.startswith(SUPPLIED_PREFIX)]
        newest = max(supplied, key=lambda step: (year_in(step) or 0, step), default=None)
        return next((step for step in (newest, ESTIMATE_STEP, PRINTED_STEP) if step in steps), None)
    step = (
        PRINTED_STEP if matrix == PRINTED_MATRIX else ESTIMATE_STEP if is_estimate(matrix) else SUPPLIED_PREFIX + matrix
    )
    return step if step in steps else None
