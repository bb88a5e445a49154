"""Completes the OpenAPI document, and shows it as a page that needs no script."""

import json
import re
from typing import Any

from apiflask import APIBlueprint, APIFlask
from flask import current_app, render_template

from grader.store.columns import ID_PATTERN
from grader.web.api.routes import FILE
from grader.web.problems import MEDIA_TYPE, Problem

_ABOUT = (
    "Send an API token as Authorization: Bearer TOKEN. Errors are RFC 9457 problem documents. "
    "Lists are paged: pass a page's next as after."
)
_PROBLEM = {
    "description": "A problem, with its cause and place.",
    "content": {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}},
}

blueprint = APIBlueprint("api_docs", __name__, enable_openapi=False)


def _complete(spec: Any) -> dict[str, Any]:
    schemas = spec["components"]["schemas"]
    schemas["Problem"] = Problem.model_json_schema()
    for name in ("HTTPError", "ValidationError"):
        schemas.pop(name, None)
    # The pages are not part of the API.
    spec["paths"] = {
        path: operations
        for path, operations in spec["paths"].items()
        if all("x-takes" in operation for operation in operations.values())
    }
    used = {tag for ops in spec["paths"].values() for op in ops.values() for tag in op["tags"]}
    spec["tags"] = [tag for tag in spec["tags"] if tag["name"] in used]
    for operation in (op for operations in spec["paths"].values() for op in operations.values()):
        if takes := operation.pop("x-takes"):
            content = {media: {"schema": schema} for media, schema in takes.items()}
            operation["requestBody"] = {"required": True, "content": content}
        elif "requestBody" in operation:
            operation["requestBody"]["required"] = True
        for parameter in operation["parameters"]:
            if parameter["in"] == "path" and parameter["name"].endswith("_id"):
                parameter["schema"]["pattern"] = f"^{ID_PATTERN}$"
        operation["parameters"] += [
            {"in": "header", "name": name, "description": about, "schema": {"type": "string"}}
            for name, about in operation.pop("x-headers").items()
        ]
        successes = {k: v for k, v in operation["responses"].items() if str(k).startswith("2")}
        if media := operation.pop("x-gives"):
            successes = {"200": {"description": "A file.", "content": {media: {"schema": FILE}}}}
        operation["responses"] = {**successes, "default": _PROBLEM}
    return _plainly_named(spec)


def _plainly_named(spec: dict[str, Any]) -> dict[str, Any]:
    """APIFlask repeats a model under each that uses it, and `Page[X]` is no valid name."""
    text, schemas = json.dumps(spec), spec["components"]["schemas"]
    for name in schemas:
        plain = re.sub(r"Page\[(\w+)]", r"\1Page", name.rpartition(".")[2])
        if plain != name:
            text = text.replace(f'"{name}"', f'"{plain}"').replace(f'/{name}"', f'/{plain}"')
    renamed: dict[str, Any] = json.loads(text)
    return renamed


@blueprint.get("/docs")
def docs() -> str:
    assert isinstance(current_app, APIFlask)
    return render_template("api.html", spec=current_app.spec, bare=True)


def install(app: APIFlask) -> None:
    app.description, app.openapi_version = _ABOUT, "3.1.0"
    app.security_schemes = {"token": {"type": "http", "scheme": "bearer"}}
    app.config["AUTO_SERVERS"] = False
    app.spec_processor(_complete)
    app.register_blueprint(blueprint)
