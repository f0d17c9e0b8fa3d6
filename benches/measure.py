"""What the benchmark scripts share: their command line, and measuring one process."""
import argparse
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent


class Cost(NamedTuple):
    seconds: float
    mebibytes: float

    def __str__(self):
        return f"{self.seconds:7.3f} s {self.mebibytes:6.1f} MiB"


def command_line(description):
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("esoc", type=installed, help="the compiler, such as target/release/esoc")
    return parser


def installed(program):
    return shutil.which(program) or sys.exit(f"{program} is needed, and was not found")


def measure(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, timeout=None, refusal=None):
    """The wall time and peak memory of `command`, or None if it outlasts `timeout` seconds.

    The command must succeed, or with a `refusal`, fail with a message that holds that text.
    """
    # A child of Python would count Python's memory as its own, so GNU time stands between.
    with tempfile.NamedTemporaryFile("r") as peak, tempfile.TemporaryFile("w+", errors="replace") as errors:
        watched = [installed("time"), "--quiet", "--format=%M", "--output", peak.name, *command]
        start = time.perf_counter()
        process = subprocess.Popen(watched, stdin=stdin, stdout=stdout, stderr=errors, process_group=0)
        # Waiting with a timeout would poll, which blurs the time.
        alarm = threading.Timer(timeout, os.killpg, [process.pid, signal.SIGKILL])
        alarm.start()
        try:
            process.wait()
            seconds = time.perf_counter() - start
        finally:
            alarm.cancel()
            if process.returncode is None:
                os.killpg(process.pid, signal.SIGKILL)
        if timeout and seconds >= timeout:
            return None
        errors.seek(0)
        said = errors.read()
        if process.returncode != (1 if refusal else 0) or refusal and refusal not in said:
            sys.exit(f"{said[:4000]}{' '.join(map(str, command))} ended with status {process.returncode}")
        return Cost(seconds, int(peak.read()) / 1024)


def translated(program: Path, tool: str, *arguments: str) -> bytes:
    """What a script in tools/ makes of `program`."""
    return subprocess.check_output([sys.executable, HERE / "tools" / tool, *arguments], input=program.read_bytes())


def assembled(esoc: str, language: str, readable: str) -> str:
    """The program that `esoc assemble` makes of a readable form."""
    return subprocess.check_output([esoc, "assemble", "-", "--lang", language], input=readable, text=True)
