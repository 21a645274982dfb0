"""Grids, the call into the core, and the final check."""
