"""The Flask application: `api` speaks JSON and `pages` HTML, both through `grader.service`."""

from apiflask import APIFlask
from werkzeug.middleware.proxy_fix import ProxyFix

from grader import __version__
from grader.service.context import Service
from grader.service.logs import configure_logging
from grader.service.settings import load_settings
from grader.service.tuning import tune_process
from grader.web import api, monitoring, pages, problems


def create_app(service: Service | None = None) -> APIFlask:
    """With no service, as under gunicorn, one is set up from the environment."""
    if service is None:
        service = Service(load_settings())
        configure_logging(service.settings.log_level)
        tune_process()
    settings = service.settings
    app = APIFlask(
        __name__,
        title="Parsegrade",
        version=__version__,
        docs_path=None,
        json_errors=False,
        static_folder=None,  # type: ignore[arg-type]
    )
    app.extensions["parsegrade"] = service
    app.config.update(
        MAX_CONTENT_LENGTH=settings.max_body_bytes, MAX_FORM_MEMORY_SIZE=settings.max_body_bytes
    )
    monitoring.install(app)
    problems.install(app)
    api.register(app)
    pages.register(app)
    if hops := settings.proxies:
        app.wsgi_app = ProxyFix(app.wsgi_app, hops, hops, hops)  # type: ignore[method-assign]
    return app
