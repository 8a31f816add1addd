"""Past designs: queries, the search, kept designs, and exports."""
