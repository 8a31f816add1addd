"""Breeds starts, polishes them, and keeps the best in pools."""
