"""Picking an entry of a menu that is not in the menu bar."""


def choose(menu, text):
    next(action for action in menu.actions() if action.text() == text).trigger()
