"""The Specialized MDS Code protocol."""

from jplt import Code, Coins, Demand


def query(demand: Demand, coins: Coins) -> Code:
    return coins.extend_mds(demand.code.dual(), demand.outside).dual()
