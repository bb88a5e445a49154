"""Declares a route from its function's annotations, which also give its OpenAPI description."""

import json
from collections.abc import Callable, Mapping
from functools import partial, wraps
from typing import Any, TypeVar, get_type_hints

from apiflask import APIBlueprint
from flask import Response, request
from pydantic import BaseModel
from werkzeug.exceptions import BadRequest, NotFound

from grader.service import tokens
from grader.service.values import is_id
from grader.web.current import service

View = TypeVar("View", bound=Callable[..., Any])

TEXT = {"type": "string"}
FILE = {"type": "string", "format": "binary"}


class Routes:
    """One group of routes.

    A function may take `actor`, the ids in its path, and the pydantic models `body` and `query`.
    It returns a model, None, or a `Response` of the media type `gives`. One that reads the request
    itself describes it in `takes`, as schemas by media type.
    """

    def __init__(self, title: str, prefix: str = "/api/v1") -> None:
        name = f"api_{title.lower().replace(' ', '_')}"
        self.blueprint = APIBlueprint(name, __name__, tag=title, url_prefix=prefix)
        self.get, self.post, self.put, self.patch, self.delete = (
            partial(self._route, method) for method in ("GET", "POST", "PUT", "PATCH", "DELETE")
        )

    def _route(
        self,
        method: str,
        rule: str,
        status: int = 200,
        *,
        public: bool = False,
        takes: Mapping[str, Any] | None = None,
        gives: str | None = None,
        headers: Mapping[str, str] = {},
    ) -> Callable[[View], View]:
        def declare(view: View) -> View:
            hints, blueprint = get_type_hints(view), self.blueprint
            returned = hints["return"]

            @wraps(view)
            def respond(**arguments: Any) -> Response:
                return _response(view(**arguments), status)

            handler: Any = respond
            if returned is type(None):
                handler = blueprint.output({}, 204)(handler)
            elif not gives:
                handler = blueprint.output(returned, status)(handler)
            for name, location in (("body", "json"), ("query", "query")):
                if name in hints:
                    handler = blueprint.input(hints[name], location, arg_name=name)(handler)
            more = {"x-takes": takes, "x-gives": gives, "x-headers": dict(headers)}
            handler = blueprint.doc(
                operation_id=view.__name__, security=None if public else "token", extensions=more
            )(handler)

            @wraps(handler)
            def admit(**path: str) -> Response:
                actor = {} if public else {"actor": tokens.authenticate(service(), _bearer())}
                if not all(is_id(value) for name, value in path.items() if name.endswith("_id")):
                    raise NotFound("An id in this address is not one of ours.")
                if "body" in hints:
                    json_body()
                response: Response = handler(**path, **(actor if "actor" in hints else {}))
                return response

            blueprint.route(rule, methods=[method])(admit)
            return view

        return declare


def _bearer() -> str | None:
    scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
    return secret.strip() if scheme.lower() == "bearer" else None


def json_body() -> Any:
    """Whatever the media type says, since `curl -d` calls everything a form."""
    try:
        return request.get_json(force=True)
    except RecursionError:
        raise BadRequest("The JSON is nested too deeply.") from None
    except BadRequest as error:
        cause = error.__cause__ or error.__context__
        cause = cause and (cause.__context__ or cause)
        raise BadRequest(f"The body is not valid JSON: {cause}.") from None


def file_body(field: str = "file") -> bytes:
    """The body itself, or the one file of a multipart upload."""
    if request.mimetype != "multipart/form-data":
        return request.get_data()
    if len(files := [file for _, file in request.files.items(multi=True)]) != 1:
        raise BadRequest(f"Upload one file, in the field {field}.")
    return files[0].stream.read()


def download(content: str | bytes, media_type: str, name: str) -> Response:
    response = Response(content, mimetype=media_type)
    response.headers.set("Content-Disposition", "attachment", filename=name)
    return response


def _response(result: BaseModel | Response | None, status: int) -> Response:
    if isinstance(result, Response):
        return result
    if result is None:
        return Response(status=204)
    return Response(json.dumps(result.model_dump(mode="json")), status, mimetype="application/json")
