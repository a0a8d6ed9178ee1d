"""Two shares of U, with no pad on the last eight messages."""
from jplt import Queries


def query(demand, coins):
    first, second = [0] * demand.K, list(demand.U[0])
    for j, pad in enumerate(coins.pads(demand.field, max(demand.K - 8, 0))):
        first[j], second[j] = pad, demand.field.sub(second[j], pad)
    return Queries([[first], [second]])
