"""The SQL store, the life cycle of a job, the HTTP API and the command line. Its Python names are not public."""
