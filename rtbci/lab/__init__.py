"""An operator's day: cued runs, practice, jobs, and the engine behind the window."""
