"""A real Nominatim on loopback, with a PostgreSQL of its own."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx
from sqlalchemy import make_url

from tests.service.deployment import free_port, wait_until
from tests.service.own_servers import own_postgresql
from tests.service.servers import missing

HOME = Path(
    os.environ.get("DAYBEFORE_TEST_NOMINATIM", Path(__file__).parents[2] / ".venv/nominatim")
)


@contextmanager
def own_nominatim(osm_file, only_country=None):
    """Import a map, and give the server's address.

    `only_country` spares the tables and names of all others, which take most of a small import.
    """
    program = HOME / "bin/nominatim"
    if not program.exists() or not shutil.which("osm2pgsql"):
        missing("Nominatim (DAYBEFORE_TEST_NOMINATIM says where; see docs/development.md)")
    with own_postgresql() as database, tempfile.TemporaryDirectory() as project:
        if only_country:
            settings = f"{only_country}: {{partition: 1, languages: en, names: {{name: Homeland}}}}"
            Path(project, "country_settings.yaml").write_text(settings)
        dsn = f"dbname=nominatim;host=127.0.0.1;port={make_url(database.url).port};user=postgres"
        variables = {"NOMINATIM_DATABASE_DSN": f"pgsql:{dsn}", "PGOPTIONS": "-c jit=off"}
        variables |= {"NOMINATIM_DATABASE_WEBUSER": "postgres"}
        options = {"cwd": project, "env": os.environ | variables}
        importing = [program, "import", "--osm-file", Path(osm_file).resolve(), "--offline"]
        done = subprocess.run([*importing, "--threads", "1"], capture_output=True, **options)
        assert done.returncode == 0, done.stderr.decode()
        address = f"127.0.0.1:{free_port()}"
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        server = subprocess.Popen([program, "serve", "--server", address], **quiet, **options)
        try:
            wait_until(lambda: _is_ready(server, f"http://{address}"), "Nominatim")
            yield f"http://{address}"
        finally:
            server.kill()
            server.wait()


def _is_ready(server, url):
    assert server.poll() is None, "Nominatim did not start"
    with suppress(httpx.TransportError):
        return httpx.get(f"{url}/status", trust_env=False).is_success
    return False
