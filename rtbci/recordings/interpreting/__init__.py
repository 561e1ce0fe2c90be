"""What the contents of a file mean, whatever its format: channels, time and events."""
