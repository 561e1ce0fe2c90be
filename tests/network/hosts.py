"""Computers on a switch, as Linux namespaces with no way out. The tests and a benchmark share them."""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
import uuid
from contextlib import ExitStack, suppress
from pathlib import Path

from tests.support import wait_for

ROOT = Path(__file__).parents[2]
_UNSHARE = ["unshare", "--net", "--uts", "--ipc", "--mount"]
_SETTINGS = ("LSL", "ROS_", "RMW_", "FAST", "CYCLONE")


def obstacle(*tools):
    """Why there can be no hosts here; empty if there can."""
    if missing := [tool for tool in ("unshare", "nsenter", "ip", "bridge", *tools) if not shutil.which(tool)]:
        return f"needs {', '.join(missing)}"
    if subprocess.run([*_UNSHARE, "true"], capture_output=True).returncode:
        return "needs the right to make network namespaces, as root has"
    return ""


class Program:
    """A process, each line that it has printed to stdout or stderr, and when."""

    def __init__(self, line, **options):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        self.process = subprocess.Popen(line, text=True, start_new_session=True, **pipes, **options)
        self.lines, self.times = [], []
        self._reader = threading.Thread(target=self._read)
        self._reader.start()

    def tell(self, line):
        print(line, file=self.process.stdin, flush=True)

    def says(self, words, after=0, timeout=60):
        """Wait for a line with these words, from line number `after` on."""
        try:
            return wait_for(lambda: next((line for line in self.lines[after:] if words in line), ""), timeout)
        except AssertionError:
            raise AssertionError(f"no {words!r} in {self.lines[after:][-20:]}") from None

    def since(self, moment):
        return [(at, line) for at, line in zip(self.times, self.lines, strict=False) if at > moment]

    def finish(self):
        self.process.wait(120)
        self._reader.join()
        return self.lines

    def kill(self):
        if self.process.poll() is None:
            os.killpg(self.process.pid, signal.SIGKILL)
        with suppress(BrokenPipeError), self.process:
            self._reader.join()

    def _read(self):
        for line in self.process.stdout:
            self.times.append(time.monotonic())
            self.lines.append(line.strip())


class Host:
    """Has a name, a home, shared memory and a machine id of its own, and no settings for LSL or ROS."""

    def __init__(self, name, stack, uptime=0):
        self.name, self._stack = name, stack
        self.home = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        self.env = {key: value for key, value in os.environ.items() if not key.startswith(_SETTINGS)}
        self.env |= {"HOME": str(self.home), "PYTHONPATH": str(ROOT), "PYTHONUNBUFFERED": "1"}
        (self.home / "id").write_text(uuid.uuid4().hex + "\n")
        setup = (
            f"set -e; hostname {name}; mount -t tmpfs none /dev/shm; "
            f"[ ! -f /etc/machine-id ] || mount --bind {self.home}/id /etc/machine-id; "
            # IPv6 would chatter on the wire by itself.
            "[ ! -d /proc/sys/net/ipv6 ] || echo 1 > /proc/sys/net/ipv6/conf/default/disable_ipv6; "
            "ip link set lo up; echo ready; exec cat"
        )
        keeper = Program([*_UNSHARE, "sh", "-c", setup])
        stack.callback(keeper.kill)
        keeper.says("ready", timeout=30)
        self.pid = keeper.process.pid
        self._enter = ["nsenter", f"--target={self.pid}", *_UNSHARE[1:], f"--wd={self.home}"]
        self._clock = ["unshare", "--time", "--fork", f"--monotonic={uptime}"] if uptime else []

    def start(self, *line, **env):
        program = Program([*self._enter, *self._clock, *map(str, line)], env=self.env | env)
        self._stack.callback(program.kill)
        return program

    def python(self, *arguments, **env):
        return self.start(sys.executable, *arguments, **env)

    def shell(self, script):
        subprocess.run([*self._enter, "sh", "-ec", script], check=True)

    def lsl_with(self, *peers):
        """The environment in which LSL asks this host and these peers by address, and never multicasts."""
        addresses = ", ".join(["127.0.0.1", *(peer.address for peer in peers)])
        (path := self.home / "peers.cfg").write_text(
            "[ports]\nIPv6 = disable\n[multicast]\nResolveScope = machine\nListenAddress = 127.0.0.1\n"
            f"[lab]\nKnownPeers = {{{addresses}}}\n[log]\nlevel = -3\n"
        )
        return {"LSLAPICFG": str(path)}

    def packets_sent(self):
        rows = (row.split() for row in Path(f"/proc/{self.pid}/net/dev").read_text().splitlines())
        return next(int(row[10]) for row in rows if row[0] == "eth0:")


class Network(ExitStack):
    def __init__(self):
        super().__init__()
        self._switch, self._count = Host("switch", self), 0
        self._switch.shell("ip link add switch up type bridge mcast_snooping 0")
        self._ports = self._switch.start("bridge", "-batch", "-")

    def host(self, name, wire="", uptime=0):
        """`wire` is options of `wirefilter`, such as `-d 20+10 -l 1`, for both directions.

        `uptime` is seconds to add to its monotonic clock.
        """
        host, self._count = Host(name, self, uptime), self._count + 1
        host.address, host.port = f"192.0.2.{self._count}", f"{name}-b" if wire else name
        self._switch.shell(f"ip link add {name} up master switch type veth peer name eth0 netns {host.pid}")
        host.shell(
            f"ip addr add {host.address}/24 dev eth0; ip link set eth0 up; ip route add default dev eth0"
        )
        if wire:
            self._impair(name, wire)
        return host

    def cut(self, host):
        """Inside the switch, so that neither end is told. Returns the moment."""
        return self._set_port(host, "0")

    def mend(self, host):
        return self._set_port(host, "3")

    def _set_port(self, host, state):
        moment = time.monotonic()
        self._ports.tell(f"link set dev {host.port} state {state}")
        return moment

    def _impair(self, name, wire):
        switch, hub = self._switch, self._switch.home / name
        switch.shell(
            f"ip link add {name}-wire up type bridge mcast_snooping 0; "
            f"ip link set {name} master {name}-wire; "
            f"ip tuntap add {name}-a mode tap; ip link set {name}-a up master {name}-wire; "
            f"ip tuntap add {name}-b mode tap; ip link set {name}-b up master switch"
        )
        switch.start("vde_switch", "--hub", "--tap", f"{name}-a", "--sock", hub)
        wait_for((hub / "ctl").exists)
        switch.start("wirefilter", "-v", f"{hub}:tap://{name}-b", *wire.split())
