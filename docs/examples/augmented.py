"""The Specialized Augmented Code protocol, as `--protocol augmented` runs it."""

from jplt import Code, Coins, Demand


def query(demand: Demand, coins: Coins) -> Code:
    draw = coins.grs_code if demand.q >= demand.K else coins.mds_code
    return demand.code + draw(demand.messages, demand.K - demand.D)
