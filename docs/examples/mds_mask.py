"""Adds a uniform MDS code to the demand."""

from jplt import Code, Coins, Demand


def query(demand: Demand, coins: Coins) -> Code:
    return demand.code + coins.mds_code(demand.messages, demand.K - demand.D)
