"""Open the port, and serve until the process is stopped."""

import socket

import uvicorn
from starlette.types import ASGIApp

from planner.jobs.checkout.server.guards import is_loopback
from planner.model.errors import InputError


def refuse_open_host(host: str, token: str | None) -> None:
    if not (token or is_loopback(host)):
        raise InputError(
            f"--host {host} can be reached from other machines. Put a long random secret in the "
            "environment variable PLANNER_TOKEN, or leave out --host."
        )


def listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family, backlog=1024)
    except OSError as error:
        raise InputError(
            f"Cannot listen on {host}:{port}: {error.strerror}. Give another --port or --host."
        ) from None
    # Connections inherit this. Without it, each answer on a kept one waits 40 ms.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def serve_forever(app: ASGIApp, listener: socket.socket, patience: int = 10) -> None:
    """Once stopped, requests that are under way get `patience` seconds to finish."""
    config = uvicorn.Config(app, log_level="warning", timeout_graceful_shutdown=patience, ws="none")
    uvicorn.Server(config).run([listener])
