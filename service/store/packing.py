"""Arrays and reports as bytes, for SQL and Redis. Nothing is ever pickled."""

import io

import numpy as np
from pydantic import TypeAdapter

from linkwright.models.job import HistoryRow
from linkwright.search.epoch import Report
from linkwright.search.methods.base import Arrays

_HISTORY = TypeAdapter(list[HistoryRow])


def pack(arrays: Arrays) -> bytes:
    buffer = io.BytesIO()
    np.savez(buffer, allow_pickle=False, **arrays)
    return buffer.getvalue()


def unpack(data: bytes) -> Arrays:
    with np.load(io.BytesIO(data), allow_pickle=False) as archive:
        return dict(archive)


def pack_report(report: Report) -> bytes:
    figures = np.array([report.evaluations, report.seconds, report.cost])
    history = np.frombuffer(_HISTORY.dump_json(report.history), np.uint8)
    return pack({"figures": figures, "finalists": report.finalists, "history": history})


def unpack_report(data: bytes) -> Report:
    arrays = unpack(data)
    evaluations, seconds, cost = arrays["figures"].tolist()
    history = _HISTORY.validate_json(arrays["history"].tobytes())
    return Report(int(evaluations), seconds, cost, arrays["finalists"], history)
