"""`parsegrade lti`"""

from typing import Any

import click

from grader.cli.installation import as_operator
from grader.cli.listing import format_option, note, show
from grader.engine.errors import InputError
from grader.lms.registration import Tool
from grader.service.access import Actor
from grader.service.context import Service
from grader.service.lms import keys, platforms
from grader.service.lms.platforms import NewInvitation, PlatformSpec, PlatformView


def _tool(service: Service) -> Tool:
    if not service.settings.public_url:
        raise InputError("Set PARSEGRADE_PUBLIC_URL to the address at which the LMS reaches you.")
    return Tool(service.settings.public_url)


def _named(service: Service, actor: Actor, lms: str) -> PlatformView:
    found = [
        each for each in platforms.list_platforms(service, actor) if lms in (each.id, each.name)
    ]
    if len(found) != 1:
        fault = "Several registrations are" if found else "No registration is"
        raise InputError(f"{fault} called {lms!r}. Give an id that `parsegrade lti list` shows.")
    return found[0]


@click.group()
def command() -> None:
    """Register an LMS for LTI 1.3, and rotate the tool's keys."""


@command.command()
@as_operator
def addresses(service: Service, actor: Actor) -> None:
    """Print the addresses that an LMS asks for."""
    tool = _tool(service)
    click.echo(f"login   {tool.login_url}\nlaunch  {tool.launch_url}\nkeys    {tool.jwks_url}")


@command.command()
@click.option("--name", default="", help="What to call the LMS. By default, its host name.")
@as_operator
def invite(service: Service, actor: Actor, name: str) -> None:
    """Print an address with which one LMS can register itself."""
    tool = _tool(service)
    secret = platforms.invite(service, actor, NewInvitation.checked({"name": name}))
    click.echo(tool.invitation_url(secret))
    note(f"It works once, within {platforms.INVITATION_DAYS} days.")


@command.command()
@click.argument("name")
@click.option("--issuer", required=True, help="Moodle calls it the platform ID.")
@click.option("--client-id", required=True)
@click.option("--auth-url", required=True, help="Where the LMS answers a login.")
@click.option("--jwks-url", required=True, help="Where it publishes its keys.")
@click.option("--token-url", required=True, help="Where it gives out access tokens.")
@click.option("--token-audience", help="Only if the LMS names one, as Brightspace does.")
@click.option("--deployment", "deployments", multiple=True, help="An id to allow. Repeatable.")
@as_operator
def add(service: Service, actor: Actor, **spec: Any) -> None:
    """Register an LMS by hand, and print the registration's id."""
    added = platforms.add_platform(service, actor, PlatformSpec.checked(spec))
    click.echo(added.id)
    if not added.deployments:
        note("Its launches are refused until `parsegrade lti allow` names a deployment.")


@command.command("list")
@format_option
@as_operator
def list_(service: Service, actor: Actor, format: str) -> None:
    """List the registrations, with the deployments that were refused."""
    columns = "id", "name", "issuer", "client_id", "enabled", "deployments", "refused_deployments"
    show(platforms.list_platforms(service, actor), format, *columns)


@command.command()
@click.argument("lms")
@click.argument("deployment")
@as_operator
def allow(service: Service, actor: Actor, lms: str, deployment: str) -> None:
    """Accept launches from a deployment. LMS is a registration's name or id."""
    platforms.allow_deployment(service, actor, _named(service, actor, lms).id, deployment)
    note("Allowed.")


@command.command()
@click.argument("lms")
@click.argument("state", type=click.Choice(["on", "off"]))
@as_operator
def turn(service: Service, actor: Actor, lms: str, state: str) -> None:
    """Turn a registration on or off. While it is off, its scores are parked."""
    known = _named(service, actor, lms)
    spec = known.spec().model_copy(update={"enabled": state == "on"})
    platforms.change_platform(service, actor, known.id, spec)
    note(f"Turned {state}.")


@command.command()
@click.argument("lms")
@click.confirmation_option(prompt="Its courses lose their tie to the LMS for good. Remove it?")
@as_operator
def remove(service: Service, actor: Actor, lms: str) -> None:
    """Remove a registration. Its courses and their work remain."""
    platforms.remove_platform(service, actor, _named(service, actor, lms).id)
    note("Removed.")


@command.command("keys")
@format_option
@as_operator
def keys_(service: Service, actor: Actor, format: str) -> None:
    """List the published signing keys."""
    show(keys.list_keys(service, actor), format, "kid", "signs_from", "signing")


@command.command()
@click.option("--at-once", is_flag=True, help="Withdraw every older key now, as after a leak.")
@as_operator
def rotate(service: Service, actor: Actor, at_once: bool) -> None:
    """Publish a new signing key. It signs an hour later, when every LMS can have fetched it."""
    keys.rotate(service, actor, at_once=at_once)
    show(keys.list_keys(service, actor), "text", "kid", "signs_from", "signing")
