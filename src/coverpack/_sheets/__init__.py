"""Bid sheets, packing lists and assignment sheets: one row a bid.

In order: `finding` picks the tables, `roles` the columns and `rows` the rows. `bids` reads their names and
numbers, and `assemble` builds the problem with `amounts` and `windows`.
"""
