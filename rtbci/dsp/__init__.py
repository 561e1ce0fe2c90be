"""Causal signal processing: filters, windows, resampling and signal quality."""
