"""A sparse linear model: MPS and LP files, recognition of the problem in one, and HiGHS."""
