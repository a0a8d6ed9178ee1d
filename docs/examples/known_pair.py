"""For D = 1 and one known message: the wanted and the known one are mixed, and so are the others, in pairs."""

from jplt import Code, Coins, Demand


def query(demand: Demand, coins: Coins) -> Code:
    code = coins.mds_code(demand.inside | demand.known, 1)
    rest = demand.outside - demand.known
    while len(rest) > 0:
        pair = coins.subset(rest, min(2, len(rest)))
        code, rest = code + coins.mds_code(pair, 1), rest - pair
    return code
