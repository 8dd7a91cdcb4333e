"""What leaves a live session other than by the screen: sound, speech, the clipboard and the user's own commands."""

import math
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from agent.calls import GENTLE
from agent.devices.commands import run_command
from agent.devices.sound import ALARM, DOORBELL, Sound
from agent.devices.voice import Voice
from agent.events import Acted, Called, Event, Resumed, Shared, Way
from agent.screens.translation import translated
from policies.settings import Settings

REPEAT_S = 300.0  # the carer's command runs again while nobody answers
SOUND_OFF = "Sound is off in the settings, so the alarm is silent."


class Outputs:
    """Nothing here waits. `troubles` are lasting ones, by device, and `news` tells how each hand-over went."""

    def __init__(self, settings: Settings, language: str, copy: Callable[[str], bool]) -> None:
        self._settings, self._language, self._copy = settings, language, copy
        self._troubles = {} if settings.sound.enabled else {"sound": SOUND_OFF}
        self.news: deque[Acted] = deque()
        self.sound = Sound(settings.sound.device) if settings.sound.enabled else None
        self._voice = Voice(language, settings.speech, self._trouble_with("voice")) if settings.speech.enabled else None
        self._commands = ThreadPoolExecutor(4, "command")  # several, so that a slow mail does not hold up a call
        self._repeat_s = math.inf

    @property
    def troubles(self) -> dict[str, str]:
        every = {"sound": "" if self.sound is None else self.sound.trouble} | self._troubles
        return {device: trouble for device, trouble in every.items() if trouble}

    def tell(self, event: Event) -> None:
        match event:
            case Resumed(chime=True) if self.sound is not None:
                self.sound.chime()
            case Called():
                self._repeat_s = -math.inf
            case Shared(Way.SPEECH, sentence) if self._voice is not None:
                self._voice.say(sentence)
            case Shared(Way.CLIPBOARD, sentence):
                worked = self._copy(sentence)
                self.news.append(Acted("copy", "The sentence is copied." if worked else "There is no clipboard."))
            case Shared(Way.COMMAND, sentence):
                self._commands.submit(self._send, sentence)

    def ring(self, alarm: str, now_s: float) -> None:
        if self.sound is not None:
            self.sound.ring(None if not alarm else DOORBELL if alarm in GENTLE else ALARM)
        if alarm and now_s >= self._repeat_s and self._settings.carer.command:
            self._repeat_s = now_s + REPEAT_S
            self._commands.submit(self._page, alarm)

    def close(self, wait: bool = True) -> None:
        for device in (self.sound, self._voice):
            if device is not None:
                device.close()
        self._commands.shutdown(wait)

    def _send(self, sentence: str) -> None:
        problem = run_command(self._settings.writing.send_command, f"{sentence}\n")
        self.news.append(Acted("send", f"The sentence was not sent. {problem}" if problem else "The sentence is sent."))

    def _page(self, reason: str) -> None:
        urgency = {"HEEDFUL_URGENT": str(int(reason not in GENTLE))}
        problem = run_command(self._settings.carer.command, f"{translated(self._language, reason)}\n", urgency)
        self._trouble_with("command")(problem and f"The command that calls the carer failed. {problem}")

    def _trouble_with(self, device: str) -> Callable[[str], None]:
        return lambda message: self._troubles.update({device: message})
