"""What a sector's name says about it: its broad group, and how its jobs follow the business cycle."""

import re
from typing import NamedTuple

BROAD_GROUPS = ("agriculture", "industry", "services")


class Industry(NamedTuple):
    group: str | None = None
    # 1 where workers are hired and fired with demand; -1 where jobs are secure, or take in those who lose others.
    exposure: int = 0
    erratic: bool = False  # work comes and goes with single sites and projects


# The first that matches the start of a word decides: "financial services" and "food services" are services.
_BY_WORDS = {
    "utilit|electric|برق": Industry("industry"),
    "financ|insur|bank|business|real ?estate|professional|transport|storage|communicat|information|"
    "مالی|بیمه|مستغلات|حمل|ارتباطات": Industry("services"),
    "trade|wholesale|retail|hotel|restaurant|accommodation|government|public|education|health|community|social|"
    "personal|other services|بازرگانی|عمده|خرده|هتل|عمومی|آموزش|اموزش|بهداشت": Industry("services", -1),
    "service|خدمات": Industry("services"),
    "agri|farm|fish|forest|کشاورزی|شیلات": Industry("agriculture", -1),
    "mining|quarr|oil|petrol|معدن|معادن|نفت": Industry("industry", erratic=True),
    "water": Industry("industry"),
    "construction|building|ساختمان": Industry("industry", 1, erratic=True),
    "manufactur|industry|صنعت|صنایع": Industry("industry", 1),
}
_NEGATED = re.compile(r"\b(non|except|excluding|without|غیر|بدون)")


def industry_of(sector: str) -> Industry:
    words = re.sub(r"[\W_]+", " ", sector.casefold())
    if _NEGATED.search(words):
        return Industry()
    return next((known for pattern, known in _BY_WORDS.items() if re.search(rf"\b({pattern})", words)), Industry())
