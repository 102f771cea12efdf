"""The nginx site of docs/deployment.md, on loopback: HTTPS, a prefix, a password, two replicas."""

import os
import re
import shutil
import subprocess

import pytest
from playwright.sync_api import expect

from tests.browser.designer import Designer
from tests.browser.tour import Tour
from tests.deployment.servers import ROOT, Server, as_in_the_image, free_port

PASSWORD = "maji: ñ 密码"
SETTINGS = {
    "POOL_DESIGNER_PASSWORD": PASSWORD,
    "POOL_DESIGNER_URL_PREFIX": "/pool/",
    "WEB_CONCURRENCY": "1",
}
NGINX = shutil.which("nginx")
pytestmark = pytest.mark.skipif(not NGINX and not os.environ.get("CI"), reason="needs nginx")


def nginx_for(replicas, port, plain_port, folder):
    """Chromium is unsteady with a self-signed certificate, so it gets a plain port as well."""
    docs = (ROOT / "docs/deployment.md").read_text(encoding="utf-8")
    site = re.search(r"```nginx\n(.*?)```", docs, re.DOTALL)[1]
    servers = "".join(f"server 127.0.0.1:{replica.port};" for replica in replicas)
    site = site.replace("server 127.0.0.1:8050;", servers)
    listen = f"listen 127.0.0.1:{plain_port}; listen 127.0.0.1:{port}"
    site = site.replace("listen 443", listen).replace("/etc/ssl", str(folder))
    certificate = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost"
    files = "-keyout example.org.key -out example.org.crt"
    subprocess.run(f"{certificate} {files}".split(), cwd=folder, check=True, capture_output=True)
    kinds = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
    ready = free_port()
    (folder / "nginx.conf").write_text(
        "daemon off; master_process off; pid nginx.pid; events {} http { access_log off;"
        + "".join(f"{kind}_temp_path {kind};" for kind in kinds)
        + f"server {{ listen 127.0.0.1:{ready}; return 200 OK; }} {site} }}"
    )
    return Server([NGINX, "-p", folder, "-c", "nginx.conf", "-e", "stderr"], ready)


def test_the_dashboard_works_behind_nginx_and_outlives_a_replica(browser, tmp_path):
    port, plain_port = free_port(), free_port()
    secure, url = f"https://127.0.0.1:{port}/pool", f"http://127.0.0.1:{plain_port}/pool"
    login = {"username": "amina", "password": PASSWORD}
    with (
        as_in_the_image(**SETTINGS) as first,
        as_in_the_image(**SETTINGS) as second,
        nginx_for([first, second], port, plain_port, tmp_path),
        browser.new_context(ignore_https_errors=True) as stranger,
        browser.new_context(ignore_https_errors=True, http_credentials=login) as context,
    ):
        assert stranger.request.get(f"{secure}/").status == 401
        assert stranger.request.get(f"{secure}/healthz").text() == "OK"

        designer = Designer(context.new_page(), url).open("?example=capacity-one")
        expect(designer.red_cells).to_have_count(2)
        assert all("/_dash-component-suites/" in replica.log() for replica in (first, second))
        first.kill()
        designer.type(0, 1, "1/20")
        assert designer.scenario["rules"][0]["matrix"][0][1] == 0.05
        tour = Tour(designer)
        for link in designer.page.get_by_role("navigation", name="Tabs").get_by_role("link").all():
            link.click()
            tour.settle()
        assert designer.page.url.startswith(f"{url}/")
        assert designer.problems == []

        # Past nginx's default of 1 MB, it is the dashboard that answers.
        large = context.request.post(
            f"{secure}/_dash-update-component", data={"a": "x" * 3_000_000}
        )
        assert "cannot read this request" in large.text()
