"""The names under which publishers give the series that the models read. It loads no numerical library."""

import re
from dataclasses import dataclass

from ...readers.text import fold
from ...readers.units import says_share
from ...readers.world_bank_codes import SERIES

_CODES = {
    **{code: name for name, (code, _) in SERIES.items()},
    "SL.UEM.TOTL.ZS": "unemployment_pct",
    "NY.GDP.MKTP.KD": "gdp_real",
}
_SECOND_BEST = {"SL.UEM.TOTL.ZS", "NY.GDP.MKTP.KD"}  # the ILO's modelled rate, and output in constant dollars
_CODE = re.compile(r"(?<![a-z])([a-z]{2}[._][a-z]{3}(?:[._][a-z0-9]{2,4}){1,4})(?![a-z0-9])")
# A phrase, and the words that may stand beside it without making it another series.
_ANY = "کل کشور ایران مقدار سال پایه به در و بر حسب of the total iran value base year annual سالانه فصلی ماهانه"
_GDP = "تولید ناخالص داخلی|محصول ناخالص داخلی|gross domestic product|gdp"
_CPI = (
    "شاخص (?:کل )?(?:بهای|قیمت) کالاها? و خدمات مصرفی(?: در مناطق شهری)?|شاخص (?:کل )?قیمت(?: ?ها)?|"
    "consumer price index|consumer prices?|cpi"
)
_UNEMPLOYMENT = "نرخ بی ?کاری|unemployment rate|unemployment(?= total of total labor force)"
_BESIDE = {
    _GDP: "قیمت قیمتهای های ثابت جاری واقعی حقیقی اسمی بازار هزار میلیون میلیارد ریال تومان با بدون نفت "
    "real nominal constant current at in market basic price prices million billion rial rials lcu non oil",
    _CPI: "مصرف کننده مصرفکننده مصرفی خانوارهای شاخص index all items",
    _UNEMPLOYMENT: "درصد جمعیت ساله سال بیشتر بالاتر percent labor force national estimate",
}
_REAL = re.compile(r"\b(ثابت|واقعی|حقیقی|real|constant)\b")
_NOMINAL = re.compile(r"\b(جاری|اسمی|nominal|current)\b")
_ANOTHER_MEASURE = re.compile(r"\b(رشد|سرانه|تغییر|تغییرات|growth|capita|change)\b")
_KIN = {"gdp": _GDP, "cpi": f"{_CPI}|تورم|inflation", "unemployment": "بی ?کاری|unemployment|une deap"}


@dataclass(frozen=True)
class Recognised:
    name: str
    sure: bool = True  # False for a GDP that says neither constant nor current prices
    second_best: bool = False


def world_bank_code(text: str) -> str | None:
    found = _CODE.search(text.lower())
    return found[1].replace("_", ".").upper() if found else None


def recognised(name: str, code: str = "", unit: str = "", titles: str = "") -> Recognised | None:
    """The models' name for a series, told from its own name, its code, its unit and the titles of its table."""
    if known := world_bank_code(f"{name} {code}"):
        return Recognised(_CODES[known], second_best=known in _SECOND_BEST) if known in _CODES else None
    text = _words(name)
    phrase = next((phrase for phrase in _BESIDE if _is_only(phrase, text)), None)
    if phrase is None or _ANOTHER_MEASURE.search(_words(unit)):
        return None
    if phrase == _UNEMPLOYMENT:
        # 15-24 is the young, and "10 and over" everyone.
        ages = set(re.findall(r"(?<!\d)\d\d(?!\d)", fold(name)))
        return Recognised("unemployment_pct") if ages in (set(), {"10"}, {"15"}) else None
    if says_share(name) or says_share(unit):
        return None
    if phrase == _CPI:
        return Recognised("cpi")
    part = "_non_oil" if re.search(r"\b(بدون|non)\b", text) else ""
    if "oil" in text.split() and not part:
        return None
    for said in map(_words, (name, unit, titles)):
        if bool(_REAL.search(said)) != bool(_NOMINAL.search(said)):
            return Recognised(("gdp_real" if _REAL.search(said) else "gdp_nominal") + part)
    return None if text.isascii() else Recognised("gdp_real" + part, sure=False)


def are_kin(wanted: str, other: str) -> bool:
    """Whether `other` speaks of what the models' series `wanted` measures, in either language."""
    phrase = _KIN.get(wanted.split("_")[0])
    return bool(phrase and re.search(phrase, _words(other)))


def _words(text: str) -> str:
    return " ".join(re.findall(r"[^\W\d_]+", fold(text)))


def _is_only(phrase: str, text: str) -> bool:
    rest, found = re.subn(rf"\b(?:{phrase})\b", " ", text)
    return bool(found) and set(rest.split()) <= {*_ANY.split(), *_BESIDE[phrase].split()}
