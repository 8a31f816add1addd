"""A helper process. It has the API's own routes, and answers one request at a time from its standard input."""

import asyncio
import json
import logging
import os
import signal
import sys
import time
from threading import Thread
from typing import IO, NoReturn

from fastapi import FastAPI
from starlette.types import Message

from service.api.app import add_routes
from service.api.context import Context
from service.api.helpers import CHUNK_BYTES, Head
from service.broker import Broker
from service.logs import start_logging
from service.quotas import Quotas
from service.settings import Settings
from service.store.database import Database

log = logging.getLogger(__name__)


async def main(api: int) -> None:
    signal.signal(signal.SIGTERM, signal.SIG_IGN)  # systemd sends it to every process, and the API has yet to drain
    Thread(target=_end_with_the_api, args=[api], daemon=True).start()
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # whatever a library prints must not get into an answer
    settings, app = Settings.load(), FastAPI(exception_handlers={MemoryError: _end})
    start_logging(settings)
    add_routes(app, Context(Database(settings), Broker(settings), Quotas.load()))
    for line in sys.stdin.buffer:
        await _answer(app, json.loads(line), sys.stdin.buffer, answers)


async def _answer(app: FastAPI, head: Head, requests: IO[bytes], answers: IO[bytes]) -> None:
    unread, reply, chunks = head["length"], Head(), list[bytes]()

    async def receive() -> Message:
        nonlocal unread
        chunk = requests.read(min(unread, CHUNK_BYTES))
        unread -= len(chunk)
        return {"type": "http.request", "body": chunk, "more_body": bool(chunk and unread)}

    async def send(message: Message) -> None:
        if message["type"] == "http.response.start":
            headers = {name.decode("latin-1"): value.decode("latin-1") for name, value in message["headers"]}
            reply.update(status=message["status"], headers=headers)
        chunks.append(message.get("body", b""))

    headers = [(name.encode("latin-1"), value.encode("latin-1")) for name, value in head["headers"]]
    scope = head | {"type": "http", "headers": headers, "query_string": head["query"].encode("latin-1")}
    try:
        await app(scope, receive, send)
    except Exception:  # it has been answered with a 500
        log.exception("A request to %s failed", head["path"])
    while (await receive())["more_body"]:
        pass
    answers.writelines([json.dumps(reply | {"length": sum(map(len, chunks))}).encode(), b"\n", *chunks])
    answers.flush()


def _end_with_the_api(api: int) -> None:
    while os.getppid() == api:
        time.sleep(1)
    _end()


def _end(*_: object) -> NoReturn:
    os._exit(1)


if __name__ == "__main__":
    asyncio.run(main(int(sys.argv[1])))
