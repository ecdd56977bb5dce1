"""How long a newcomer waits for the demo's first page, and a developer for the quick tests.

Times are wall seconds, so the machine should be doing nothing else. Run `scripts/test --quick` once
before, so that installing and mypy's first pass are not timed.
"""

import os
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from urllib.request import urlopen

ROOT = Path(__file__).parents[1]


def first_page() -> float:
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command = [sys.executable, "-m", "config.cli", "demo", f"--port={port}"]
    with tempfile.TemporaryDirectory(prefix="prova-benchmark-") as folder:
        start, env = time.perf_counter(), {**os.environ, "PROVA_DATA_DIR": folder}
        with subprocess.Popen(command, env=env, stdout=subprocess.PIPE, text=True) as demo:
            try:
                if not any("The demo is at" in line for line in demo.stdout or ()):
                    raise SystemExit("The demo did not start.")
                urlopen(f"http://127.0.0.1:{port}/").read()
                return time.perf_counter() - start
            finally:
                demo.terminate()


def quick_tests() -> float:
    start = time.perf_counter()
    subprocess.run([ROOT / "scripts/test", "--quick"], check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def main() -> None:
    yardstick = float(subprocess.check_output([sys.executable, "-m", "benchmarks.yardstick"]))
    print(f"Yardstick: {yardstick:.1f} s", flush=True)
    figures = [("The demo's first page", first_page(), 1.5), ("The quick tests", quick_tests(), 5)]
    for name, seconds, target in figures:
        print(f"{name:<24}{seconds:>6.1f} s{seconds / yardstick:>6.2f}  at most {target}")
    raise SystemExit(any(seconds > target * yardstick for _name, seconds, target in figures))


if __name__ == "__main__":
    main()
