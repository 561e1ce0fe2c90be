"""Fitting a recipe to a person, and measuring how well the result works."""
