"""EDF and its descendants BDF and GDF."""
