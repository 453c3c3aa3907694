"""Sets up `.venv` for `run` and `run.cmd`. With `--check`, it only says by its exit status whether that is done.

Any Python from 3.6 on can run this. It then looks for one that all our libraries have wheels for.
"""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple, Optional

ROOT = Path(os.path.realpath(__file__)).parents[1]
VENV = ROOT / ".venv"
STAMP = VENV / "set-up-from"
VENV_PYTHON = str(VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))

OLDEST, NEWEST = 11, 14
"""Minor versions. OR-Tools 9.15 has no wheel for Python 3.15."""
NEWEST_ON_INTEL_MAC = 13
"""Intel Macs need numba below 0.63, which has no wheel for Python 3.14."""
ADVICE = {
    "win32": "Install Python 3.13 from python.org, with the 'Windows installer (64-bit)', also on an ARM computer",
    "darwin": "Install Python 3.13 from python.org, or by: brew install python@3.13",
    "linux": "Install one with its venv module (Debian 12 or Ubuntu 24.04: sudo apt-get install python3 python3-venv)",
}
DESCRIBE = """
import json, platform, sys, sysconfig
machine = sysconfig.get_platform() if sys.platform == "win32" else platform.machine()
is_usual = platform.python_implementation() == "CPython" and not sysconfig.get_config_var("Py_GIL_DISABLED")
print(json.dumps([sys.version_info[0], sys.version_info[1], sys.platform, machine, sys.maxsize > 2**32, is_usual]))
"""


class Python(NamedTuple):
    major: int
    minor: int
    system: str
    machine: str
    has_64_bits: bool
    is_usual: bool

    def objection(self) -> Optional[str]:
        newest = NEWEST_ON_INTEL_MAC if (self.system, self.machine) == ("darwin", "x86_64") else NEWEST
        if not (3, OLDEST) <= (self.major, self.minor) <= (3, newest):
            return f"it is Python {self.major}.{self.minor}, and the libraries need 3.{OLDEST} to 3.{newest} here"
        if not self.has_64_bits:
            return "it is a 32-bit Python"
        if self.machine == "win-arm64":
            return "it is a Python for ARM, for which OR-Tools has no wheel on Windows"
        return None if self.is_usual else "it is free-threaded, or not CPython"


def output_of(*command: str) -> Optional[bytes]:
    """None if the command fails, or does not exist."""
    try:
        return subprocess.check_output(command, stdin=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    except (OSError, subprocess.CalledProcessError):
        return None


def described(python: str) -> Optional[Python]:
    try:
        return Python(*json.loads((output_of(python, "-I", "-c", DESCRIBE) or b"").splitlines()[-1]))
    except (IndexError, TypeError, ValueError):
        return None


def candidates() -> "list[str]":
    names = [os.environ.get("PYTHON", ""), sys.executable, "python3"]
    names += [f"python3.{minor}" for minor in range(NEWEST, OLDEST - 1, -1)] + ["python"]
    if os.name == "nt":
        listed = (output_of("py", "-0p") or b"").decode("mbcs", "replace")
        names += re.findall(r"[A-Za-z]:\\.*\.exe", listed, re.IGNORECASE)
    return list(dict.fromkeys(shutil.which(name) or name for name in names if name))


def choose_python(names: "list[str]") -> str:
    for name in names:
        python = described(name)
        objection = python.objection() if python else "it does not start"
        if not objection and output_of(name, "-I", "-c", "import venv, ensurepip") is None:
            objection = "it lacks its venv module"
            if python and python.system == "linux":
                objection += f". On Debian or Ubuntu: sudo apt-get install python3.{python.minor}-venv"
        if not objection:
            return name
        if python or name == os.environ.get("PYTHON"):
            say(f"{name} is passed over: {objection}.")
    advice = ADVICE.get(sys.platform, ADVICE["linux"])
    sys.exit(f"FRIDA Studio has found no Python that suits it. {advice}. Then try again.")


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def succeeds(*command: str) -> bool:
    return subprocess.call(command, stdout=sys.stderr) == 0


def apt_install(packages: "list[str]") -> bool:
    if sys.platform != "linux" or not shutil.which("apt-get"):
        return False
    apt = ["env", "DEBIAN_FRONTEND=noninteractive", "apt-get"]
    if os.getuid() != 0:
        if output_of("sudo", "-n", "true") is None:
            return False
        apt = ["sudo", "-n", *apt]
    say(f"Installing Qt's system libraries: {' '.join(packages)}")
    succeeds(*apt, "update", "-qq")  # One broken source need not stop the installation.
    install = [*apt, "install", "-qq", "--no-install-recommends", *packages]
    return subprocess.call(install, stdout=subprocess.DEVNULL) == 0


def provide_qt_libraries() -> None:
    ask = "from frida_studio.cli.system import missing_packages as m; print(*m())"
    packages = (output_of(VENV_PYTHON, "-P", "-c", ask) or b"").decode().split()
    if packages and not apt_install(packages):
        say("The window needs system libraries that are missing; the commands work without them.")
        say(f"On Debian or Ubuntu: sudo apt-get install {' '.join(packages)}")


def wanted() -> bytes:
    """An environment holds absolute paths, so a moved folder is set up again too."""
    return os.fsencode(ROOT) + b"\n" + (ROOT / "pyproject.toml").read_bytes()


def is_set_up() -> bool:
    return STAMP.is_file() and STAMP.read_bytes() == wanted()


def set_up() -> None:
    present = described(VENV_PYTHON)
    if not present or present.objection() or output_of(VENV_PYTHON, "-P", "-m", "pip", "--version") is None:
        python = choose_python([name for name in candidates() if VENV not in Path(name).parents])
        say(f"Creating the environment in {VENV}, with {python}")
        if not succeeds(python, "-I", "-m", "venv", "--clear", str(VENV)):
            sys.exit(f"The environment could not be created in {VENV}.")
    say("Installing FRIDA Studio and its libraries. This takes a few minutes, once.")
    install = ["install", "--quiet", "--disable-pip-version-check", "--prefer-binary", "--editable", f"{ROOT}[dev]"]
    if not succeeds(VENV_PYTHON, "-P", "-m", "pip", *install, "--no-compile"):
        sys.exit("The installation failed; pip's message is above. Run this again to retry.")
    provide_qt_libraries()
    say("Compiling the fast search. This takes about 45 seconds, once.")
    # Another core writes the bytecode meanwhile, as some machines forbid Python to write it later.
    folders = ROOT / "frida_studio", VENV / ("Lib" if os.name == "nt" else "lib")
    with subprocess.Popen(
        [VENV_PYTHON, "-P", "-m", "compileall", "-qq", *map(str, folders)], stderr=subprocess.DEVNULL
    ):
        if not succeeds(VENV_PYTHON, "-P", "-c", "from frida_studio.solver import wait_for_annealer as w; w()"):
            sys.exit("FRIDA Studio is installed but does not start; Python's message is above.")
    STAMP.write_bytes(wanted())


if __name__ == "__main__":
    if sys.argv[1:] == ["--check"]:
        sys.exit(not is_set_up())
    try:
        set_up()
    except KeyboardInterrupt:
        say("Interrupted. Run this again to go on.")
        sys.exit(130)
