import sys

from frida_studio.cli import main

sys.exit(main())
