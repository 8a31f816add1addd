"""The log of a running service: a line for each event, with fields such as the job's id apart from the message."""

import logging
import sys

from pythonjsonlogger.core import RESERVED_ATTRS
from pythonjsonlogger.json import JsonFormatter

from service.settings import Settings


class _Fields(logging.Filter):
    """Drops the fields that have no value, and the libraries' own."""

    def filter(self, record: logging.LogRecord) -> bool:
        ours = record.name.startswith(("service", "workers"))
        for name in vars(record).keys() - RESERVED_ATTRS:
            if not ours or vars(record)[name] is None:
                delattr(record, name)
        return True


class _TextFormatter(logging.Formatter):
    def formatMessage(self, record: logging.LogRecord) -> str:
        fields = (f"{name}={value!r}" for name, value in vars(record).items() if name not in RESERVED_ATTRS)
        return " ".join([super().formatMessage(record), *fields])


def start_logging(settings: Settings) -> None:
    handler = logging.StreamHandler()
    handler.addFilter(_Fields())
    if (settings.log_format or ("text" if sys.stderr.isatty() else "json")) == "text":
        handler.setFormatter(_TextFormatter("%(asctime)s %(levelname)s %(message)s"))
    else:
        names = {"levelname": "level", "name": "logger", "exc_info": "traceback"}
        handler.setFormatter(
            JsonFormatter(["levelname", "message", "name", "process"], rename_fields=names, timestamp=True)
        )
    level = logging.getLevelNamesMapping()[settings.log_level.upper()]
    logging.basicConfig(level=max(level, logging.WARNING), handlers=[handler], force=True)
    logging.captureWarnings(True)
    for package in ("service", "workers"):
        logging.getLogger(package).setLevel(level)
