"""Which column is what.

`vocabulary` has the usual names, `wording` reads longer headers, and `headers` weighs both against a column's
`contents`. `roles` hands out the roles, `computed` adds the user's own columns, and `report` tells of it.
"""
