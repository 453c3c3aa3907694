"""`python -m frida_studio`, which puts the current folder first in the path. The user's files there must not be run."""

import os
import sys

if not sys.flags.safe_path and os.path.realpath(sys.path[0]) == os.path.realpath(os.curdir):
    del sys.path[0]

from frida_studio.cli import main

sys.exit(main())
