"""Synthetic matrices with every kind of account and payment, for the tests of the accounts and of the model."""

import numpy as np
import pandas as pd

from karnama.common.settings.accounts import BalancingSettings
from karnama.models.accounts import Matrix, Sam, balance


def synthetic_sam(seed, sectors=3, households=2):
    """Balanced, with joint products, margins, taxes, tariffs, transfers, two kinds of each factor and a deficit."""
    rng = np.random.default_rng(seed)
    accounts = {
        "activity": [f"activity.s{at}" for at in range(sectors)],
        "product": [f"product.s{at}" for at in range(sectors + 1)],
        "margin": ["margins"],
        "skilled_labour": ["graduates", "technicians"],
        "unskilled_labour": ["labourers", "helpers"],
        "capital": ["machines", "land"],
        "household": [f"household.h{at}" for at in range(households)],
        "enterprise": ["enterprises"],
        "government": ["government"],
        "tax": ["tax"],
        "tariff": ["tariff"],
        "savings": ["savings"],
        "world": ["rest_of_world"],
    }
    roles = {name: role for role, names in accounts.items() for name in names}
    pays = {
        "activity": {"product": 30, "skilled_labour": 25, "unskilled_labour": 10, "capital": 30, "tax": 3},
        "product": {"activity": 10, "margin": 8, "tax": 4, "tariff": 2, "world": 20},
        "margin": {"product": 8},
        "skilled_labour": {"household": 25 * sectors},
        "unskilled_labour": {"household": 10 * sectors},
        "capital": {"household": 10 * sectors, "enterprise": 15 * sectors, "government": 4, "world": 2},
        "household": {"product": 15 * sectors, "tax": 4, "savings": 10, "world": 1, "government": 1},
        "enterprise": {"household": 8 * sectors, "tax": 3, "savings": 10},
        "government": {"product": 10 * sectors, "household": 4, "savings": -3},
        "tax": {"government": 10 * sectors},
        "tariff": {"government": 2 * sectors},
        "savings": {"product": 10 * sectors},
        "world": {"product": 15 * sectors, "household": 2, "savings": 8, "capital": 1},
    }
    cells = pd.DataFrame(0.0, index=list(roles), columns=list(roles))
    for payer, receivers in pays.items():
        for receiver, size in receivers.items():
            rows, columns = accounts[receiver], accounts[payer]
            cells.loc[rows, columns] = size * rng.uniform(0.5, 1.5, (len(rows), len(columns))) / len(rows)
    for activity, product in zip(accounts["activity"], accounts["product"], strict=False):
        cells.loc[activity, product] += 80
    return Sam(balance(Matrix("sam", cells), BalancingSettings(tolerance_pct=1000)).matrix.cells, roles)


def mapping_csv(roles):
    return "account,role\n" + "".join(f"{account},{role}\n" for account, role in roles.items())


def wide(long):
    return long.pivot(index="row_account", columns="column_account", values="value").fillna(0)
