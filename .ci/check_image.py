"""Runs a built image as a container engine would, read-only, and checks what it promises.

Started by build-image, in mount and network namespaces of its own.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

from tests.browser.designer import Designer, launch
from tests.browser.tour import Tour

PORT = "8123"
PASSWORD = "maji ni uhai: ñ€"


def check(promise, kept):
    print(f"{'ok    ' if kept else 'FAILED'} {promise}", flush=True)
    if not kept:
        sys.exit(1)


def mount_read_only(root):
    for command in [
        ["ip", "link", "set", "lo", "up"],
        ["mount", "--bind", root, root],
        ["mount", "-o", "remount,bind,ro", root],
        ["mount", "-t", "proc", "proc", root / "proc"],
        ["mount", "--rbind", "/dev", root / "dev"],
        ["mount", "-t", "tmpfs", "-o", "size=64m", "shm", root / "dev/shm"],
    ]:
        subprocess.run(command, check=True)


def inside(root, config, command):
    """The command as the image's user, in its folder, with its environment and no other."""
    settings = [f"PORT={PORT}", f"POOL_DESIGNER_PASSWORD={PASSWORD}"]
    chroot = ["chroot", f"--userspec={config['User']}", root]
    return [*chroot, "env", "-i", "-C", config["WorkingDir"], *config["Env"], *settings, *command]


def succeeds(command):
    return subprocess.run(command, stderr=subprocess.DEVNULL).returncode == 0


def tour_the_page():
    """The console's errors, after red cells, curves, every tab, and a workbook out and back in."""
    with sync_playwright() as playwright:
        login = {"username": "any", "password": PASSWORD}
        page = launch(playwright).new_page(http_credentials=login)
        designer = Designer(page, f"http://127.0.0.1:{PORT}").open("?example=capacity-one")
        expect(designer.red_cells).to_have_count(2, timeout=30_000)
        page.locator("#charts .js-line").first.wait_for(state="attached")
        for _ in Tour(designer).stops():
            expect(page.locator("#notices .bad")).to_have_count(0)
        expect(designer.open("?lang=fr").page.locator("#open")).to_have_text("Ouvrir")
        return designer.problems


def main(root, description):
    image = json.loads(description.read_text())["Docker"]
    config = image["config"]
    check("no package setting is in the image", "PIP_" not in json.dumps(image))
    mount_read_only(root)
    check("the root is read-only", not succeeds(inside(root, config, ["touch", "/tmp/file"])))
    health_check = inside(root, config, config["Healthcheck"]["Test"][1:])
    check("the health check fails while nothing serves", not succeeds(health_check))
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        server = subprocess.Popen(inside(root, config, config["Cmd"]), stdout=output, stderr=errors)
        try:
            deadline = time.monotonic() + 90
            while not succeeds(health_check) and time.monotonic() < deadline:
                time.sleep(0.5)
            check("the health check passes, without the password", succeeds(health_check))
            process = Path(f"/proc/{server.pid}")
            check("the server is not root", "\nUid:\t0\t" not in (process / "status").read_text())
            # With --preload this process has imported NumPy, which would have started its threads.
            check("NumPy starts no threads", len(list((process / "task").iterdir())) == 1)
            faults = tour_the_page()
            check(f"every tab works in a browser {faults or ''}", not faults)
            server.terminate()
            check("SIGTERM stops it cleanly within 10 s", server.wait(10) == 0)
        finally:
            server.terminate()
            output.seek(0)
            log = output.read()
            print("The end of its log:", *log.splitlines()[-8:], sep="\n    ")
        check("the log is on standard output", "GET /healthz 200" in log and not errors.tell())
        check("the log has no error", "Traceback" not in log and "[ERROR]" not in log)
    size = subprocess.check_output(["du", "-smx", root], text=True).split()[0]
    print(f"The image unpacks to {size} MB.")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
