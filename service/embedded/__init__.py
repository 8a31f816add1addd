"""The whole service, started by one command."""
