"""The password, the URL prefix, the headers and caching, on the real app."""

import base64
import gzip
import hashlib
import io
import re
import socket

import pytest
from click.testing import CliRunner

from app import create_app, main
from callbacks.http.index import libraries

PASSWORD = "pa:ss wörd é"


def client_with(**settings):
    with pytest.MonkeyPatch.context() as patch:
        for name, value in settings.items():
            patch.setenv(f"POOL_DESIGNER_{name}", value)
        return create_app().server.test_client()


@pytest.fixture(scope="module")
def client():
    return client_with()


@pytest.fixture(scope="module")
def locked():
    return client_with(PASSWORD=PASSWORD)


def basic(credentials, encoding="utf-8"):
    return {"Authorization": f"Basic {base64.b64encode(credentials.encode(encoding)).decode()}"}


def files_of(index):
    return re.findall(r'(?:src|href)="([^"]+)"', index.text)


def test_every_route_but_the_health_check_needs_the_password(locked):
    rules = list(locked.application.url_map.iter_rules())
    open_to_all = {
        rule.rule
        for rule in rules
        for method in rule.methods
        if locked.open(re.sub("<.*?>", "style.css", rule.rule), method=method).status_code != 401
    }
    assert open_to_all == {"/healthz"}
    assert locked.get("/healthz").text == "OK"
    assert locked.get("/").headers["WWW-Authenticate"].startswith("Basic ")


@pytest.mark.parametrize(
    "headers",
    [
        basic(f"amina:{PASSWORD}"),
        basic(f":{PASSWORD}"),
        basic(f"zoë:{PASSWORD}", "latin-1"),
        basic("amina:pa:ss wo\u0308rd e\u0301"),
    ],
)
def test_the_password_opens_with_any_user_name_and_however_it_is_encoded(locked, headers):
    assert locked.get("/", headers=headers).status_code == 200


@pytest.mark.parametrize(
    "headers",
    [
        basic("amina:"),
        basic(PASSWORD),
        basic(f"amina:{PASSWORD} "),
        basic(f"amina:{PASSWORD[:-1]}"),
        basic("amina:密码"),
        {"Authorization": "Basic é="},
        {"Authorization": "Basic"},
        {"Authorization": basic(f"a:{PASSWORD}")["Authorization"].replace("Basic", "Bearer")},
    ],
)
def test_anything_else_is_asked_again(locked, headers):
    assert locked.get("/", headers=headers).status_code == 401


def test_a_refused_upload_is_read_to_its_end_so_that_a_proxy_sees_the_refusal(locked):
    upload = io.BytesIO(bytes(3_000_000))
    assert locked.post("/_dash-update-component", input_stream=upload).status_code == 401
    assert upload.tell() == 3_000_000


@pytest.mark.parametrize("setting", ["tools/pool", "/tools/pool", "/tools/pool/"])
def test_everything_lives_under_the_prefix(setting):
    client = client_with(URL_PREFIX=setting)
    files = files_of(client.get("/tools/pool/"))
    assert {(url[:12], client.head(url).status_code) for url in files} == {("/tools/pool/", 200)}
    assert client.get("/tools/pool?example=village").location == "/tools/pool/?example=village"
    assert client.get("/healthz").text == client.get("/tools/pool/healthz").text == "OK"


def test_a_prefix_that_is_no_path_stops_the_start():
    with pytest.raises(SystemExit, match="POOL_DESIGNER_URL_PREFIX"):
        client_with(URL_PREFIX="https://example.org/pool")


def test_the_policy_allows_the_pages_own_scripts_and_no_other(client):
    index = client.get("/")
    inline = re.findall(
        r"<script(?![^>]*(?:src=|/json))[^>]*>(.*?)</script>", index.text, re.DOTALL
    )
    scripts = [*map(str.encode, inline), *(library.code for library in libraries())]
    hashes = {base64.b64encode(hashlib.sha256(code).digest()).decode() for code in scripts}
    allowed = re.search("script-src (.*?);", index.headers["Content-Security-Policy"])[1]
    assert set(allowed.split()) == {"'self'"} | {f"'sha256-{digest}'" for digest in hashes}


def test_refusals_have_the_usual_headers_too(client, locked):
    for reply in [client.get("/"), client.get("/nowhere"), locked.get("/")]:
        assert reply.headers["X-Content-Type-Options"] == "nosniff"
        assert reply.headers["Referrer-Policy"] == "no-referrer"


def test_the_page_is_fresh_and_its_files_are_packed_and_kept_for_a_year(client):
    index = client.get("/")
    assert index.cache_control.no_cache
    for url in files_of(index):
        packed = client.get(url, headers={"Accept-Encoding": "gzip, deflate"})
        assert packed.cache_control.max_age == 365 * 24 * 3600, url
        assert gzip.decompress(packed.data) == client.get(url).data
    assert not client.get("/assets/css/1-base.css").cache_control.max_age


def test_nothing_is_served_but_the_dashboard(client):
    assert not client.application.debug
    assert '"ui":false' in client.get("/").text
    for path in ["/nowhere", "/_mcp", "/app.py", "/assets/../app.py", "/static/app.py"]:
        assert client.get(path).status_code == 404


def test_a_port_in_use_gets_a_message():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        result = CliRunner().invoke(main, ["--port", str(port), "--no-browser"])
    assert result.exit_code == 2
    assert f"Cannot listen on 127.0.0.1:{port}" in result.output
