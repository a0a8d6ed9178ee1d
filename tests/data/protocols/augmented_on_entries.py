"""The Specialized Augmented Code protocol, as `--protocol augmented` runs it."""

from jplt import Coins, Demand, Query, random_basis


def query(demand: Demand, coins: Coins) -> Query:
    field, K, rows = demand.field, demand.K, demand.K - demand.D
    if rows == 0:
        M = []
    elif demand.q >= K:
        M = field.grs(coins.nonzero(field, K), coins.distinct(demand.q, K), rows)
    else:
        left = field.identity(rows)
        M = [a + b for a, b in zip(left, coins.mds_columns(field, left, demand.D))]
    return random_basis(demand.U + M, T=field.identity(demand.L + rows)[:demand.L])
