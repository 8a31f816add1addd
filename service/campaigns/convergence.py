"""How soon runs converged, from their histories."""

from collections.abc import Sequence

from sqlalchemy import Connection, func, select

from service.store.tables import history, jobs

TOLERANCE = 0.01  # a run has converged once its best metric is within this share of its final one


def generations_of(connection: Connection, job_ids: Sequence[str]) -> dict[str, tuple[int, int]]:
    """For each job that found a design, the first recorded generation at which it had converged, and its last."""
    best, last = func.min(history.c.best).label("best"), func.max(history.c.generation).label("last")
    finals = select(jobs.c.id, history.c.job, best, last).join_from(history, jobs).where(jobs.c.id.in_(job_ids))
    final = finals.group_by(jobs.c.id, history.c.job).subquery()
    query = (
        select(final.c.id, func.min(history.c.generation), final.c.last)
        .join_from(final, history, history.c.job == final.c.job)
        .where(history.c.best <= (1 + TOLERANCE) * final.c.best)
        .group_by(final.c.id, final.c.last)
    )
    return {job_id: (converged, total) for job_id, converged, total in connection.execute(query)}
