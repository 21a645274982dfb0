"""The algorithms of Grobben, Moura and Yaman, corrected, each with its guarantee.

They cover problems without negative values or award rules that are covering (costs and demands) or
packing (profits and capacities). `coverpack.solve` runs them as the methods "ptas", "fptas", "dp" and
"uniform"; this package adds their unpruned forms and the steps that they are built from. The first three
also take `max_count`.
"""

from coverpack.approximation._fptas import fptas
from coverpack.approximation._knapsack import knapsack_fptas, knapsack_ptas
from coverpack.approximation._ptas import ptas
from coverpack.approximation._subproblem import Subproblem, subproblems
from coverpack.approximation._zero import zero_optimum

__all__ = [
    "Subproblem",
    "fptas",
    "knapsack_fptas",
    "knapsack_ptas",
    "ptas",
    "subproblems",
    "zero_optimum",
]
