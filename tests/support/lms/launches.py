"""What a browser sees of the test LMS, and Dynamic Registration."""

from flask import render_template_string, request

from tests.support.lms.state import DL, LTI, SCOPES, public_jwk

TOOL = "https://purl.imsglobal.org/spec/lti-tool-configuration"

_FORM = """<form method="{{ method or 'post' }}" action="{{ action }}" target="{{ target }}">
{% for name, value in fields.items() %}<input type="hidden" name="{{ name }}" value="{{ value }}">
{% endfor %}</form><script>onload = () => document.forms[0].submit()</script>"""

_STORAGE = """<script>
const kept = new Map(), prefix = {{ lms.storage_prefix | tojson }};
addEventListener("message", ({ data, source, origin }) => {
  const reply = (more) => source.postMessage(
    { subject: `${data.subject}.response`, message_id: data.message_id, ...more }, origin);
  const place = `${origin} ${data.key}`;
  if (data.subject === "org.imsglobal.lti.close") document.title = "Closed";
  else if (prefix === null || window.name !== {{ holder | tojson }}) return;
  else if (data.subject === `${prefix}lti.put_data`) {
    kept.set(place, data.value);
    reply({ key: data.key, value: data.value });
  } else if (data.subject === `${prefix}lti.get_data`) {
    reply({ key: data.key, value: kept.get(place) ?? null });
  } else reply({ error: { code: "unsupported_subject" } });
});
</script>"""

_PAGE = """<!doctype html><title>Test LMS</title>
<iframe name="post_message_forwarding" src="/storage" hidden></iframe>
<iframe name="tool" title="Tool" width="1100" height="650"></iframe>"""


def add_routes(app, lms):
    def page(template, **values):
        holder = "" if lms.storage_target == "_parent" else lms.storage_target
        return render_template_string(template, lms=lms, holder=holder, **values)

    app.get("/favicon.ico")(lambda: ("", 204))

    @app.get("/storage")
    def storage():
        return page(_STORAGE)

    @app.get("/open/<user>/<place>")
    def open_tool(user, place):
        fields = lms.login(user, lms.links.get(place) or lms.courses[place])
        action = lms.tool["initiate_login_uri"]
        return page(_PAGE + _STORAGE + _FORM, action=action, fields=fields, target="tool")

    @app.get("/auth")
    def auth():
        claims, state = lms.authorise(request.url)
        fields = {"id_token": lms.sign(claims), "state": state}
        return page(_FORM, action=lms.tool["redirect_uris"][0], fields=fields)

    @app.get("/jwks")
    def jwks():
        return {"keys": [public_jwk(lms.key)]}

    @app.post("/deep-link")
    def deep_link():
        course = lms.courses[request.args["course"]]
        claims = lms.verified(request.form["JWT"], lms.issuer)
        expected = {
            f"{LTI}message_type": "LtiDeepLinkingResponse",
            f"{LTI}version": "1.3.0",
            f"{LTI}deployment_id": lms.deployment_id,
            f"{DL}data": f"about {course.id}",
        }
        lms.require(expected.items() <= claims.items() and claims["nonce"], f"bad answer {claims}")
        for item in claims[f"{DL}content_items"]:
            lms.require(item["type"] == "ltiResourceLink", "item type")
            lms.require(all(isinstance(v, str) for v in item["custom"].values()), "custom values")
            lms.require(isinstance(item["lineItem"]["scoreMaximum"], int), "maximum")
            lms.add_link(course, item)
        return f"<p>The LMS added {len(claims[f'{DL}content_items'])} link.</p>"

    @app.get("/add-tool")
    def add_tool():
        action, _, query = request.args["url"].partition("?")
        fields = dict([query.split("=")]) | registration_query(lms)
        return page(
            _PAGE + _STORAGE + _FORM, method="get", action=action, fields=fields, target="tool"
        )

    def has_token():
        return request.headers.get("Authorization") == f"Bearer {lms.registration_token}"

    @app.get("/openid-configuration")
    def configuration():
        if lms.is_canvas and not has_token():
            return {"errors": "no registration token"}, 401
        return {
            "issuer": lms.issuer,
            "authorization_endpoint": f"{lms.url}/auth",
            "token_endpoint": f"{lms.url}/token",
            "jwks_uri": f"{lms.url}/jwks",
            "registration_endpoint": f"{lms.url}/register",
            "scopes_supported": [*lms.scopes, "openid"],
            "https://purl.imsglobal.org/spec/lti-platform-configuration": {
                "product_family_code": lms.flavour
            },
        }

    @app.post("/register")
    def register():
        if not has_token():
            return {"errors": "no registration token"}, 401
        lms.secrets.add(lms.registration_token)
        lms.registration_token = None
        body = request.json
        lms.require(body["response_types"] == ["id_token"], "response_types")
        lms.require(set(body["grant_types"]) == {"client_credentials", "implicit"}, "grant_types")
        lms.require(body["token_endpoint_auth_method"] == "private_key_jwt", "auth method")
        lms.require(set(body["scope"].split()) <= set(lms.scopes) <= set(SCOPES), "scope")
        lms.require(body[TOOL]["domain"] in body["jwks_uri"], "domain")
        lms.require(
            "LtiDeepLinkingRequest" in [m["type"] for m in body[TOOL]["messages"]], "picker"
        )
        lms.tool = body
        deployment = {} if lms.is_canvas else {"deployment_id": lms.deployment_id}
        return {**body, "client_id": lms.client_id, TOOL: body[TOOL] | deployment}


def registration_query(lms):
    return {
        "openid_configuration": f"{lms.url}/openid-configuration",
        "registration_token": lms.registration_token,
    }
