"""The wear queue holds when each socket next needs attention, in its asset's operating hours.

Wear is kept apart from dates, so an asset that stops moves one timer, and not one for every socket.
"""

from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.common.compilable import allocate, part, prefetch
from phmstudio.engine.loop.clock import NEVER
from phmstudio.engine.loop.entities import Asset, Socket, WearNode
from phmstudio.engine.loop.equipment import Equipment

_ROOT = 1


@part
class WearQueue:
    """Each asset has a binary tree with a leaf for each socket, in which a node is the earlier of its two children."""

    def __init__(self, equipment: Equipment) -> None:
        self._leaves = 1
        while self._leaves < equipment.sockets_per_asset:
            self._leaves *= 2
        self._nodes = allocate(WearNode, 2 * self._leaves * len(equipment.assets))
        for asset in equipment.assets:
            asset.wear = self._nodes[2 * self._leaves * asset.number : 2 * self._leaves * (asset.number + 1)]

    def start(self) -> None:
        for node in self._nodes:
            node.due = NEVER

    def add(self, socket: Socket, age: float) -> None:
        """Queue the socket for attention when its unit reaches this age."""
        socket.due_age = age
        if socket.wear_rate == 1:
            self.set_due(socket, socket.unit.age_offset + age)
        elif age <= socket.age() + INSTANT_HOURS:
            self.set_due(socket, socket.asset.operated)
        else:
            self.set_due(
                socket, min((socket.unit.age_offset + age) / socket.wear_rate, NEVER) if socket.wear_rate > 0 else NEVER
            )

    def set_due(self, socket: Socket, due: float) -> None:
        """Queue the socket for attention when its asset has operated for so many hours."""
        wear, place = socket.asset.wear, socket.place
        at = self._leaves + place
        while at > _ROOT:
            wear[at].due, wear[at].place = due, place
            sibling = wear[at ^ 1]
            # Arithmetic in place of a branch, which would be guessed wrong half the time.
            place += int(sibling.due < due) * (sibling.place - place)
            due = min(due, sibling.due)
            at >>= 1
        wear[_ROOT].due, wear[_ROOT].place = due, place

    def next_due(self, asset: Asset) -> float:
        return asset.wear[_ROOT].due

    def earliest(self, asset: Asset) -> Socket:
        """Return the asset's socket that is due first. There must be one."""
        return asset.sockets[asset.wear[_ROOT].place]

    def first_due_by(self, asset: Asset, hours: float) -> Socket:
        """Return the first socket on the asset, of those that are due by then. There must be one."""
        at = _ROOT
        while at < self._leaves:
            at = 2 * at + int(asset.wear[2 * at].due > hours)
        return asset.sockets[at - self._leaves]

    def next_due_of_others(self, socket: Socket) -> float:
        at, due = self._leaves + socket.place, NEVER
        while at > _ROOT:
            due = min(due, socket.asset.wear[at ^ 1].due)
            at >>= 1
        return due

    def fetch_ahead(self, asset: Asset) -> int:
        """Start to fetch the path to the earliest socket into the cache, and return that socket's place."""
        place = asset.wear[_ROOT].place
        at = self._leaves + place
        while at > 4:
            prefetch(asset.wear[at])
            at >>= 1
        return place
