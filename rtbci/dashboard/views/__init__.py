"""The drawn parts of the dashboard. Each reads the scene, and changes nothing."""
