"""What every reader needs: decoded text, units, options, and the trace that it produces."""
