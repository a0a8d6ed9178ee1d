"""Hide the demand among K - D random rows. It looks private, and it leaks."""

from jplt import Coins, Demand, Query, random_basis


def query(demand: Demand, coins: Coins) -> Query:
    padding = [[coins.pick(demand.q) for _ in range(demand.K)] for _ in range(demand.K - demand.D)]
    G = demand.U + padding
    if demand.field.rank(G) < len(G):
        coins.reject()
    return random_basis(G)
