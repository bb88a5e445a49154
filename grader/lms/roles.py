"""From the roles that an LMS lists to one role in a course."""

from collections.abc import Iterable
from typing import Literal

CourseRole = Literal["instructor", "assistant", "student"]

_MEMBERSHIP = "http://purl.imsglobal.org/vocab/lis/v2/membership"
_ASSISTANT = f"{_MEMBERSHIP}/Instructor#TeachingAssistant"


def course_role(roles: Iterable[str]) -> CourseRole | None:
    """None for observers, designers and others who neither teach nor study here.

    Institution and system roles count for nothing: a student here may teach elsewhere. The
    assistant sub-role only narrows Instructor, since Open edX also gives it to forum helpers.
    """
    held = {role.removeprefix(f"{_MEMBERSHIP}#") for role in roles}
    if "Instructor" in held:
        return "assistant" if _ASSISTANT in held else "instructor"
    if "Learner" in held:
        return "student"
    return "instructor" if "Administrator" in held else None
