"""The Celery application of a worker."""

import time
from functools import partial
from pathlib import Path
from typing import Any

from celery import Celery, bootsteps, signals
from celery.utils.log import get_multiprocessing_logger
from celery.worker.consumer import Consumer

from service.broker import RUN_EPOCH, Broker
from service.epoch import Epoch
from service.logs import start_logging
from service.settings import Settings
from service.store.database import Database
from workers.consumer import WaitingConsumer
from workers.fleet import Fleet
from workers.tasks import Runner
from workers.turns import Turns

HEARTBEAT_S = 2
TASKS_STEP = "celery.worker.consumer.tasks:Tasks"


class LeaveLostTasks(bootsteps.StartStopStep):  # type: ignore[misc]
    """The reconciler sends them again. Kombu would put them back, and without Redis dump them in a temporary file."""

    requires = (TASKS_STEP,)

    def start(self, consumer: Consumer) -> None:
        consumer.task_consumer.channel.do_restore = False


def create_app(settings: Settings, heartbeat: Path | None = None) -> Celery:
    database, broker = Database(settings, retries=True), Broker(settings)
    runner, app = Runner(database, broker, settings.lease_s), broker.celery
    turns, fleet = Turns(broker), Fleet(broker)
    # Leases, attempts and completion are in SQL. Late acknowledgement only keeps a busy process from holding a task.
    app.conf.update(
        task_acks_late=True,
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
        worker_cancel_long_running_tasks_on_connection_loss=False,
        worker_proc_alive_timeout=60,
        worker_consumer=partial(WaitingConsumer, broker=broker),
        broker_channel_error_retry=True,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
    )

    def run_epoch(job_id: str, number: int, island: int, campaign_id: str | None = None) -> None:
        began = time.perf_counter()
        fleet.report()
        runner.run(Epoch(job_id, number, island, campaign_id))
        if campaign_id is None:
            turns.pass_on(job_id, time.perf_counter() - began)

    def leave_the_parents_connections(**_: Any) -> None:
        database.engine.dispose(close=False)

    def log_our_way(**_: Any) -> None:
        start_logging(settings)
        get_multiprocessing_logger().propagate = True

    class Heartbeat(bootsteps.StartStopStep):  # type: ignore[misc]
        """Its timer runs in the loop that takes tasks, so it rests while that is stuck or has no Redis."""

        requires = (TASKS_STEP,)
        entry: Any = None

        def start(self, consumer: Consumer) -> None:
            if heartbeat:
                consumer.timer.call_after(0, heartbeat.touch)
                self.entry = consumer.timer.call_repeatedly(HEARTBEAT_S, heartbeat.touch)

        def stop(self, consumer: Consumer) -> None:
            if self.entry:
                self.entry.cancel()

    app.steps["consumer"].update([Heartbeat, LeaveLostTasks])
    app.task(name=RUN_EPOCH)(run_epoch)
    signals.worker_process_init.connect(leave_the_parents_connections, weak=False)
    signals.setup_logging.connect(log_our_way, weak=False)
    return app
