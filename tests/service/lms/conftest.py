from tests.support.lms.school import lms, school, settings

__all__ = ["lms", "school", "settings"]
