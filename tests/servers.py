"""Throwaway processes for the tests, all on loopback."""

import os
import secrets
import select
import shutil
import signal
import socket
import socketserver
import subprocess
import sys
import tempfile
import textwrap
import time
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from threading import Thread
from urllib.parse import urlsplit

import httpx
import psycopg
import pytest

from service.embedded.broker_program import broker_program

LINKWRIGHT = str(Path(sys.executable).parent / "linkwright")
PATIENCE_S = 90


def eventually(condition, *, ignoring=()):
    deadline = time.monotonic() + PATIENCE_S
    while time.monotonic() < deadline:
        with suppress(*ignoring):
            if result := condition():
                return result
        time.sleep(0.03)
    raise TimeoutError(f"still waiting after {PATIENCE_S} s")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def await_port(port):
    eventually(lambda: socket.create_connection(("127.0.0.1", port)), ignoring=[OSError]).close()


def environment(variables=None, **settings):
    """Ours, without any setting that would lead to the developer's own data. `variables` keep their names."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("LINKWRIGHT_") or "CACHE" in name}
    return kept | {f"LINKWRIGHT_{name.upper()}": str(value) for name, value in settings.items()} | (variables or {})


def command(*words, program=LINKWRIGHT, cwd=None, stdin=None, **settings):
    return subprocess.run(
        [program, *map(str, words)],
        env=environment(**settings),
        cwd=cwd,
        input=stdin or "",
        capture_output=True,
        text=True,
        timeout=3 * PATIENCE_S,
    )


@contextmanager
def running(words, stop=signal.SIGTERM, **options):
    process = subprocess.Popen(list(map(str, words)), stdin=subprocess.DEVNULL, start_new_session=True, **options)
    try:
        yield process
    finally:
        process.send_signal(stop)
        with suppress(subprocess.TimeoutExpired):
            process.wait(20)
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.communicate()


def worker(concurrency=1, *flags, log=None, **settings):
    words = [LINKWRIGHT, "worker", "--concurrency", concurrency, *flags]
    return running(words, signal.SIGKILL, env=environment(**settings), stderr=log)


@contextmanager
def listening(*words, port=None, log=None, program=LINKWRIGHT, **settings):
    """`linkwright serve` or `linkwright api`, once it answers. The process has its `url`."""
    port = port or free_port()
    with running([program, *words, "--port", port], env=environment(**settings), stderr=log) as process:
        process.url = f"http://127.0.0.1:{port}"
        with httpx.Client(trust_env=False) as http:
            eventually(
                lambda: process.poll() is not None or http.get(f"{process.url}/healthz"), ignoring=[httpx.HTTPError]
            )
        assert process.poll() is None
        yield process


def certificate(folder):
    """Returns the files of a new certificate for 127.0.0.1, which is its own authority, and of its key."""
    files = Path(folder, "certificate.pem"), Path(folder, "key.pem")
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test"
    words = [*request.split(), "-addext", "subjectAltName=IP:127.0.0.1", "-out", files[0], "-keyout", files[1]]
    subprocess.run([system_program("openssl"), *words], check=True, capture_output=True)
    return files


def missing(what):
    if os.environ.get("TEST_ALL_SERVERS"):
        pytest.fail(f"{what} is not installed")
    pytest.skip(f"{what} is not installed")


@contextmanager
def redis_server(port=None, *options):
    """A stock Redis if there is one, and else the embedded broker. Yields its URL."""
    program, port = shutil.which("redis-server"), port or free_port()
    if not program and os.environ.get("TEST_ALL_SERVERS"):
        missing("redis-server")
    words = [program or broker_program(), "--bind", "127.0.0.1", "--port", port, "--save", "", *options]
    with tempfile.TemporaryDirectory() as folder, running(words, cwd=folder, stdout=subprocess.DEVNULL):
        await_port(port)
        yield f"redis://127.0.0.1:{port}/0"


class Postgres:
    """Calling it makes a new, empty database and returns its URL."""

    def __init__(self, programs, folder, durable):
        user = "nobody" if os.geteuid() == 0 else None  # PostgreSQL refuses to run as root
        if user:
            shutil.chown(folder, user)
        self.options = {"user": user, "cwd": folder, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        initdb = "-D data -U test -A trust -E UTF8 --no-locale --no-sync"
        subprocess.run([programs / "initdb", *initdb.split()], check=True, **self.options)
        port, self.exits = free_port(), ExitStack()
        settings = f"-D data -h 127.0.0.1 -p {port} -c fsync={durable} -c timezone=Asia/Tokyo"
        self.words, self.address = (
            [programs / "postgres", *settings.split(), "-k", ""],
            f"postgresql://test@127.0.0.1:{port}",
        )

    def __call__(self, encoding="UTF8", **defaults):
        name = f"test_{secrets.token_hex(4)}"
        with self.connect() as admin:
            admin.execute(f"CREATE DATABASE {name} ENCODING '{encoding}' TEMPLATE template0")
            for setting, value in defaults.items():
                admin.execute(f"ALTER DATABASE {name} SET {setting} = '{value}'")
        return f"{self.address}/{name}"

    def connect(self):
        return psycopg.connect(f"{self.address}/postgres", autocommit=True)

    def start(self):
        self.exits.enter_context(running(self.words, signal.SIGQUIT, **self.options))
        eventually(self.connect, ignoring=[psycopg.Error]).close()

    def stop(self):
        """As in a crash: the next start has to recover."""
        self.exits.close()


@contextmanager
def postgres_server(durable=False):
    found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    if not found:
        missing("PostgreSQL")
    with tempfile.TemporaryDirectory() as folder:
        server = Postgres(Path(found).resolve().parent, folder, durable)
        with server.exits:
            server.start()
            yield server


def system_program(name):
    """Debian keeps servers in a folder that is not on an ordinary user's path."""
    return shutil.which(name, path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin") or missing(name)


@contextmanager
def pgbouncer(database_url):
    """In transaction mode, taking its few sessions in turn. Yields the URL of the same database through it."""
    server, port = urlsplit(database_url), free_port()
    settings = f"""
        [databases]
        * = host=127.0.0.1 port={server.port} user={server.username}
        [pgbouncer]
        listen_addr = 127.0.0.1
        listen_port = {port}
        unix_socket_dir =
        auth_type = any
        pool_mode = transaction
        default_pool_size = 3
        server_round_robin = 1
    """
    user = "nobody" if os.geteuid() == 0 else None  # like PostgreSQL, it refuses to run as root
    with tempfile.NamedTemporaryFile("w") as file:
        os.fchmod(file.fileno(), 0o644)
        file.write(textwrap.dedent(settings))
        file.flush()
        with running([system_program("pgbouncer"), "--quiet", file.name], signal.SIGKILL, user=user):
            await_port(port)
            yield database_url.replace(f":{server.port}/", f":{port}/")


@contextmanager
def nginx(server_block, port):
    """With nothing but its defaults, and a `server` block that listens on `port`."""
    folders = "".join(f"{kind}_temp_path {kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    main = "daemon off; master_process off; pid pid; events {}"
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "nginx.conf").write_text(f"{main} http {{ access_log off; {folders}\n{server_block}\n}}")
        with running([system_program("nginx"), "-p", folder, "-c", "nginx.conf", "-e", "stderr"]):
            await_port(port)
            yield


class Relay(socketserver.ThreadingTCPServer):
    """Passes connections on to a port. After `fail_over`, the open ones go silent, and new ones reach another port."""

    daemon_threads = True

    def __init__(self, port):
        super().__init__(("127.0.0.1", 0), None)
        self.port, self.target = self.server_address[1], port
        Thread(target=self.serve_forever, args=[0.05], daemon=True).start()

    def fail_over(self, port):
        """To None, and new connections are silent too."""
        self.target = port

    def finish_request(self, client, address):
        target = self.target
        with suppress(OSError), ExitStack() as exits:
            ends = {client: None}
            if target:
                server = exits.enter_context(socket.create_connection(("127.0.0.1", target)))
                ends = {client: server, server: client}
            while data := (source := select.select(list(ends), [], [])[0][0]).recv(2**16):
                if target and self.target == target:
                    ends[source].sendall(data)

    def server_close(self):
        self.shutdown()
        super().server_close()
