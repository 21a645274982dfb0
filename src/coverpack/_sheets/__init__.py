"""From tables to problems, and awards back from tables.

In order, as `reading` runs them: `finding` picks the tables, `layouts` brings the bids to one row each,
`columns` gives the roles and `rows` the rows of data. `bids` reads their names and numbers, and `assemble`
builds the problem with `amounts`, `windows` and `rules`.
"""
