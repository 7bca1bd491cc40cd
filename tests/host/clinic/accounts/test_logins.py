from datetime import timedelta

import pytest

from gaithost.clinic.accounts import attempts, logins, passwords, users
from gaithost.clinic.accounts.audit import COMMAND_LINE
from gaithost.clinic.accounts.users import UserChange
from gaithost.clinic.database.tables import now
from gaithost.clinic.errors import ConflictError, LoginError, TooManyAttemptsError
from tests.support.clinic import PASSWORD, all_rows


@pytest.fixture
def later(monkeypatch):
    def move_clock(**passed):
        moment = now() + timedelta(**passed)
        for module in (attempts, logins):
            monkeypatch.setattr(module, "now", lambda: moment)

    return move_clock


def test_passwords_are_argon2_and_not_obvious():
    stored = passwords.hashed("café on the corner")
    assert stored.startswith("$argon2id$") and passwords.matches(stored, "cafe\u0301 on the corner")
    for weak in ("short", "aaaaaaaaaaaa", "Password123!", "1234567890"):
        with pytest.raises(ValueError):
            passwords.acceptable(weak)


def test_guessing_is_slowed_whether_or_not_the_account_exists(database, actor, later):
    later(seconds=0)
    for username in ("therapist", "nobody"):
        for _ in range(5):
            with pytest.raises(LoginError, match="user name or password"):
                logins.check_password(database, username, "a wrong guess")
        with pytest.raises(TooManyAttemptsError, match="5 s"):
            logins.check_password(database, username.upper(), PASSWORD)
    later(minutes=1)
    with pytest.raises(LoginError):
        logins.check_password(database, "therapist", "another guess")
    with pytest.raises(TooManyAttemptsError, match="10 s"):
        logins.check_password(database, "therapist", PASSWORD)
    users.set_password(database, COMMAND_LINE, actor.id, "a fresh password")
    assert logins.check_password(database, "therapist", "a fresh password") == actor
    assert "nobody" not in repr(all_rows(database))


def test_logins_and_tokens_expire(database, actor, later):
    idle, busy = logins.start_login(database, actor), logins.start_login(database, actor)
    token = logins.create_token(database, actor, logins.TokenForm(name="script", days=2)).token
    assert logins.identify(database, token, "login") is logins.identify(database, busy, "token") is None
    assert not any(secret in repr(all_rows(database)) for secret in (idle, token))
    for minutes in range(50, 720, 50):
        later(minutes=minutes)
        assert logins.identify(database, busy, "login") == actor
    assert logins.identify(database, idle, "login") is None
    later(minutes=721)
    assert (logins.identify(database, busy, "login"), logins.identify(database, token, "token")) == (None, actor)
    later(days=2, minutes=1)
    assert logins.identify(database, token, "token") is None


def test_a_change_of_role_holds_at_once_and_one_administrator_stays(database, actor):
    secret = logins.start_login(database, actor)
    users.change_user(database, COMMAND_LINE, actor.id, UserChange(role="researcher"))
    assert logins.identify(database, secret, "login").role == "researcher"
    users.change_user(database, COMMAND_LINE, actor.id, UserChange(state="disabled"))
    assert logins.identify(database, secret, "login") is None
    with pytest.raises(ConflictError, match="last administrator"):
        users.change_user(database, COMMAND_LINE, users.id_of(database, "administrator"), UserChange(role="therapist"))
