"""The Celery workers that run island epochs. Their Python names are not public."""
