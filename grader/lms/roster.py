"""Names and Role Provisioning Services: who is in a course."""

from grader.lms import names
from grader.lms.errors import CallError
from grader.lms.platform import Identifier, Message, Named, Text
from grader.lms.roles import CourseRole, course_role
from grader.lms.services import Services

_MEMBERS = "application/vnd.ims.lti-nrps.v2.membershipcontainer+json"


class Member(Named):
    user_id: Identifier
    roles: tuple[str, ...] = ()
    status: str = "Active"
    lis_person_sourcedid: Text = ""

    @property
    def role(self) -> CourseRole | None:
        return course_role(self.roles) if self.status == "Active" else None


class _Page(Message):
    members: tuple[Member, ...] = ()


def fetch_members(services: Services, url: str) -> list[Member]:
    """The whole roster or an error, since a part of it would look as if people had left."""
    pages = services.pages(url, names.MEMBERSHIP_READ, _MEMBERS)
    members = [member for page in pages for member in page.read(_Page, "the roster").members]
    if not members:
        raise CallError("The LMS sent a roster with nobody on it, so nothing was changed.")
    return members
