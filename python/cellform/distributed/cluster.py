"""Clusters on this machine."""

from __future__ import annotations

import atexit

from dask.system import CPU_COUNT
from distributed import Client, default_client

_LOOPBACK = "127.0.0.1"


def local_client(processes: int | None = None) -> Client:
    """Starts a cluster that listens on loopback alone and has no dashboard. Closing the client ends it.

    It has so many worker processes of one thread, which a script must start under `if __name__ == "__main__"`.
    With None it has a thread for each core in this process. That is as fast, since the work releases the GIL.
    """
    return Client(
        n_workers=processes or 1,
        threads_per_worker=1 if processes else CPU_COUNT,
        processes=bool(processes),
        protocol="tcp://",
        host=_LOOPBACK,
        dashboard_address=None,
        # Even with no dashboard, the scheduler would serve its health on a fixed port.
        scheduler_kwargs={"dashboard_address": f"{_LOOPBACK}:0"},
    )


def current_client() -> Client:
    """Dask's default client, or else a local one that lasts until the process ends."""
    try:
        client: Client = default_client()
    except ValueError:
        client = local_client()
        atexit.register(client.close)
    return client
