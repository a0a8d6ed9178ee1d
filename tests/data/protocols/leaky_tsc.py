"""The steps of `tsc` with the servers in a random order, and a second chance for the key of zeros."""
import itertools

from jplt import Queries


def query(demand, coins):
    N, P = demand.servers, demand.servers - 1
    keys = list(itertools.product(range(N), repeat=demand.K - 1))
    key = dict(zip(demand.others, coins.pick(keys[:1] + keys)))
    each = []
    for total in coins.shuffle(N):
        key[demand.support[0]] = (total - sum(key[k] for k in demand.others)) % N
        columns = {k * P + digit - 1 for k, digit in key.items() if digit}
        each.append([[int(j in columns) for j in range(demand.K * P)]] if columns else [])
    return Queries(each, parts=P)
