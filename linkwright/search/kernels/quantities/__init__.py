"""A file for each quantity that a row of a goal can name."""
