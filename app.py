"""Pool Designer: `server` for gunicorn, and `main()` for the `pool-designer` command."""

import os
import re
import socket
import sys
import threading
import webbrowser
from pathlib import Path

# In a wheel, `callbacks` and `layouts` stand beside this file and not bare in site-packages.
sys.path.insert(0, str(Path(__file__).resolve().parent))

# Requests already fill the cores. These are read once, when NumPy is first imported.
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("MKL_NUM_THREADS", "1")
os.environ.setdefault("VECLIB_MAXIMUM_THREADS", "1")

import click
from dash import Dash

import callbacks
from callbacks.http.local_server import serve
from pool_model import __version__


def _url_prefix() -> str:
    """The setting as `/` or `/like/this/`, whichever slashes it was given with."""
    prefix = os.environ.get("POOL_DESIGNER_URL_PREFIX", "").strip().strip("/")
    if not re.fullmatch(r"[\w./~-]*", prefix, re.ASCII):
        raise SystemExit(f"POOL_DESIGNER_URL_PREFIX: “{prefix}” is not a plain path such as /pool/")
    return f"/{prefix}/" if prefix else "/"


def create_app() -> Dash:
    """The dashboard, with the settings that the environment holds now."""
    app = Dash(
        __name__,
        title="Pool Designer",
        update_title=None,
        meta_tags=[{"name": "viewport", "content": "width=device-width, initial-scale=1"}],
        include_pages_meta=False,
        assets_folder=str(Path(__file__).resolve().parent / "assets"),
        # callbacks/http/index.py loads these.
        assets_ignore=r"^loading\.js$",
        assets_path_ignore=["^vendor$"],
        requests_pathname_prefix=_url_prefix(),
        routes_pathname_prefix="/",
        health_endpoint="healthz",
        # Otherwise the whole layout is sent a second time, inside the index page.
        suppress_callback_exceptions=True,
        on_error=callbacks.on_error,
        enable_mcp=False,
    )
    app.enable_dev_tools(debug=False, dev_tools_disable_version_check=True)
    app.server.config["PASSWORD"] = os.environ.get("POOL_DESIGNER_PASSWORD", "")
    callbacks.register(app)
    return app


server = create_app().server


@click.command()
@click.version_option(__version__, prog_name="pool-designer")
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8050,
    envvar="PORT",
    show_default=True,
    help="The port to listen on; 0 takes any free one.",
)
@click.option("--no-browser", is_flag=True, help="Do not open the page in a browser.")
def main(host: str, port: int, no_browser: bool) -> None:
    """Serve the Pool Designer dashboard."""
    family, address = (socket.AF_INET6, f"[{host}]") if ":" in host else (socket.AF_INET, host)
    try:
        listener = socket.create_server((host, port), family=family)
    except OSError as error:
        cause = str(error.strerror).partition(" (while")[0]
        raise click.UsageError(
            f"Cannot listen on {address}:{port}: {cause}. Try another --host or --port."
        ) from error
    if host in {"0.0.0.0", "::"}:
        address = "localhost"
    url = f"http://{address}:{listener.getsockname()[1]}{_url_prefix()}"
    click.echo(f"Pool Designer is at {url} (Ctrl+C stops it)")
    if not no_browser:
        # Some browsers do not return until they are closed.
        threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()
    serve(server, listener)


if __name__ == "__main__":
    main()
