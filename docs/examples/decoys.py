"""For D that divides K: the demand among decoys. Under Model I it hides each index, but not the support."""

from jplt import Code, Coins, Demand


def query(demand: Demand, coins: Coins) -> Code:
    sent, rest = demand.code, demand.outside
    while len(rest) > 0:
        decoy = coins.subset(rest, demand.D)
        sent, rest = sent + coins.mds_code(decoy, demand.L), rest - decoy
    return sent
