"""A service without processes, on real Redis and SQL, whose tasks a test takes in hand."""

import base64
import json

from sqlalchemy import func, select

from linkwright.models.request import Request
from service.broker import Broker
from service.epoch import Epoch
from service.quotas import Quotas
from service.store.database import Database
from service.submission import submit_job
from workers.tasks import Runner


class Bench:
    def __init__(self, settings):
        self.database, self.broker = Database(settings), Broker(settings)
        self.run = Runner(self.database, self.broker, settings.lease_s).run

    def submit(self, problem, **search):
        return submit_job(
            self.database, self.broker, Quotas(), Request.parse({"problem": problem, "search": {"seed": 0} | search})
        ).id

    def take_tasks(self, queue=None, most=1000):
        messages = self.broker.redis.rpop(queue or self.broker.queue, most) or []
        return [Epoch(*json.loads(base64.b64decode(json.loads(message)["body"]))[0]) for message in messages]

    def drain(self):
        while tasks := self.take_tasks():
            for task in tasks:
                self.run(task)

    def read(self, query, *arguments):
        with self.database.reading() as connection:
            return query(connection, *arguments)

    def count(self, table):
        return self.read(lambda connection: connection.scalar(select(func.count()).select_from(table)))

    def close(self):
        self.broker.close()
        self.database.engine.dispose()
