"""Runs a job behind a progress bar."""

import secrets
from typing import Any

from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

from linkwright.client import Client
from linkwright.models.job import Job
from service.cli.terminal import err, tell


def follow(client: Client, request: dict[str, Any]) -> tuple[Job, bool]:
    """The job once it has ended, and whether that was by Ctrl-C."""
    columns = TextColumn("{task.description}"), BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
    key, job = secrets.token_hex(16), None
    try:
        job = client.submit(request, idempotency_key=key)
        with Progress(
            *columns, TextColumn("{task.fields[best]}"), console=err, transient=True, disable=not err.is_terminal
        ) as bar:
            task = bar.add_task("Queued", total=1, best="")
            updates = client.events(job.id)
            for job in updates:
                best = "" if job.progress.best is None else f"best {job.progress.best:.4g}"
                doing = "Queued" if job.state == "queued" else "Searching"
                bar.update(task, description=doing, completed=job.progress.fraction, best=best)
    except KeyboardInterrupt:
        tell("Cancelling.")
        # The key finds the job even if its submission was the call that got cut short.
        return client.cancel((job or client.submit(request, idempotency_key=key)).id), True
    return job, False
