"""Sheets that do not have one row a bid, and sheets that hold more than one table.

`sections` takes a sheet's tables apart. `blocks` and `grid` each recognise a layout and describe it as a
`wide` table, which `stacking` rearranges to one row a bid. `arrange` chooses among them.
"""
