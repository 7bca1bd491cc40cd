"""`gaithost serve`."""

from pathlib import Path
from typing import Annotated

import typer


def serve(
    port: Annotated[int | None, typer.Option(min=0, max=65535, help="By default 8765, or any free port.")] = None,
    browser: Annotated[bool, typer.Option(help="Open the application in the browser.")] = True,
    host: Annotated[str, typer.Option(help="The address to listen on. Any other needs TLS or a proxy.")] = "127.0.0.1",
    name: Annotated[list[str] | None, typer.Option(help="A host name that browsers use. Can be repeated.")] = None,
    tls_cert: Annotated[Path | None, typer.Option(help="The certificate chain, as a PEM file.")] = None,
    tls_key: Annotated[Path | None, typer.Option(help="The certificate's private key, as a PEM file.")] = None,
    proxy: Annotated[list[str] | None, typer.Option(help="The IP address of a proxy that does TLS for us.")] = None,
    upload_limit_mb: Annotated[int, typer.Option(min=1, help="The most that one upload may hold.")] = 500,
) -> None:
    """Start the therapist's application."""
    from gaithost.web import server

    listening = server.Listening(host, port, tuple(name or ()), tls_cert, tls_key, tuple(proxy or ()))
    server.serve(listening, upload_limit_mb, browser)
