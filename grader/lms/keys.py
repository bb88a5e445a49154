"""The tool's signing keys, and the cache of the platforms' public ones."""

import base64
import hashlib
import json
import secrets
import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import jwt
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from jwt.algorithms import RSAAlgorithm

from grader.lms.errors import CallError, LaunchError
from grader.lms.http import Client
from grader.lms.platform import Message

ALGORITHM = "RS256"
_KEY_BITS = 2048
_MESSAGE_SECONDS = 300
_CACHE_SECONDS = 3600
_REFETCH_SECONDS = 10


@lru_cache(maxsize=8)
def _load(pem: str) -> rsa.RSAPrivateKey:
    key = serialization.load_pem_private_key(pem.encode(), password=None)
    assert isinstance(key, rsa.RSAPrivateKey)
    return key


@dataclass(frozen=True)
class SigningKey:
    pem: str = field(repr=False)

    @classmethod
    def generate(cls) -> "SigningKey":
        pem = rsa.generate_private_key(65537, _KEY_BITS).private_bytes(
            serialization.Encoding.PEM,
            serialization.PrivateFormat.PKCS8,
            serialization.NoEncryption(),
        )
        return cls(pem.decode())

    @property
    def jwk(self) -> dict[str, str]:
        """The public half. Its `kid` is the thumbprint of RFC 7638."""
        numbers = RSAAlgorithm.to_jwk(_load(self.pem).public_key(), as_dict=True)
        members = {name: numbers[name] for name in ("e", "kty", "n")}
        digest = hashlib.sha256(json.dumps(members, separators=(",", ":")).encode()).digest()
        kid = base64.urlsafe_b64encode(digest).decode().rstrip("=")
        return {**members, "kid": kid, "alg": ALGORITHM, "use": "sig"}

    def sign(self, claims: Mapping[str, Any]) -> str:
        """A JWT that is fresh, short-lived and unlike any other."""
        now = int(time.time())
        fresh = {"iat": now, "exp": now + _MESSAGE_SECONDS, "jti": secrets.token_urlsafe(24)}
        return jwt.encode({**claims, **fresh}, _load(self.pem), ALGORITHM, {"kid": self.jwk["kid"]})


class _KeySet(Message):
    keys: tuple[dict[str, Any], ...] = ()


def _usable(key_set: _KeySet) -> dict[str, rsa.RSAPublicKey]:
    keys = {}
    for jwk in key_set.keys:
        if jwk.get("use", "sig") != "sig" or jwk.get("alg", ALGORITHM) != ALGORITHM:
            continue
        try:
            key, kid = RSAAlgorithm.from_jwk(jwk), str(jwk["kid"])
        except (jwt.PyJWTError, KeyError, TypeError, ValueError):
            continue  # One odd key must not hide the rest.
        if isinstance(key, rsa.RSAPublicKey) and key.key_size >= _KEY_BITS:
            keys[kid] = key
    return keys


@dataclass
class _Cached:
    keys: dict[str, rsa.RSAPublicKey] = field(default_factory=dict)
    fetched: float = float("-inf")
    tried: float = float("-inf")
    failure: str | None = None
    lock: threading.Lock = field(default_factory=threading.Lock)


class PlatformKeys:
    """An unknown `kid` may mean a rotation, so it causes a fetch, but only every few seconds."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._sets: dict[str, _Cached] = {}

    def find(self, client: Client, url: str, kid: str) -> rsa.RSAPublicKey:
        cached = self._sets.setdefault(url, _Cached())
        if kid not in cached.keys or self._clock() - cached.fetched > _CACHE_SECONDS:
            with cached.lock:
                if self._clock() - cached.tried > _REFETCH_SECONDS:
                    self._fetch(client, url, cached)
        if key := cached.keys.get(kid):
            return key
        raise LaunchError(
            cached.failure or "The launch is signed with a key that the LMS does not publish."
        )

    def _fetch(self, client: Client, url: str, cached: _Cached) -> None:
        """Keeps the keys that it has while the LMS is in trouble."""
        try:
            cached.keys = _usable(client.request("GET", url).read(_KeySet, "its public keys"))
            cached.fetched, cached.failure = self._clock(), None
        except CallError as error:
            cached.failure = f"The LMS's public keys could not be fetched. {error}"
        cached.tried = self._clock()
