"""Bytes in and out: sources, encodings, size limits, errors that name a place, and whole-file writes."""
