"""Servers that can be killed, and a relay to PostgreSQL that can cut or silence connections. Each process is ended by its own id."""
import collections
import contextlib
import os
import socket
import subprocess
import sys
import threading
import time
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.append(str(HERE.parent / "bench"))
import servers
from clients import Client


def until(condition, what, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            sys.exit(f"Waited in vain for this: {what}")
        time.sleep(0.05)


class Server:
    def __init__(self, storage, folder, options):
        self.storage, self.folder, self.options, self.port = storage, folder, options, servers.free_port()
        self.log = collections.deque(maxlen=100)

    def start(self):
        self.process = subprocess.Popen(
            [servers.java(), servers.HEAP, *self.options, "-jar", servers.ROOT / "app/target/lamina.jar", "serve", HERE / "api.yaml",
             "--storage", self.storage, "--port", str(self.port)], cwd=self.folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
        threading.Thread(target=self.log.extend, args=[self.process.stdout], daemon=True).start()

    def is_ready(self):
        if self.process.poll() is not None:
            sys.exit("A server ended by itself:\n" + "".join(self.log))
        return Client([self.port], 0).send("GET", "/_health")[0] == 200

    def stop(self):
        self.process.terminate()
        self.process.wait(120)

    def kill(self):
        self.process.kill()
        self.process.wait()


@contextlib.contextmanager
def running(count, storage, folder, options=("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC")):
    """They start at the same moment, and share the blobs in the folder."""
    group = [Server(storage, folder, options) for _ in range(count)]
    with contextlib.ExitStack() as stack:
        for server in group:
            server.start()
            stack.callback(server.kill)
        ready(group)
        yield group


def ready(group):
    for server in group:
        until(server.is_ready, "a server is ready")


class Relay:
    """When armed, it passes the next request that commits to PostgreSQL, and cuts the connection before the answer."""

    def __init__(self, port):
        self.target, self.listener = port, socket.create_server(("127.0.0.1", 0))
        self.port, self.armed, self.cuts = self.listener.getsockname()[1], None, 0
        self.silent_until = 0
        threading.Thread(target=self.accept, daemon=True).start()

    def accept(self):
        while True:
            near, _ = self.listener.accept()
            try:
                far = socket.create_connection(("127.0.0.1", self.target))
            except OSError:
                near.close()
                continue
            for end in (near, far):
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            for source, sink in ((near, far), (far, near)):
                threading.Thread(target=self.copy, args=[source, sink, source is near], daemon=True).start()

    def copy(self, source, sink, to_database):
        with contextlib.suppress(OSError), source:
            opened = time.monotonic()
            while data := source.recv(1 << 16):
                if opened < self.silent_until:
                    continue
                if to_database and self.armed and self.armed in data:
                    self.armed = None
                    source.shutdown(socket.SHUT_RDWR)
                    sink.sendall(data)
                    self.cuts += 1
                    break
                sink.sendall(data)
        with contextlib.suppress(OSError):
            sink.shutdown(socket.SHUT_WR)

    def silence(self, seconds):
        """No byte ever again passes on the connections that are open, or that are made in this time. Only their end does."""
        self.silent_until = time.monotonic() + seconds
        time.sleep(seconds)

    def cut(self, text):
        before, self.armed = self.cuts, text
        until(lambda: self.cuts > before, f"a statement with {text}")


def require_jar():
    subprocess.run([servers.ROOT / "bin/lamina", "--version"], check=True, stdout=subprocess.DEVNULL, env={**os.environ, "JAVA_OPTS": ""})
