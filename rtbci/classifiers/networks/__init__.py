"""Networks that torch trains. A trained one runs on numpy, so that a live session need not load torch."""
