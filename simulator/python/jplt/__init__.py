"""Write a protocol for `jplt verify --protocol mine.py`.

The file defines `query(demand, coins)`. It returns a `Code` or a tuple of them; or, if it looks at entries, a
matrix, `random_basis(G)` or a `Query`.
"""

from .codes import Code, Messages
from .coins import Coins
from .field import Field, Matrix
from .protocol import Demand, Query, random_basis

__all__ = ["Code", "Coins", "Demand", "Field", "Matrix", "Messages", "Query", "random_basis"]
