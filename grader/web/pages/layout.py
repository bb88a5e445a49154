"""What the frame around every page needs."""

from collections.abc import Callable, Sequence

from flask import Flask

from grader.service import users
from grader.service.users import Me
from grader.web.current import service
from grader.web.pages import announcements, assets, frames, security, sessions

Link = tuple[str, str]  # A label and an address.


def install(app: Flask, menus: Sequence[Callable[[Me | None], list[Link]]]) -> None:
    def navigation() -> list[Link]:
        actor = sessions.current_actor()
        me = users.me(service(), actor) if actor else None
        return [link for links in menus for link in links(me)]

    app.jinja_env.globals.update(
        announcements=announcements.take,
        carried_token=frames.carried_token,
        csrf_token=security.csrf_token,
        current_actor=sessions.current_actor,
        navigation=navigation,
        static=assets.static,
    )
