"""linkwright side by side with other libraries. `__main__` has the command."""
