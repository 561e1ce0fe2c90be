"""Recipes, the decoder and the model file."""
