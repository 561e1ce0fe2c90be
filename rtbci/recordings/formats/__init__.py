"""Readers of file formats, by family. Each gives `Contents`, and has a line in `detection`."""
