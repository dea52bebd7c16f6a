"""This module decides which redundant sockets are on duty. The others stand by, and may wear more slowly."""

from phmstudio.engine.common.compilable import part
from phmstudio.engine.loop.entities import Socket
from phmstudio.engine.loop.wear import WearQueue


@part
class Standby:
    def __init__(self, wear: WearQueue) -> None:
        self._wear = wear

    def on_leaving_service(self, leaving: Socket) -> bool:
        """Put the first socket that stands by on duty, and return whether there was one."""
        if not leaving.is_on_duty or leaving.component.standby_wear == 1:
            return False
        leaving.is_on_duty = False
        for socket in leaving.block.sockets:
            if socket.job is None and not socket.is_on_duty:
                age = socket.age()
                socket.is_on_duty, socket.wear_rate = True, 1.0
                socket.set_age(age)
                self._wear.add(socket, socket.due_age)
                return True
        return False

    def on_return(self, socket: Socket) -> None:
        """Put a returning socket on standby, unless it is needed. Its unit's age must be set afterwards."""
        if socket.component.standby_wear != 1:
            socket.is_on_duty = socket.block.redundancy_margin <= 0
            socket.wear_rate = 1.0 if socket.is_on_duty else socket.component.standby_wear
