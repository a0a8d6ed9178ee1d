"""Hide the demand among the rows of a random MDS matrix."""

from jplt import Coins, Demand, Query, random_basis


def query(demand: Demand, coins: Coins) -> Query:
    padding = [[coins.pick(demand.q) for _ in range(demand.K)] for _ in range(demand.K - demand.D)]
    if not demand.field.is_mds(padding):
        coins.reject()
    return random_basis(demand.U + padding)
