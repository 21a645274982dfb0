"""Tables from text files, workbooks and data frames, and the numbers in them. Nothing here knows of bids."""
