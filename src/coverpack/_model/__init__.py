"""What a problem is and what an answer is. Nothing here solves, reads or reports."""
