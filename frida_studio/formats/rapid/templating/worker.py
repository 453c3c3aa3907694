"""The process that fills a user's templates.

It reads pickled requests, and answers each with a line of JSON: nothing that comes out of it can run.
"""

from __future__ import annotations

import faulthandler
import json
import pickle
from pathlib import Path

from frida_studio.child_processes import take_pipes
from frida_studio.errors import InputError
from frida_studio.formats.rapid.templating.filling import Filler


def main(longest_s: str, *folders: str) -> None:
    requests, answers = take_pipes()
    filler = Filler([Path(folder) for folder in folders])
    while requests.peek():
        name, values = pickle.load(requests)
        # This ends a runaway even if its watcher has been killed.
        faulthandler.dump_traceback_later(float(longest_s), exit=True)
        try:
            answer = {"text": filler.fill(name, values), "loaded": filler.loaded}
        except InputError as error:
            answer = {"error": str(error)}
        faulthandler.cancel_dump_traceback_later()
        answers.write(json.dumps(answer).encode() + b"\n")
        answers.flush()
