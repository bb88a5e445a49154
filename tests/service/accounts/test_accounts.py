"""Who can get into which account."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from click.testing import CliRunner
from sqlalchemy import update

from grader.cli import main
from grader.service import courses, roster, sessions, tokens, users
from grader.service.accounts import joining, links, passwords, setup, setup_secret, staff
from grader.service.errors import Conflict, Forbidden, NotFound, Refusal, TooMany, Unauthenticated
from grader.store.columns import now
from grader.store.models.people import Token, User
from grader.store.models.site import Throttle
from tests.support.pages import PASSWORD, with_password
from tests.support.service import Course, on_both_databases

EMAIL = "teacher@example.test"
OTHER_PASSWORD = "a different set of words"


def at_once(act, arguments):
    """The results of those calls that were not refused."""

    def attempt(argument):
        try:
            return act(argument)
        except Refusal:
            return None

    with ThreadPoolExecutor(len(arguments)) as pool:
        return [result for result in pool.map(attempt, arguments) if result]


@on_both_databases
def test_of_several_setup_links_used_at_once_only_one_counts(service):
    users.operator(service)  # The command line's administrator has no password, so is not enough.
    secrets = [setup_secret(service), setup_secret(service)] * 2

    def create(n):
        return setup.create_administrator(service, secrets[n], "A", f"a{n}@example.test", PASSWORD)

    (admin,) = at_once(create, range(4))
    assert admin.is_admin
    assert len(staff.list_staff(service, admin)) == 1
    assert setup_secret(service) is None


def test_no_other_secret_sets_up_the_site(service, course):
    setup_secret(service)
    link = links.reset_link(service, course.instructor, course.id, course.add().user_id)
    for secret in ("", "guess", link.secret):
        with pytest.raises(Forbidden):
            setup.create_administrator(service, secret, "A", EMAIL, PASSWORD)


@pytest.mark.parametrize("weak", ["", "short", "aaaaaaaaaaaa", "123456789012", "abcdef" * 50])
def test_a_weak_password_is_refused(weak):
    with pytest.raises(Refusal, match="unrelated words"):
        passwords.hashed(weak)


@on_both_databases
def test_signing_in(service):
    teacher = with_password(service, EMAIL)
    assert passwords.sign_in(service, " Teacher@Example.test ", PASSWORD, "here") == teacher
    with service.read() as db:
        assert db.get(User, teacher.user_id).password_hash.startswith("scrypt:")
    users.create_user(service, users.operator(service), users.NewUser(name="N", email="new@x.test"))
    messages = set()
    for email in (EMAIL, "nobody@example.test", "new@x.test", "command-line", "a\0@b"):
        with pytest.raises(Unauthenticated) as refusal:
            passwords.sign_in(service, email, "", "here")
        messages.add(str(refusal.value))
    assert len(messages) == 1


def test_a_password_is_the_same_however_its_accents_are_encoded(service):
    teacher = with_password(service, EMAIL)
    passwords.change(service, teacher, PASSWORD, "caf\u00e9 au lait, please")
    assert passwords.sign_in(service, EMAIL, "cafe\u0301 au lait, please", "here") == teacher


def test_guessing_is_throttled_without_locking_the_owner_out(service):
    teacher = with_password(service, EMAIL)
    for _ in range(5):
        with pytest.raises(Unauthenticated):
            passwords.sign_in(service, EMAIL, "guess", "there")
    with pytest.raises(TooMany):
        passwords.sign_in(service, EMAIL.upper(), PASSWORD, "there")
    assert passwords.sign_in(service, EMAIL, PASSWORD, "here") == teacher
    with service.write() as db:
        db.execute(update(Throttle).values(resets_at=now()))
    assert passwords.sign_in(service, EMAIL, PASSWORD, "there") == teacher


@pytest.mark.parametrize(
    ("limit", "tries"),
    [
        ("TRIES_PER_ACCOUNT", [(EMAIL, f"address {n}") for n in range(3)]),
        ("TRIES_PER_ADDRESS", [(f"{n}@example.test", "there") for n in range(3)]),
    ],
)
def test_spreading_the_guesses_is_throttled_too(service, monkeypatch, limit, tries):
    monkeypatch.setattr(passwords, limit, 2)
    refusals = (Unauthenticated, Unauthenticated, TooMany)
    for (email, address), refusal in zip(tries, refusals, strict=True):
        with pytest.raises(refusal):
            passwords.sign_in(service, email, "guess", address)


@on_both_databases
def test_a_password_link_works_once_and_ends_other_sign_ins(service):
    teacher, admin = with_password(service, EMAIL), users.operator(service)
    session = sessions.begin(service, teacher.user_id)
    older, newer = (staff.password_link(service, admin, teacher.user_id)[1] for _ in range(2))
    with pytest.raises(Forbidden):
        passwords.link_login(service, older)
    assert passwords.link_login(service, newer) == passwords.link_login(service, newer) == EMAIL
    assert tokens.holder(service, session, "session") == teacher
    assert at_once(lambda _: passwords.choose(service, newer, OTHER_PASSWORD), "ab") == [teacher]
    assert tokens.holder(service, session, "session") is None
    with pytest.raises(Unauthenticated):
        passwords.sign_in(service, EMAIL, PASSWORD, "here")


def test_a_password_link_lapses(service, course):
    _, secret = staff.password_link(service, course.admin, course.instructor.user_id)
    with service.write() as db:
        token = tokens.find(db, secret, "password")
        assert token.expires_at - token.created_at < timedelta(days=8)
        db.execute(update(Token).values(expires_at=now()))
    with pytest.raises(Forbidden):
        passwords.choose(service, secret, PASSWORD)


def test_locking_an_account_closes_every_way_in(service, course):
    teacher = with_password(service, EMAIL)
    token = tokens.create_token(service, teacher, tokens.NewToken()).token
    session = sessions.begin(service, teacher.user_id)
    staff.lock_out(service, course.admin, teacher.user_id)
    assert not tokens.holder(service, token, "api")
    assert not tokens.holder(service, session, "session")
    with pytest.raises(Unauthenticated):
        passwords.sign_in(service, EMAIL, PASSWORD, "here")


def test_an_administrator_cannot_remove_their_own_rights(service):
    admin = with_password(service, EMAIL, is_admin=True)
    with pytest.raises(Conflict):
        staff.lock_out(service, admin, admin.user_id)
    with pytest.raises(Conflict):
        staff.set_rights(service, admin, admin.user_id, is_admin=False, may_create_courses=True)


def test_what_an_instructor_hands_out_never_reaches_beyond_the_course(service, course):
    assistant = course.add("Assistant", "assistant", email=EMAIL)
    link = links.reset_link(service, course.instructor, course.id, assistant.user_id)
    with pytest.raises(Forbidden):
        staff.password_link(service, course.instructor, assistant.user_id)
    # The account later gains a password, another course and an administrator's rights.
    elsewhere = Course.create(service)
    elsewhere.add("Assistant", "instructor", email=EMAIL)
    staff.set_rights(
        service, course.admin, assistant.user_id, is_admin=True, may_create_courses=True
    )
    holder = links.open_link(service, link.secret)
    assert not holder.is_admin
    with pytest.raises(NotFound):
        courses.get_course(service, holder, elsewhere.id)
    assert tokens.create_token(service, holder, tokens.NewToken()).course_id == course.id
    passwords.overwrite(service, assistant.user_id, PASSWORD)
    with pytest.raises(Forbidden):
        passwords.change(service, holder, PASSWORD, OTHER_PASSWORD)


@pytest.mark.parametrize("is_admin", [False, True])
def test_an_instructor_cannot_sign_in_as_a_colleague_by_adding_them(service, course, is_admin):
    colleague = with_password(service, EMAIL, is_admin=is_admin)
    course.add("Colleague", "assistant", email=EMAIL)
    with pytest.raises(Forbidden):
        links.reset_link(service, course.instructor, course.id, colleague.user_id)


@on_both_databases
def test_a_new_link_ends_all_that_the_old_one_led_to(service, course):
    first, second = course.enrol(2)
    old, _ = links.issue_links(service, course.instructor, course.id)
    holder = links.open_link(service, old.secret)
    assert (holder.user_id, holder.course_id) == (first.user_id, course.id)
    session = sessions.begin(service, holder.user_id, holder.course_id)
    token = tokens.create_token(service, holder, tokens.NewToken()).token
    assert links.issue_links(service, course.instructor, course.id) == []
    new = links.reset_link(service, course.instructor, course.id, first.user_id)
    assert links.open_link(service, new.secret) == holder
    for secret, purpose in ((old.secret, "link"), (session, "session"), (token, "api")):
        assert tokens.holder(service, secret, purpose) is None
    assert len(links.issue_links(service, course.instructor, course.id, replace=True)) == 2
    assert tokens.holder(service, new.secret, "link") is None
    assert links.link_holders(service, course.admin, course.id) == {first.user_id, second.user_id}


def test_the_link_of_a_removed_student_says_so(service, course):
    student = course.add()
    link = links.reset_link(service, course.instructor, course.id, student.user_id)
    removal = roster.MemberChange(active=False)
    roster.change_member(service, course.instructor, course.id, student.user_id, removal)
    with pytest.raises(Forbidden, match="no longer"):
        links.open_link(service, link.secret)


def join(service, code, email="new@example.test", **details):
    return joining.join(
        service, joining.Joining(code=code, name="N", email=email, **details), "here"
    )


@on_both_databases
def test_a_course_code_adds_a_student_but_never_opens_one(service, course):
    course.add(email="taken@example.test", student_id="42")
    assignment_id = course.assign()
    code = joining.set_course_code(service, course.instructor, course.id, on=True)
    for details in ({"email": "Taken@example.test"}, {"student_id": "42"}):
        with pytest.raises(Conflict):
            join(service, code, **details)
    ((student, link),) = at_once(lambda _: join(service, code.lower().replace("-", " ")), "abc")
    assert links.open_link(service, link.secret) == student
    assert course.exercise_id(student, assignment_id)


def test_an_old_code_is_refused_and_guessing_is_throttled(service, course, monkeypatch):
    monkeypatch.setattr(joining, "JOINS_PER_ADDRESS", 2)
    old = joining.set_course_code(service, course.instructor, course.id, on=True)
    assert joining.set_course_code(service, course.instructor, course.id, on=False) is None
    for code in (old, "-"):
        with pytest.raises(Refusal, match="No course"):
            join(service, code)
    with pytest.raises(TooMany):
        join(service, old)


def test_reset_password_on_the_command_line(service):
    admin = with_password(service, EMAIL, is_admin=True)

    def run(email):
        arguments = ["reset-password", email, "--data", str(service.settings.data)]
        typed = f"{OTHER_PASSWORD}\n" * 2
        return CliRunner().invoke(main, arguments, typed, {"PARSEGRADE_DATABASE_URL": None})

    wrong = run("nobody@example.test")
    assert wrong.exit_code == 2
    assert f"The administrators are {EMAIL}." in wrong.output
    assert run(EMAIL).exit_code == 0
    assert passwords.sign_in(service, EMAIL, OTHER_PASSWORD, "here") == admin
