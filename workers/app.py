"""The Celery application of a worker."""

from typing import Any

from celery import Celery, signals

from service.broker import RUN_EPOCH, Broker, Epoch
from service.settings import Settings
from service.store.database import Database
from workers.tasks import Runner


def create_app(settings: Settings) -> Celery:
    database, broker = Database(settings), Broker(settings)
    runner, app = Runner(database, broker, settings.lease_s), broker.celery
    # Leases, attempts and completion are in SQL. Late acknowledgement only keeps a busy process from holding a task.
    app.conf.update(
        task_acks_late=True,
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
        worker_cancel_long_running_tasks_on_connection_loss=False,
        worker_proc_alive_timeout=60,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
    )

    def run_epoch(job_id: str, number: int, island: int, campaign_id: str | None = None) -> None:
        runner.run(Epoch(job_id, number, island, campaign_id))

    def leave_the_parents_connections(**_: Any) -> None:
        database.engine.dispose(close=False)

    app.task(name=RUN_EPOCH)(run_epoch)
    signals.worker_process_init.connect(leave_the_parents_connections, weak=False)
    return app
