"""Builds, starts and stops what the benchmark measures. Each process is ended by its own id."""
import contextlib
import functools
import glob
import http.client
import json
import os
import re
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

BENCH = Path(__file__).resolve().parent
ROOT = BENCH.parent
HEAP = "-Xmx128m"
SECRET = "for-the-benchmark-alone-0123456789abcdef"


@functools.cache
def java():
    return subprocess.check_output(["bash", "-c", f'. "{ROOT}/bin/find-jdk.sh"; echo "$JAVA_HOME/bin/java"'], text=True).strip()


def classpath():
    return f"{BENCH}/target/classes:" + (BENCH / "target/classpath").read_text()


def build(with_spring):
    if not shutil.which("wrk") or not glob.glob("/usr/lib/postgresql/*/bin/initdb"):
        sys.exit("The benchmark needs Debian's packages wrk and postgresql.")
    maven = [ROOT / "bin/mvn", "-B", "-q", "package"]
    subprocess.run(maven + ["-Dquick", "-Pbench", "-pl", "bench,app", "-am"], cwd=ROOT, check=True, stdout=sys.stderr)
    if with_spring:
        subprocess.run(maven + ["-f", BENCH / "spring/pom.xml"], check=True, stdout=sys.stderr)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Database:
    def __init__(self, port, control=None):
        self.port, self.control = port, control

    def url(self, schema):
        return f"jdbc:postgresql://127.0.0.1:{self.port}/postgres?user=postgres&currentSchema={schema}"

    def sql(self, script):
        return subprocess.run(["psql", "-qXAt", "-v", "ON_ERROR_STOP=1", "-h", "127.0.0.1", "-p", str(self.port), "-U", "postgres"],
                              input=script, text=True, check=True, stdout=subprocess.PIPE).stdout.strip()


@contextlib.contextmanager
def postgres(scratch, buffers="1GB"):
    """With its default settings, so with fsync on; and with buffers that hold the data."""
    programs, data, port = Path(max(glob.glob("/usr/lib/postgresql/*/bin"))), scratch / "postgres", free_port()
    data.mkdir()
    user = "postgres" if os.geteuid() == 0 else None
    if user:
        scratch.chmod(0o755)
        shutil.chown(data, user)
    run = functools.partial(subprocess.run, check=True, user=user, cwd=data, stdout=subprocess.DEVNULL)
    run([programs / "initdb", "-D", data, "-U", "postgres", "-A", "trust", "-E", "UTF8", "--locale=C", "--no-sync"])

    def control(*action):
        run([programs / "pg_ctl", "-D", data, "-w", "-m", "immediate", "-l", data / "log", *action, "-o",
             f"-h 127.0.0.1 -p {port} -k {data} -c fsync=on -c shared_buffers={buffers} -c max_wal_size=8GB"])

    control("start")
    try:
        yield Database(port, control)
    finally:
        if (data / "postmaster.pid").exists():
            control("stop")


class Server:
    def __init__(self, name, kind, command, environment=None):
        self.name, self.kind, self.command, self.environment = name, kind, command, environment or {}
        self.port, self.warm = free_port(), set()
        self.url = f"http://127.0.0.1:{self.port}"

    def send(self, method, path, body=None, headers=None):
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)) as link:
            link.request(method, path, body and json.dumps(body), {"Content-Type": "application/json", **(headers or {})})
            reply = link.getresponse()
            text = reply.read()
            return reply.status, reply.headers, json.loads(text) if text else None

    @contextlib.contextmanager
    def running(self, scratch):
        log, began = scratch / f"{self.port}.log", time.monotonic()
        self.process = subprocess.Popen([str(word).replace("PORT", str(self.port)) for word in self.command], stdout=log.open("w"),
                                        stderr=subprocess.STDOUT, env={**os.environ, **self.environment})
        try:
            while not self.answers():
                if self.process.poll() is not None or time.monotonic() - began > 180:
                    sys.exit(f"{self.name} did not start:\n{log.read_text()[-3000:]}")
                time.sleep(0.01)
            self.seconds_to_answer = time.monotonic() - began
            yield self
        finally:
            self.process.terminate()
            self.process.wait()

    def answers(self):
        try:
            return self.send("GET", "/items/" + "0" * 20)[0] < 500
        except OSError:
            return False

    def peak_megabytes(self):
        return int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{self.process.pid}/status").read_text())[1]) // 1024


def lamina(name, storage, definition=None, heap=HEAP):
    return Server(name, "guarded" if definition else "lamina",
                  [ROOT / "bin/lamina", "serve", definition or BENCH / "api.yaml", "--storage", storage, "--port", "PORT"],
                  {"JAVA_OPTS": f"{heap or ''} {os.environ.get('JAVA_OPTS', '')}", "SECRET": SECRET})


def hand_written(database, schema="peers"):
    return Server("hand-written", "hand", [java(), HEAP, "-cp", classpath(), "dev.lamina.bench.HandWritten", database.url(schema), "PORT"])


def spring(database):
    return Server("Spring Data REST", "spring", [java(), "-Xmx512m", "-jar", BENCH / "spring/target/spring.jar",
                                                 "--server.port=PORT", "--spring.datasource.url=" + database.url("peers")])
