import json

import pytest
from werkzeug import Response

from grader.lms.errors import LaunchError
from grader.lms.keys import PlatformKeys
from grader.lms.launch import Launch, validate
from grader.lms.platform import Platform
from grader.lms.roles import course_role
from tests.support.lms.state import ASSISTANT, INSTRUCTOR, LEARNER, LIS, LTI, Lms, public_jwk
from tests.support.loopback import receiving


def claims_with(changes):
    lms = Lms("moodle")
    lms.install("https://tool.example")
    return lms.claims("ada", lms.add_link(lms.add_course(), {}), "n") | changes


@pytest.mark.parametrize(
    ("roles", "expected"),
    [
        ([LEARNER], "student"),
        (["Instructor"], "instructor"),
        ([INSTRUCTOR, ASSISTANT], "assistant"),
        ([LEARNER, ASSISTANT], "student"),
        ([LEARNER, f"{LIS}institution/person#Instructor"], "student"),
        ([LEARNER, f"{LIS}system/person#Administrator"], "student"),
        ([f"{LIS}membership#Administrator"], "instructor"),
        ([f"{LIS}membership#Mentor"], None),
        (["https://other.example/membership#Instructor"], None),
        ([], None),
    ],
)
def test_roles(roles, expected):
    assert course_role(roles) == expected


def test_a_launch_is_read_whatever_the_lms_leaves_empty(lms, client):
    claims = lms.claims("ada", lms.add_link(lms.add_course(), {}), "n")
    claims |= {"sub": 17, "name": None, "given_name": "Ada\n", "family_name": "L\x00", "azp": None}
    claims |= {f"{LTI}custom": [], f"{LTI}lis": {"person_sourcedid": ""}}
    launch = validate(lms.sign(claims), Platform(**lms.settings()), "n", PlatformKeys(), client)
    assert (launch.sub, launch.full_name, launch.resource_key) == ("17", "Ada L", None)


def test_unfilled_variables_are_absent():
    custom = {"a": "$Canvas.user.id", "b": "", "c": 7, "d": {"x": 1}}
    launch = Launch.model_validate(claims_with({f"{LTI}custom": custom}))
    assert [launch.parameter(name) for name in "abcde"] == [None, None, "7", None, None]


def test_the_key_is_found_in_the_signed_address_too():
    target = "https://tool.example/lti/launch?parsegrade_assignment=k1"
    assert (
        Launch.model_validate(claims_with({f"{LTI}target_link_uri": target})).resource_key == "k1"
    )


def key_set(*keys):
    return Response(json.dumps({"keys": keys}))


def test_an_unknown_key_causes_a_fetch_but_not_every_time(client):
    clock = [0]
    keys = PlatformKeys(lambda: clock[0])
    old, new = public_jwk("lms-1"), public_jwk("lms-2")
    with receiving(key_set(old), key_set(new), Response(status=500), key_set(old)) as server:
        keys.find(client, server.url, "lms-1")
        for _ in range(5):
            with pytest.raises(LaunchError, match="does not publish"):
                keys.find(client, server.url, "lms-2")
        assert len(server.requests) == 1
        clock[0] = 11
        assert keys.find(client, server.url, "lms-2")
        clock[0] = 4000
        assert keys.find(client, server.url, "lms-2"), "an outage must not end all launches"
        clock[0] = 4011
        with pytest.raises(LaunchError, match="does not publish"):
            keys.find(client, server.url, "lms-2")


def test_weak_and_odd_keys_are_passed_over(client):
    odd = [{"kty": "EC", "kid": "e"}, {"kty": "RSA", "n": 1, "e": [], "kid": "x"}, {}]
    keys = PlatformKeys()
    with receiving(key_set(*odd, public_jwk("weak"), public_jwk("lms-1"))) as server:
        assert keys.find(client, server.url, "lms-1")
        with pytest.raises(LaunchError):
            keys.find(client, server.url, "weak")
