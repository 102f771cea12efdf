"""gunicorn reads this by itself, in the checkout as in the image."""

preload_app = True
# With threads, a slow link or a long request holds no whole worker.
threads = 4
keepalive = 30
# Docker kills 10 s after SIGTERM.
graceful_timeout = 8
# It needs a folder to write in, and replicas on one machine would share it.
control_socket_disable = True
accesslog = "-"
access_log_format = "%(t)s %(m)s %(U)s %(s)s %(M)s ms"
