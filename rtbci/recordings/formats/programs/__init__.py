"""The binary files of one recording or analysis program each."""
