"""Past designs: queries, the search by shape, and keeping the archive."""
