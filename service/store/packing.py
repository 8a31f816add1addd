"""Arrays and reports as bytes, for SQL and Redis. Nothing is ever pickled.

The bytes are a checksum, a line of JSON with each array's name, type and shape, and then the arrays' memory.
"""

import json
import math
import zlib

import numpy as np
from numpy.lib.format import descr_to_dtype, dtype_to_descr
from pydantic import TypeAdapter

from linkwright.models.job import HistoryRow
from linkwright.search.engine.report import Report
from linkwright.search.method import Arrays

_HISTORY = TypeAdapter(list[HistoryRow])


class UnreadableError(ValueError):
    """The bytes are damaged, or in another release's format."""


def pack(arrays: Arrays) -> bytes:
    contents = json.dumps([(name, dtype_to_descr(array.dtype), array.shape) for name, array in arrays.items()])
    body = b"".join([contents.encode(), b"\n", *(array.tobytes() for array in arrays.values())])
    return zlib.crc32(body).to_bytes(4) + body


def unpack(data: bytes) -> Arrays:
    if len(data) <= 4 or zlib.crc32(data[4:]).to_bytes(4) != data[:4]:
        raise UnreadableError("the checksum does not match")
    arrays, offset = {}, data.index(b"\n", 4) + 1
    for name, kind, shape in json.loads(data[4:offset]):
        arrays[name] = np.frombuffer(data, descr_to_dtype(kind), math.prod(shape), offset).reshape(shape).copy()
        offset += arrays[name].nbytes
    return arrays


def pack_report(report: Report) -> bytes:
    figures = np.array([report.evaluations, report.seconds, report.cost])
    history = np.frombuffer(_HISTORY.dump_json(report.history), np.uint8)
    trials = np.frombuffer(json.dumps(report.trials).encode(), np.uint8)
    arrays = {"figures": figures, "finalists": report.finalists, "history": history, "trials": trials}
    return pack(arrays | {"earlier": np.array(report.earlier)})


def unpack_report(data: bytes) -> Report:
    arrays = unpack(data)
    evaluations, seconds, cost = arrays["figures"].tolist()
    history = _HISTORY.validate_json(arrays["history"].tobytes())
    trials = json.loads(arrays["trials"].tobytes()) if "trials" in arrays else {}
    return Report(int(evaluations), seconds, cost, arrays["finalists"], history, trials, int(arrays.get("earlier", 0)))
