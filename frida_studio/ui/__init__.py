"""The window. Views listen to one `Document`, and never to each other."""

import PySide6.QtWidgets  # noqa: F401 (pyqtgraph picks whichever Qt binding is loaded first)
