"""Who is in a course."""

from collections.abc import Iterable

from pydantic import Field
from sqlalchemy import func, select

from grader.engine.errors import InputError
from grader.notation.answers import Source
from grader.service import variants
from grader.service.access import Actor, Role, require_role
from grader.service.context import Service
from grader.service.errors import Conflict, NotFound
from grader.service.roster_file import NewMember, read_roster
from grader.service.values import Email, Given, Line, Name, Page, Paging, Shown, page_of
from grader.store.columns import new_id
from grader.store.database import Transaction
from grader.store.models.people import Course, Membership, User


class MemberChange(Given):
    """What is left out stays as it is."""

    name: Name | None = None
    email: Email | None = None
    student_id: Line | None = None
    section: Line | None = None
    role: Role | None = None
    active: bool | None = Field(None, description="False takes them off the roster.")


class MemberView(Shown):
    user_id: str
    name: str
    email: str
    student_id: str
    section: str
    role: Role
    active: bool


class RosterImport(Shown):
    added: int
    updated: int
    members: list[MemberView] = Field(description="Those in the file, in its order.")
    warnings: list[str]


def _view(member: Membership, user: User) -> MemberView:
    return MemberView.model_validate({**vars(member), "name": user.name, "email": user.email})


def list_members(
    service: Service, actor: Actor, course_id: str, paging: Paging
) -> Page[MemberView]:
    """Those who have left are listed too, as not active."""
    query = select(Membership, User).join(User).where(Membership.course_id == course_id)
    with service.read() as db:
        require_role(db, actor, course_id, "assistant")
        return page_of(db, query, Membership.user_id, paging, _view)


class _Roster:
    """A course's members, locked, and found by what a spreadsheet knows of them."""

    def __init__(self, db: Transaction, actor: Actor, course_id: str) -> None:
        require_role(db, actor, course_id, "instructor")
        db.get(Course, course_id, with_for_update={"key_share": True})
        self.db, self.actor, self.course_id = db, actor, course_id
        self.known: dict[tuple[str, str], tuple[Membership, User]] = {}
        self.new: list[Membership] = []
        members = select(Membership, User).join(User).where(Membership.course_id == course_id)
        for member, user in db.execute(members):
            for key in _keys(user.name, user.email, member.student_id):
                self.known[key] = member, user

    def find(self, new: NewMember) -> tuple[Membership, User] | None:
        keys = _keys(new.name, new.email, new.student_id)
        found = [self.known[key] for key in keys if key in self.known]
        if len(found) > 1 and found[0] != found[1]:
            raise Conflict(
                f"The ID {new.student_id} is {found[0][1].name}'s, but {new.email} is "
                f"{found[1][1].name}'s."
            )
        return found[0] if found else None

    def add(self, new: NewMember) -> MemberView:
        if new.role == "student":
            user = User(id=new_id(), name=new.name, email=new.email)
        else:
            user = self._staff_account(new)
        self.db.add(user)
        values = new.model_dump(include={"role", "student_id", "section"})
        self.new.append(
            Membership(course_id=self.course_id, user_id=user.id, active=True, **values)
        )
        return _view(self.new[-1], user)

    def _staff_account(self, new: NewMember) -> User:
        if not new.email:
            raise InputError(f"{new.name} needs an email address, with which staff sign in.")
        user = self.db.scalar(select(User).where(User.login == new.email))
        if user is None:
            return User(id=new_id(), name=new.name, email=new.email, login=new.email)
        # Another instructor may have made this account, and so may hold its password.
        taught = select(Membership.course_id).filter_by(
            user_id=self.actor.user_id, role="instructor"
        )
        shared = select(Membership.course_id).filter_by(user_id=user.id)
        vouched = user.is_admin or user.may_create_courses or self.actor.is_admin
        if not vouched and not self.db.scalar(
            shared.where(Membership.course_id.in_(taught)).limit(1)
        ):
            raise Conflict(
                f"{new.email} has an account from another course. Ask an administrator to add them."
            )
        return user

    def save(self, service: Service) -> None:
        self.db.flush()
        self.db.add_all(self.new)
        self.db.flush()
        variants.students_joined(service, self.db, self.course_id)


def _keys(name: str, email: str, student_id: str) -> list[tuple[str, str]]:
    keys = [key for key in (("id", student_id), ("email", email)) if key[1]]
    return keys or [("name", name.casefold())]


def _apply(member: Membership, user: User, values: Iterable[tuple[str, object]]) -> None:
    for name, value in values:
        if name not in ("name", "email"):
            setattr(member, name, value)
        elif user.login is None:  # An account's own details are not the course's to change.
            setattr(user, name, value)


def add_member(service: Service, actor: Actor, course_id: str, new: NewMember) -> MemberView:
    with service.write() as db:
        roster = _Roster(db, actor, course_id)
        if found := roster.find(new):
            raise Conflict(
                f"{found[1].name} is in this course already, or was. Change their entry."
            )
        added = roster.add(new)
        roster.save(service)
        return added


def import_roster(service: Service, actor: Actor, course_id: str, source: Source) -> RosterImport:
    """All of the file or none of it. It adds and updates; it removes no one and changes no role."""
    with service.read() as db:
        require_role(db, actor, course_id, "instructor")
    warnings: list[str] = []
    entries = read_roster(source, warnings)
    members, updated = [], 0
    with service.write() as db:
        roster = _Roster(db, actor, course_id)
        for line, new in entries:
            try:
                found = roster.find(new)
                if found is None:
                    members.append(roster.add(new))
                    continue
            except InputError as error:
                raise InputError(f"Line {line}: {error}", line=line) from None
            before = _view(*found)
            if "role" in new.model_fields_set and new.role != before.role:
                warnings.append(f"Line {line}: {before.name} keeps the role {before.role}.")
            _apply(*found, [("active", True), *((k, v) for k, v in new if v and k != "role")])
            members.append(_view(*found))
            updated += members[-1] != before
        roster.save(service)
    return RosterImport(added=len(roster.new), updated=updated, members=members, warnings=warnings)


def change_member(
    service: Service, actor: Actor, course_id: str, user_id: str, change: MemberChange
) -> MemberView:
    """One who is taken off the roster keeps their work, and gets it back if they return."""
    with service.write() as db:
        roster = _Roster(db, actor, course_id)
        member = db.get(Membership, (course_id, user_id))
        if member is None:
            raise NotFound("member")
        user = db.get_one(User, user_id)
        if change.role and (change.role == "student") != (member.role == "student"):
            raise Conflict("A student cannot become staff, nor the reverse. Add them anew.")
        for key in (("id", change.student_id or ""), ("email", change.email or "")):
            if (other := roster.known.get(key)) and other[0] is not member:
                raise Conflict(f"{key[1]} is already {other[1].name}'s.")
        led = member.role == "instructor" and member.active
        _apply(member, user, change.model_dump(exclude_none=True).items())
        roster.save(service)
        leaders = select(func.count()).select_from(Membership)
        leaders = leaders.filter_by(course_id=course_id, role="instructor", active=True)
        if led and not actor.is_admin and not db.scalar(leaders):
            raise Conflict("A course needs an instructor. Add another before this one leaves.")
        return _view(member, user)
