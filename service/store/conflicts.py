"""The error for a call that the stored data forbids."""

from linkwright.errors import InputError


class ConflictError(InputError):
    """A call that is at odds with what is stored, such as deleting a job that is still running."""
