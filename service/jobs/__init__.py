"""The life cycle of a job. Every change to a job locks its row first, and tasks are sent after the commit."""
