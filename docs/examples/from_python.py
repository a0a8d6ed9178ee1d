"""Verify a function from Python, and look into its leak."""

import jplt


def query(demand: jplt.Demand, coins: jplt.Coins) -> jplt.Code:
    return coins.extend_mds(demand.code.dual(), demand.outside).dual()


table = jplt.verify(query, model="I", K=range(3, 6), D=2, L=1, q=[5, 7])
assert table.holds
print(table.to_markdown())

leak = jplt.verify(query, model="I", K=7, D=6, L=3, q=11)[0]
print(leak.max_posterior)  # 77/339, a Fraction
print(jplt.posterior(query, leak))
