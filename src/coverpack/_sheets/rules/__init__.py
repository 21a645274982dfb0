"""What a buyer asks for beyond the bids: terms in columns, rules in words, and rebates.

`syntax` parses a rule and `sources` finds where rules are written. `scopes` says what a header covers, and
`limits` makes `Limit`s of both. `rebates` reads a table of rebates, and `terms` the columns of the bids.
"""
