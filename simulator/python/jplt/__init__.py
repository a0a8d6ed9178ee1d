"""Write a protocol for `jplt verify --protocol mine.py`.

The file defines `query(demand, coins)`, and returns a matrix, or `random_basis(G)`, or a `Query`.
"""

from .coins import Coins
from .field import Field, Matrix
from .protocol import Demand, Query, random_basis

__all__ = ["Coins", "Demand", "Field", "Matrix", "Query", "random_basis"]
