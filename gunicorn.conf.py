"""gunicorn reads this by itself, in the checkout as in the image."""

import socket
import struct

preload_app = True
# Most only wait for a slow link: callbacks/http/turns.py lets a few compute at once.
threads = 48
keepalive = 30
# Docker kills 10 s after SIGTERM.
graceful_timeout = 8
# It needs a folder to write in, and replicas on one machine would share it.
control_socket_disable = True
accesslog = "-"
access_log_format = "%(t)s %(m)s %(U)s %(s)s %(M)s ms"
SILENT_SECONDS = 120


def when_ready(server):
    """A client that falls silent in mid-request must not keep its thread and memory for ever."""
    for listener in server.LISTENERS:
        for option in (socket.SO_RCVTIMEO, socket.SO_SNDTIMEO):
            listener.setsockopt(socket.SOL_SOCKET, option, struct.pack("ll", SILENT_SECONDS, 0))


def pre_request(worker, request):
    """A crowded worker keeps no connection, so that the client's next one may reach a free one."""
    from callbacks.http.turns import is_crowded

    if is_crowded():
        request.force_close()
