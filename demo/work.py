"""The jobs of the synthetic economy, with their codes in each revision of ISIC and ISCO."""

from typing import NamedTuple

import numpy as np

from .lives import NON_TRADABLE, TRADABLE

EMPLOYER, OWN_ACCOUNT, PRIVATE_WAGE, PUBLIC_WAGE = 1, 2, 4, 5  # as the LFS numbers them


class Industry(NamedTuple):
    sector: str
    """As the employment benchmarks name it."""
    choice: int
    share: float
    """Of the workers who make that choice."""
    isic3: int
    isic4: int
    isco88: int
    """The usual trade of its workers."""
    isco08: int
    self_employed: float
    public: float


# Divisions 35 and 36 are manufacturing in ISIC 3.1 and utilities in ISIC 4, so a reader must know the year's revision.
INDUSTRIES = (
    Industry("agriculture", TRADABLE, 0.4, 111, 1110, 6111, 6111, 0.75, 0),
    Industry("agriculture", TRADABLE, 0.1, 121, 1440, 6121, 6121, 0.8, 0),
    Industry("oil", TRADABLE, 0.02, 1110, 6100, 8113, 8113, 0, 0.8),
    Industry("mining", TRADABLE, 0.015, 1410, 8100, 7111, 8111, 0.05, 0.2),
    Industry("manufacturing", TRADABLE, 0.1, 1541, 10710, 7412, 7512, 0.2, 0.05),
    Industry("manufacturing", TRADABLE, 0.11, 1722, 13930, 7432, 7318, 0.5, 0),
    Industry("manufacturing", TRADABLE, 0.01, 2320, 19200, 8155, 3134, 0, 0.7),
    Industry("manufacturing", TRADABLE, 0.05, 2710, 24100, 8122, 8121, 0.05, 0.3),
    Industry("manufacturing", TRADABLE, 0.085, 2811, 25110, 7212, 7212, 0.3, 0),
    Industry("manufacturing", TRADABLE, 0.05, 3410, 29100, 8281, 8211, 0, 0.3),
    Industry("manufacturing", TRADABLE, 0.06, 3610, 31000, 7422, 7522, 0.4, 0),
    Industry("water_electricity_gas", NON_TRADABLE, 0.012, 4010, 35100, 7245, 7413, 0, 0.7),
    Industry("water_electricity_gas", NON_TRADABLE, 0.008, 4100, 36000, 7136, 7126, 0, 0.7),
    Industry("construction", NON_TRADABLE, 0.23, 4520, 41000, 7122, 7112, 0.25, 0.02),
    Industry("trade_hotels_restaurants", NON_TRADABLE, 0.2, 5220, 47210, 5220, 5223, 0.7, 0),
    Industry("trade_hotels_restaurants", NON_TRADABLE, 0.02, 5520, 56100, 5122, 5120, 0.4, 0),
    Industry("transport_storage", NON_TRADABLE, 0.135, 6023, 49230, 8324, 8332, 0.65, 0.05),
    Industry("communication", NON_TRADABLE, 0.015, 6420, 61100, 7244, 7422, 0.1, 0.5),
    Industry("services_financial", NON_TRADABLE, 0.025, 6519, 64190, 4212, 4211, 0, 0.6),
    Industry("services_real_estate", NON_TRADABLE, 0.045, 7020, 68200, 3413, 3334, 0.6, 0),
    Industry("services_public_social", NON_TRADABLE, 0.12, 7511, 84110, 4190, 4110, 0, 1),
    Industry("services_public_social", NON_TRADABLE, 0.1, 8010, 85100, 2331, 2341, 0.02, 0.85),
    Industry("services_public_social", NON_TRADABLE, 0.045, 8511, 86100, 3231, 3221, 0.1, 0.6),
    Industry("services_public_social", NON_TRADABLE, 0.045, 9302, 96020, 5141, 5141, 0.6, 0),
)


def of_industry(field: str, industry: np.ndarray | slice) -> np.ndarray:
    """A field of INDUSTRIES, for each position in it."""
    return np.array([getattr(entry, field) for entry in INDUSTRIES])[industry]


def pick_industry(choice: np.ndarray, luck: np.ndarray) -> np.ndarray:
    """A position in INDUSTRIES within the chosen sector. The same luck in [0, 1) gives the same industry."""
    ladder = np.cumsum(of_industry("share", slice(None))).round(9)
    return np.searchsorted(ladder, (choice == NON_TRADABLE) + luck, "right")


def pick_status(industry: np.ndarray, luck: np.ndarray) -> np.ndarray:
    own = of_industry("self_employed", industry)
    public = own + (1 - own) * of_industry("public", industry)
    return np.select([luck < own / 8, luck < own, luck < public], [EMPLOYER, OWN_ACCOUNT, PUBLIC_WAGE], PRIVATE_WAGE)


def is_elementary(schooling: np.ndarray, luck: np.ndarray) -> np.ndarray:
    return luck < np.interp(schooling, [0, 8, 12, 16], [0.32, 0.22, 0.1, 0.01])


def industry_codes(industry: np.ndarray, *, isic4: bool) -> np.ndarray:
    return of_industry("isic4" if isic4 else "isic3", industry)


def occupation_codes(industry: np.ndarray, elementary: np.ndarray, *, isco08: bool) -> np.ndarray:
    labourer = np.where(of_industry("sector", slice(None)) == "agriculture", 9211, 9313)[industry]
    return np.where(elementary, labourer, of_industry("isco08" if isco08 else "isco88", industry))
