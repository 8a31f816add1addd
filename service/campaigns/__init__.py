"""Parameter studies: many ordinary jobs, fed to the queue a few at a time, and their statistics."""
