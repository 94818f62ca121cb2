"""A SAM put in the one shape from which the economy is declared."""

from collections import defaultdict
from collections.abc import Iterator

from ...common.errors import DataError
from ..accounts import Sam
from ..accounts.matrix import figure, named, sam_of
from ..accounts.roles import FACTORS, INSTITUTIONS, LABOUR, PAYS, TAXES, label

GOVERNMENT, TARIFFS, SAVINGS, WORLD = "<government>", "<tariffs>", "<savings>", "<world>"
OIL_FIELDS, OIL_BUYERS = "<oil_fields>", "<oil_buyers>"
_POOLS = {"government": GOVERNMENT, "tax": GOVERNMENT, "tariff": GOVERNMENT, "savings": SAVINGS, "world": WORLD}
# Payments that some matrices write the other way round: subsidies and dissaving. By payer, then receiver.
_REVERSED = {
    "government": ("activity",),
    **dict.fromkeys(TAXES, ("activity", "product")),
    "savings": (*INSTITUTIONS, "capital"),
}
_BUY_DIRECT = ("activity", "margin", "household", "enterprise", "savings", "world")

Payment = tuple[str, str, float]


class Benchmark:
    """Governments and taxes are one account, as are all savings and all of the world; tariffs stay apart.

    What an activity sells direct to its users, such as a farm's own consumption, becomes a product of its own.
    The capital of the sector named `oil` becomes a factor of its own, since reserves can neither move nor be built.
    """

    def __init__(self, sam: Sam, oil: str | None = None) -> None:
        _require_balance(sam)
        roles = {account: role for account, role in sam.roles.items() if role not in _POOLS}
        roles |= {GOVERNMENT: "government", TARIFFS: "tariff", SAVINGS: "savings", WORLD: "world"}
        payments = []
        for receiver, payer, value in _oriented(sam):
            to, by = (_POOLS.get(sam.roles[account], account) for account in (receiver, payer))
            if (sam.roles[receiver], sam.roles[payer]) == ("tariff", "product"):
                payments += [(TARIFFS, by, value), (GOVERNMENT, TARIFFS, value)]
            elif roles[to] == "activity" and roles[by] != "product":
                own = f"own.{label(to)}"
                roles[own] = "product"
                payments += [(own, by, value), (to, own, value)]
            elif (to, by) == (GOVERNMENT, SAVINGS):
                payments.append((by, to, -value))
            elif to != by:
                payments.append((to, by, value))
        self.sam = _with_oil_fields(sam_of(payments, roles), oil)
        self.oil = oil if OIL_FIELDS in self.sam.roles else None
        self._paid: dict[str, dict[str, float]] = defaultdict(dict)
        self._received: dict[str, dict[str, float]] = defaultdict(dict)
        for receiver, payer, value in self.sam.payments():
            self._paid[payer][receiver] = self._received[receiver][payer] = value
        self._require_economy()

    def having(self, *roles: str) -> list[str]:
        return self.sam.having(*roles)

    def value(self, receiver: str, payer: str) -> float:
        return self._paid[payer].get(receiver, 0.0)

    def paid(self, payer: str, *roles: str) -> dict[str, float]:
        """What `payer` pays to each account of these roles."""
        return {name: value for name, value in self._paid[payer].items() if self.sam.roles[name] in roles}

    def received(self, receiver: str, *roles: str) -> dict[str, float]:
        return {name: value for name, value in self._received[receiver].items() if self.sam.roles[name] in roles}

    def employers(self, factor: str) -> dict[str, float]:
        return {name: value for name, value in self.received(factor, "activity").items() if value > 0}

    def _require_economy(self) -> None:
        for role in ("activity", "product", "household"):
            labels = [label(account) for account in self.having(role)]
            if not labels:
                raise DataError(f"the matrix has no account with the role {role}")
            if clashing := sorted({name for name in labels if name == "all" or labels.count(name) > 1}):
                raise DataError(f"results could not tell these accounts from others, so rename them: {named(clashing)}")
        if idle := [factor for factor in self.having(*FACTORS) if not self.employers(factor)]:
            raise DataError(f"no activity pays these factors; check their roles: {named(idle)}")
        if fasting := [h for h in self.having("household") if max(self.paid(h, "product").values(), default=0) <= 0]:
            raise DataError(f"these households buy no product; check their roles: {named(fasting)}")


def _with_oil_fields(sam: Sam, oil: str | None) -> Sam:
    """The oil's rent is the government's as far as its income from capital goes, and then the other owners'."""
    moved: list[Payment] = []
    for activity in (name for name in sam.having("activity") if label(name) == oil):
        for capital in sam.having("capital"):
            rent = sum(value for to, by, value in sam.payments() if (to, by) == (capital, activity))
            owners = {to: value for to, by, value in sam.payments() if by == capital and value > 0}
            if not 0 < rent <= sum(owners.values()) * (1 + 1e-12):
                continue
            public = min(owners.pop(GOVERNMENT, 0), rent)
            shares = {to: (rent - public) * value / sum(owners.values()) for to, value in owners.items()}
            moved += [(capital, activity, -rent), (OIL_FIELDS, activity, rent)]
            for owner, value in (shares | {GOVERNMENT: public}).items():
                moved += [(owner, capital, -value), (owner, OIL_FIELDS, value)] if value else []
    return sam_of(sam.payments() + moved, {**sam.roles, OIL_FIELDS: "capital"}) if moved else sam


def _require_balance(sam: Sam) -> None:
    cells = sam.cells
    gaps, sizes = cells.sum(axis=1) - cells.sum(axis=0), cells.abs().sum(axis=1) + cells.abs().sum(axis=0)
    out = [f"{name} by {figure(gaps[name])}" for name in cells.index if not abs(gaps[name]) <= 1e-11 * sizes[name]]
    if out:
        raise DataError(f"the matrix must be balanced first; receipts differ from payments in {named(out)}")


def _oriented(sam: Sam) -> Iterator[Payment]:
    """Each payment in the direction in which the model knows it. One that it does not know shows a wrong role."""
    strange = []
    for receiver, payer, value in sam.payments():
        to, by = sam.roles[receiver], sam.roles[payer]
        if receiver == payer:
            continue
        # A negative tax on a product is a subsidy, and no purchase by the government.
        two_way = to in PAYS[by] and by in PAYS[to] and {to, by} != {"government", "product"}
        if to in _REVERSED.get(by, ()) or (value < 0 and two_way):
            yield payer, receiver, -value
        elif (to in PAYS[by] and (value > 0 or to not in LABOUR)) or (to == "activity" and by in _BUY_DIRECT):
            yield receiver, payer, value
        else:
            strange.append((abs(value), f"{payer} ({by}) pays {figure(value)} to {receiver} ({to})"))
    if strange:
        largest = named([text for _, text in sorted(strange, reverse=True)], most=4)
        raise DataError(f"the model has no place for these payments, so an account may have the wrong role: {largest}")
