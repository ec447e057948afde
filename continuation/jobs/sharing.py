"""The result of a job, which refers to the sender's own copy of something that was sent."""

import io
import pickle
from typing import Any


def dumps(result: Any, shared: Any) -> bytes:
    class Writer(pickle.Pickler):
        def persistent_id(self, item: Any) -> int | None:
            return 0 if item is shared else None

    stream = io.BytesIO()
    Writer(stream).dump(result)
    return stream.getvalue()


def loads(data: bytes, shared: Any) -> Any:
    class Reader(pickle.Unpickler):
        def persistent_load(self, _: Any) -> Any:
            return shared

    return Reader(io.BytesIO(data)).load()
