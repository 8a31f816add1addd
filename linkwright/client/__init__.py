"""The Python client of the HTTP API."""

from linkwright.client.routes import Client

__all__ = ["Client"]
