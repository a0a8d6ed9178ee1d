"""The Specialized Augmented Code protocol, for q >= K."""

from jplt import Code, Coins, Demand


def query(demand: Demand, coins: Coins) -> Code:
    return demand.code + coins.grs_code(demand.messages, demand.K - demand.D)
