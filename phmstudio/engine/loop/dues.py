"""When each socket next needs attention, in its asset's operating hours."""

from phmstudio.engine.loop.codes import NEVER, Reals, Wholes
from phmstudio.engine.loop.pools import Pools


class Dues(Pools):
    """Each asset has a binary tree with a leaf for each socket, in which a node is the least of its two children."""

    due: Reals
    whose: Wholes  # the socket that a node is from
    leaves: int

    def reset_dues(self) -> None:
        for node in range(2 * self.leaves * self.assets):
            self.due[node] = NEVER

    def set_due(self, socket: int, hours: float) -> None:
        asset = self.asset_of[socket]
        root, node = 2 * self.leaves * asset, self.leaves + socket - asset * self.per_asset
        while node > 1:
            self.due[root + node] = hours
            self.whose[root + node] = socket
            # Arithmetic in place of a branch, which would be guessed wrong half the time.
            socket += int(self.due[root + (node ^ 1)] < hours) * (self.whose[root + (node ^ 1)] - socket)
            hours = min(hours, self.due[root + (node ^ 1)])
            node >>= 1
        self.due[root + 1] = hours
        self.whose[root + 1] = socket

    def earliest(self, asset: int) -> int:
        return self.whose[2 * self.leaves * asset + 1]

    def next_due(self, asset: int) -> float:
        return self.due[2 * self.leaves * asset + 1]

    def first_due(self, asset: int, hours: float) -> int:
        """The first of an asset's sockets that is due by then. There must be one."""
        root, node = 2 * self.leaves * asset, 1
        while node < self.leaves:
            node = 2 * node + int(self.due[root + 2 * node] > hours)
        return asset * self.per_asset + node - self.leaves

    def others_due(self, socket: int) -> float:
        """The earliest among the other sockets of its asset."""
        asset = self.asset_of[socket]
        root, node, least = 2 * self.leaves * asset, self.leaves + socket - asset * self.per_asset, NEVER
        while node > 1:
            least = min(least, self.due[root + (node ^ 1)])
            node >>= 1
        return least
