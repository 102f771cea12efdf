"""Real servers on loopback, for the tests and the benchmarks."""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import suppress
from pathlib import Path

ROOT = Path(__file__).parent.parent.parent
# A proxy that the environment names must not stand between a test and its own server.
fetch = urllib.request.build_opener(urllib.request.ProxyHandler({})).open


def copy_checkout(target):
    """The checkout as it stands, less environments, caches and other dot files."""

    def unwanted(folder, names):
        environments = [name for name in names if Path(folder, name, "pyvenv.cfg").exists()]
        made = shutil.ignore_patterns(".*", "__pycache__", "dist", "node_modules", "wheels")
        return [*environments, *made(folder, names)]

    return shutil.copytree(ROOT, target, ignore=unwanted)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class Server:
    """A command that serves /healthz on a port. It can be stopped and started again."""

    def __init__(self, command, port, folder=ROOT, **settings):
        self.command, self.port, self.folder, self.settings = command, port, folder, settings
        self.url = f"http://127.0.0.1:{port}"

    def __enter__(self):
        self._log = tempfile.TemporaryFile("a+")
        try:
            self.start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        self.kill()
        self._log.close()

    def start(self):
        self.process = subprocess.Popen(
            self.command,
            cwd=self.folder,
            env=os.environ | self.settings,
            stdout=self._log,
            stderr=subprocess.STDOUT,
            start_new_session=True,
        )
        deadline = time.monotonic() + 120
        while self.process.poll() is None and time.monotonic() < deadline:
            with suppress(OSError), fetch(f"{self.url}/healthz", timeout=10) as reply:
                if reply.read() == b"OK":
                    return
            time.sleep(0.05)
        raise RuntimeError(f"The server did not start:\n{self.log()}")

    def kill(self):
        """As a power cut would: the server and its workers at once."""
        if self.process.poll() is None:
            os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()

    def workers(self):
        pid = self.process.pid
        return list(map(int, Path(f"/proc/{pid}/task/{pid}/children").read_text().split()))

    def log(self):
        self._log.seek(0)
        return self._log.read()


def instructions(word):
    """What follows each use of an instruction in the Dockerfile."""
    dockerfile = (ROOT / "Dockerfile").read_text().replace("\\\n", " ")
    return re.findall(rf"^{word} (.*)", dockerfile, re.MULTILINE)


def image_settings():
    """The name and value of each setting of the image, in order."""
    return re.findall(r"(\w+)=(\S+)", " ".join(instructions("ENV")))


def as_in_the_image(**settings):
    """The Dockerfile's command and settings, serving the checkout on loopback."""
    (command,), image = instructions("CMD"), dict(image_settings())
    port = free_port()
    outside = {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "TMPDIR": tempfile.gettempdir(),
        "GUNICORN_CMD_ARGS": f"--bind 127.0.0.1:{port}",
    }
    return Server(["sh", "-c", command], port, **image | outside | settings)


def channel_call(channel, **request):
    """What the page posts to ask on a channel."""
    return {
        "output": f"{channel}-reply.data",
        "outputs": {"id": f"{channel}-reply", "property": "data"},
        "inputs": [{"id": f"{channel}-request", "property": "data", "value": request}],
    }
