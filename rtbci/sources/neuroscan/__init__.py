"""Neuroscan's two TCP protocols. Both only listen to a recorder, and never start or stop it."""
