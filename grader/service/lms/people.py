"""People and roles, as launches and the LMS's roster give them."""

from datetime import datetime, timedelta

from sqlalchemy import Select, select, update

from grader.lms.errors import CallError
from grader.lms.launch import Launch
from grader.lms.names import CANVAS_USER_ID
from grader.lms.platform import Named
from grader.lms.roster import Member, fetch_members
from grader.service import tokens, variants
from grader.service.access import Actor, Role, require_role
from grader.service.context import Service
from grader.service.errors import Conflict
from grader.service.jobs.queue import Claim, enqueue_once
from grader.service.lms import calls
from grader.service.lms.outbox import lock_scores
from grader.service.sessions import CARRIED_LIFETIME
from grader.store.columns import new_id, now
from grader.store.database import Transaction
from grader.store.models.lms import LmsCourse, LmsPerson
from grader.store.models.people import Membership, User

SYNC_EVERY = timedelta(hours=1)

_Entry = tuple[LmsPerson, User, Membership]


def _entries(course_id: str) -> Select[LmsPerson, User, Membership]:
    return (
        select(LmsPerson, User, Membership)
        .join(User, User.id == LmsPerson.user_id)
        .join(Membership, Membership.user_id == User.id)
        .where(LmsPerson.course_id == course_id, Membership.course_id == course_id)
    )


def _enrol(db: Transaction, course_id: str, sub: str, role: Role) -> _Entry:
    """Always a new user: an email address that an LMS names must not open an account here."""
    user = User(id=new_id(), name=f"LMS user {sub[:12]}")
    db.add(user)
    db.flush()
    person = LmsPerson(user_id=user.id, course_id=course_id, sub=sub)
    member = Membership(course_id=course_id, user_id=user.id, role=role, student_id="", active=True)
    db.add_all([person, member])
    return person, user, member


def _describe(db: Transaction, entry: _Entry, role: Role, named: Named, student_id: str) -> None:
    """What the LMS withholds stays as it was."""
    _, user, member = entry
    user.name, user.email = named.full_name or user.name, named.email.lower() or user.email
    member.student_id = student_id or member.student_id
    if member.role != role:
        # A link or a token that was handed out for one role must not come to open another.
        tokens.revoke_all(db, user.id, "api", "link", "session")
    member.role, member.active = role, True


def launched(
    service: Service, db: Transaction, course: LmsCourse, launch: Launch, role: Role
) -> str:
    """The id of the user who has launched. The caller holds `lock_scores`."""
    assert launch.sub
    known = db.execute(_entries(course.course_id).where(LmsPerson.sub == launch.sub)).first()
    person, user, member = known or _enrol(db, course.course_id, launch.sub, role)
    _describe(db, (person, user, member), role, launch, launch.records.person_sourcedid)
    person.launched_at = now()
    person.canvas_id = launch.parameter(CANVAS_USER_ID) or person.canvas_id
    if role == "student" and not known:
        variants.students_joined(service, db, course.course_id)
    stale = not course.roster_synced_at or course.roster_synced_at < now() - SYNC_EVERY
    if role != "student" and course.roster_url and stale:
        enqueue_once(service, db, "sync-roster", course.course_id)
    return user.id


def start_sync(service: Service, actor: Actor, course_id: str) -> None:
    with service.write() as db:
        require_role(db, actor, course_id, "instructor")
        course = db.get(LmsCourse, course_id)
        if course is None or not course.roster_url:
            raise Conflict("No LMS has offered a roster for this course.")
        enqueue_once(service, db, "sync-roster", course_id)


def sync(service: Service, claim: Claim) -> None:
    """The job. Whoever has left is made inactive, and keeps their work."""
    began = now()
    with service.read() as db:
        course = db.get(LmsCourse, claim.subject)
        platform = course and calls.platform_of(db, claim.subject)
    if not (course and course.roster_url and platform):
        with claim.finish():
            return
    try:
        members = fetch_members(calls.services(service, platform), course.roster_url)
    except CallError as error:
        with claim.finish() as db:
            _note(db, claim, roster_problem=calls.try_later(service, db, claim, error))
        return
    with claim.finish() as db:
        lock_scores(db, claim.subject)
        _apply(db, claim.subject, members, began)
        _note(db, claim, roster_problem=None, roster_synced_at=began)
        variants.students_joined(service, db, claim.subject)


def _apply(db: Transaction, course_id: str, members: list[Member], began: datetime) -> None:
    known = {row[0].sub: (row[0], row[1], row[2]) for row in db.execute(_entries(course_id))}
    # Of two entries for one person, an active one counts.
    listed = {each.user_id: each for each in sorted(members, key=lambda m: m.role is not None)}
    for sub, each in listed.items():
        if sub not in known and each.role:
            known[sub] = _enrol(db, course_id, sub, each.role)
    for sub, entry in known.items():
        (person, _, member), found = entry, listed.get(sub)
        # A launch since the fetch began is newer news. And an LMS's administrators may teach in
        # a course whose roster leaves them out, so they keep the session that they have.
        unlisted_staff = found is None and member.role != "student"
        since = began - CARRIED_LIFETIME if unlisted_staff else began
        if person.launched_at and person.launched_at > since:
            continue
        if found and found.role:
            _describe(db, entry, found.role, found, found.lis_person_sourcedid)
        else:
            member.active = False


def _note(db: Transaction, claim: Claim, **values: object) -> None:
    db.execute(update(LmsCourse).where(LmsCourse.course_id == claim.subject).values(values))


def give_up(db: Transaction, claim: Claim) -> None:
    _note(db, claim, roster_problem=calls.CRASHED)
