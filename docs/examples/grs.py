"""The Specialized GRS Code protocol, as `--protocol grs` runs it."""

from jplt import Coins, Demand, Field, Query


def dual_multipliers(field: Field, multipliers: list[int], points: list[int]) -> list[int]:
    return [field.inv(field.mul(v, field.product(field.sub(w, other) for other in points if other != w)))
            for v, w in zip(multipliers, points)]


def query(demand: Demand, coins: Coins) -> Query:
    field, K, D, L = demand.field, demand.K, demand.D, demand.L
    if demand.q < K:
        coins.abort()
    points, multipliers = coins.distinct(demand.q, D), coins.nonzero(field, D)
    if field.row_space(field.grs(multipliers, points, L)) != field.row_space(demand.V):
        coins.reject()
    parity = dual_multipliers(field, multipliers, points) + coins.nonzero(field, K - D)
    points += coins.distinct(demand.q, K - D, taken=points)
    G = field.grs(dual_multipliers(field, parity, points), points, K - D + L)
    return Query(demand.spread(G, demand.support + demand.others))
