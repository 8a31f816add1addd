"""Places a chain, and passes loads back through it to differentiate its pose."""
