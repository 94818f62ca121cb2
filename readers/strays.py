"""Telling by its name alone that a file is not data."""

import re
from pathlib import PurePath

from ..common.phrases import Phrase

_SUFFIXES = {
    Phrase("a lock file of an open database"): "ldb laccdb lock lck",
    Phrase("an unfinished download or a temporary file"): (
        "part partial crdownload download filepart tmp temp swp aria2"
    ),
    Phrase("a backup copy"): "bak old orig wbk xlk",
    Phrase("a document"): "pdf doc docx docm rtf odt ppt pptx odp md rst tex htm html mht chm xps epub eml msg log",
    Phrase("a picture or a recording"): "jpg jpeg png gif bmp tif tiff svg webp ico mp3 mp4 avi",
    Phrase("a program or its settings"): (
        "exe dll bat cmd sh ps1 py ipynb r rmd do sps sas sql ini toml yaml yml lnk url"
    ),
    Phrase("a checksum or a signature"): "md5 sha1 sha256 sfv sig asc",
    Phrase("an index or a map that accompanies a table"): "cdx mdx ndx fpt dbt cpg shp shx prj sbn sbx",
}
_REASONS = {f".{suffix}": reason for reason, suffixes in _SUFFIXES.items() for suffix in suffixes.split()}
_PROSE = re.compile(r"(read[ _-]?me.*|licen[cs]e|copying|notes?|changelog|changes|todo|راهنما.*|توضیحات.*)")
_DATA = re.compile(
    r".*\.(csv|tsv|mdb|accdb|dbf|dta|sav|parquet|xls[xmb]?|ods|zip|rar|7z|gz|tar|tgz|bz2|xz|rda|rds|rdata)"
)


def named_as_data(name: str) -> bool:
    """A table that cannot be read must not pass for a stray, or its rows would be missed unnoticed."""
    return bool(_DATA.fullmatch(name.lower()))


def passed_over(path: PurePath) -> str | None:
    """Why a file of this name is not data, or None if it may be. The file is not opened."""
    name, suffix = path.name.lower(), path.suffix.lower()
    if name.startswith(("~$", ".~lock.")):
        return Phrase("an Office lock file")
    if name.startswith(".") or name in ("thumbs.db", "ehthumbs.db") or name.endswith(":zone.identifier"):
        return Phrase("a hidden or system file")
    if name.endswith("~"):
        return Phrase("a backup copy")
    if suffix in ("", ".txt") and _PROSE.fullmatch(path.stem.lower()):
        return Phrase("a document")
    return _REASONS.get(suffix)
