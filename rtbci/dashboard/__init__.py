"""The operator's window. Qt lives only here."""
