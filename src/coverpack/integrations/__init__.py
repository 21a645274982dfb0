"""coverpack as a solver for PuLP, Pyomo and CVXPY. Only its own module imports each host."""
