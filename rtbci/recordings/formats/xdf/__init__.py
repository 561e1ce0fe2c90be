"""XDF, the file format of LSL."""
