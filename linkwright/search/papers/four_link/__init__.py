"""The four-link rows that the papers' formulations write, and the constraints on them."""
