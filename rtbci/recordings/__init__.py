"""Reading and writing recordings, and giving their events a meaning."""
