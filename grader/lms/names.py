"""The names that the LTI specifications give to claims and scopes."""

LTI = "https://purl.imsglobal.org/spec/lti/claim/"
DL = "https://purl.imsglobal.org/spec/lti-dl/claim/"
AGS = "https://purl.imsglobal.org/spec/lti-ags/"
NRPS = "https://purl.imsglobal.org/spec/lti-nrps/"
CANVAS = "https://canvas.instructure.com/lti/"

VERSION = "1.3.0"
RESOURCE_LINK_REQUEST = "LtiResourceLinkRequest"
DEEP_LINKING_REQUEST = "LtiDeepLinkingRequest"

SCORE = f"{AGS}scope/score"
LINE_ITEM = f"{AGS}scope/lineitem"
LINE_ITEM_READ = f"{AGS}scope/lineitem.readonly"
RESULT_READ = f"{AGS}scope/result.readonly"
MEMBERSHIP_READ = f"{NRPS}scope/contextmembership.readonly"
SCOPES = (SCORE, LINE_ITEM, LINE_ITEM_READ, RESULT_READ, MEMBERSHIP_READ)

# Custom parameters. Links in an LMS carry these for ever, so they cannot be renamed.
RESOURCE_KEY = "parsegrade_assignment"
COURSE_HISTORY = "parsegrade_course_history"
CANVAS_USER_ID = "parsegrade_canvas_user_id"
VARIABLES = {COURSE_HISTORY: "$Context.id.history", CANVAS_USER_ID: "$Canvas.user.id"}
