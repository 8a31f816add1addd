"""The documents that cross the project's edges: requests, designs and jobs."""
