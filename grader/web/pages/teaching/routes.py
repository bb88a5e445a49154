"""The one blueprint to which the modules of this package add their pages."""

from flask import Blueprint

blueprint = Blueprint("teaching", __name__, url_prefix="/teaching")

GET_AND_POST = ("GET", "POST")
