"""Closed loops with no thread or clock: the course, and who drives it."""
