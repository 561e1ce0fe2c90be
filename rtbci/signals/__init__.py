"""The shared vocabulary: errors, channels, streams, recordings, commands and settings."""
