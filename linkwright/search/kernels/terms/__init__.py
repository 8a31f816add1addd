"""What the quantities share: writing a term with its derivatives, and finding a peak over the motion."""
