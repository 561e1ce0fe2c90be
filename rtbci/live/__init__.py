"""The live loop alone: a session, its threads, and its recorder."""
