"""The session's process."""

import os
import sys
import traceback

from agent.supervision.line import Line
from agent.supervision.messages import Message
from states.errors import InputError, explained


def main() -> None:
    line, status = Line(), 0
    try:
        from agent.live.sitting import Sitting  # slow, so the line comes first

        line.send(Message("ending", ending=Sitting(line).run()))
    except (InputError, OSError) as error:
        line.send(Message("refused", explained(error)))
    except BaseException:
        traceback.print_exc()
        status = 1
    line.close()
    sys.stderr.flush()
    os._exit(status)  # all is saved, and a lost device could hang the libraries' own clean-up
