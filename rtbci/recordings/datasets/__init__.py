"""The public data sets whose files need more than a description to be read."""
