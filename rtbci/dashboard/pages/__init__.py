"""The five steps of a session, a page each."""
