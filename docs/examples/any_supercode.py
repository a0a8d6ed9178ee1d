"""Hides the demand in any code of the least dimension that the converse allows. It leaks."""

from jplt import Code, Coins, Demand


def query(demand: Demand, coins: Coins) -> Code:
    return coins.supercode(demand.code.pad(demand.messages), demand.K - demand.D + demand.L)
