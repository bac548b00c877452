"""Sees what a notebook opens, looks for and imports while it runs."""

import builtins
import os
import re
import site
import sys
import sysconfig
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, lru_cache, wraps
from importlib import metadata
from itertools import takewhile
from pathlib import Path
from types import FrameType, ModuleType
from typing import Any, Self

from calclib.account.digests import Entry, file_digest, list_digest
from calclib.account.places import Place

_STANDARD = sysconfig.get_path("stdlib") + os.sep
_PACKAGES = tuple(
    each + os.sep
    for each in (
        str(Path(__file__).parents[1]),
        site.getusersitepackages(),
        *(each for each in site.getsitepackages() if each != sys.prefix),  # Windows lists it
        *(each for each in sys.path if each and any(Path(each).glob("numpy-*.dist-info"))),
    )
)
_CHECKOUT = Path(__file__).parents[2]
_SHIPPED = str(_CHECKOUT / "templates") + os.sep
_ZIPPED_STANDARD = str(Path(_STANDARD).with_name("python3"))
_SYSTEM = (
    _ZIPPED_STANDARD,
    "/proc/",
    "/sys/",
    "/dev/",
    "/etc/",
    "/usr/share/",
    "/usr/lib/",
    "/System/",
)
_CACHE = re.compile(
    r"(?i)(^|[\\/])((\.|__)\w*cache\w*|Caches|\.matplotlib|\.ipython)[\\/]|\.(pyc|[ot]t[fc])$"
)
_PROGRAMS = ("subprocess.Popen", "os.system", "os.fork", "os.forkpty", "_winapi.CreateProcess")
_EVENTS = frozenset(
    ("open", "os.listdir", "os.scandir", "sqlite3.connect", "socket.connect", *_PROGRAMS)
)
_NO_NEWS = sys.stdlib_module_names | {"calclib"}
_WRITING = os.O_WRONLY | os.O_TRUNC | os.O_EXCL
# Python has no audit event for these.
_QUESTIONS = [(os.path, "exists"), (os.path, "isfile"), (Path, "exists"), (Path, "is_file")]

_open: list["Watch"] = []
_thread = threading.local()


class Watch:
    """One that is `for_show` takes all that is read as shown, and as no part of the results."""

    def __init__(self, place: Place, *, for_show: bool = False) -> None:
        self.place, self._for_show = place, for_show
        self._digests: dict[tuple[str, Path], str | None] = {}
        self._written: set[Path] = set()
        self._listed: set[Path] = set()
        self._others: dict[str, Entry] = {}
        self._last_module = last_module()
        # Told the modules of a package of the user's, as soon as they are imported.
        self.on_package: Callable[..., None] = lambda *modules: None
        # Told of a file that the run has written, just before it is written again.
        self.on_rewrite: Callable[[Path], None] = lambda path: None

    def start(self) -> None:
        _install()
        _open[:] = [self]

    def stop(self) -> None:
        if self in _open:
            _open.remove(self)

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    @contextmanager
    def showing(self) -> Iterator[None]:
        was, self._for_show = self._for_show, True
        try:
            yield
        finally:
            self._for_show = was

    def entries(self) -> list[Entry]:
        """So far."""
        with unseen():
            for name in modules_since(self._last_module):
                self.note_module(sys.modules.get(name))
            self._last_module = last_module()
            # What the run has made and removed is its own. What it has updated is as it left it.
            found = {
                (kind, path): file_digest(path) if path in self._written else sha256
                for (kind, path), sha256 in self._digests.items()
                if (path.exists() if sha256 else path not in self._written)
            }
            for folder in self._listed:
                endings = {path.suffix for _, path in found if path.parent == folder} or {""}
                found |= {("list", p): list_digest(p) for p in (folder / f"*{e}" for e in endings)}
            files = [
                {"path": self.place.name_of(path), "as": kind, "sha256": sha256}
                for (kind, path), sha256 in found.items()
            ]
        return [*files, *self._others.values()]

    def note_module(self, module: object) -> None:
        """By its source, though Python may have opened only the compiled copy, or nothing."""
        if is_users(module) and (file := vars(module).get("__file__")):
            self._note(Path(file).absolute())

    def _note(self, path: Path) -> None:
        key = "shown" if self._for_show else "data", path
        if key not in self._digests and path not in self._written and not path.is_dir():
            self._digests[key] = file_digest(path)

    def _users(self, file: Any) -> Path | None:
        if not isinstance(file, str | bytes | os.PathLike) or file == ":memory:":
            return None
        path = os.path.abspath(os.fsdecode(file))  # noqa: PTH100
        if path.startswith((_STANDARD, _SHIPPED, *_PACKAGES, *_SYSTEM)) or path.endswith(">"):
            return None
        return None if _CACHE.search(self.place.name_of(path)) else Path(path)

    def _event(self, event: str, arguments: tuple[Any, ...], frame: FrameType) -> None:
        asker = _asker(frame)
        if event in (*_PROGRAMS, "socket.connect", "sqlite3.connect"):
            if asker in ("user", "package") and "fc-list" not in str(arguments):  # that finds fonts
                self._unseen_reader(event, arguments)
        elif asker == "import" or not (path := self._users(arguments[0] or ".")):
            return
        elif event == "open" and arguments[2] & _WRITING:
            if path in self._written:
                self.on_rewrite(path)
            self._written.add(path)
        elif event in ("os.listdir", "os.scandir"):
            self._listed |= {path} if asker == "user" else set()
        elif event != "question" or asker == "user" or self._for_show:
            self._note(path)

    def _unseen_reader(self, event: str, arguments: tuple[Any, ...]) -> None:
        """What it reads is out of sight, so the files that it is told of must stand for that."""
        if arguments[:1] == (":memory:",):
            return
        name = "another program" if event in _PROGRAMS else event.replace(".connect", "")
        self.note_unseen(name)
        told = arguments[1] if event == "subprocess.Popen" else arguments[:1]
        parts = [
            os.fsdecode(each)
            for each in (told if isinstance(told, list | tuple) else [told])
            if isinstance(each, str | bytes | os.PathLike)
        ]
        for word in {*parts, *re.split(r"""[\s"'<>?]+|file:""", " ".join(parts))}:
            is_program = event in _PROGRAMS and parts and parts[0].startswith(word)
            if not is_program and (path := self._users(word)) and path.is_file():
                self._note(path)

    def note_unseen(self, name: str) -> None:
        self._others[name] = {"path": name, "as": "program"}

    def _imported(self, name: str) -> None:
        top = name.partition(".")[0]
        if name not in sys.modules:  # it failed, and may not once that file is there
            self._note(Path(f"{name.replace('.', '/')}.py").absolute())
        elif is_users(sys.modules[name]):
            self.note_module(sys.modules[name])
            # A file of that name in a folder that is searched sooner would take its place.
            folders = [Path(each).absolute() for each in sys.path]
            for folder in takewhile(lambda each: not any(each.glob(f"{top}*")), folders):
                if folder != _CHECKOUT and (path := self._users(folder / f"{top}.py")):
                    self._note(path)
        elif distributions := _distributions_of(top):
            self._others |= {each["path"]: each for each in distributions}
            own = [m for n, m in list(sys.modules.items()) if n.partition(".")[0] == top]
            self.on_package(*(each for each in own if isinstance(each, ModuleType)))


def last_module() -> tuple[int, str]:
    return len(sys.modules), next(reversed(sys.modules))


def modules_since(last: tuple[int, str]) -> list[str]:
    """Python keeps them in the order of their import. All, if that one has gone or moved."""
    names = [] if last == last_module() else list(sys.modules)
    return names[last[0] :] if names[last[0] - 1 :][:1] == [last[1]] else names


def is_users(module: object) -> bool:
    """Whether it is a module that is not installed, or a bare folder of such modules."""
    names = vars(module) if isinstance(module, ModuleType) else {}
    file = names.get("__file__") or next(iter(names.get("__path__") or ()), None)
    return isinstance(file, str) and os.path.isabs(file) and _owner(file) == "user"  # noqa: PTH117


@lru_cache(maxsize=4096)
def _owner(file: str) -> str:
    if file.startswith(_PACKAGES):
        return "package"
    if file.startswith("<frozen importlib"):
        return "import"
    return "python" if file.startswith((_STANDARD, "<frozen")) else "user"


def _asker(frame: FrameType | None) -> str:
    """The `user`'s code, a `package` on its behalf, an `import` of a package, or `nobody`."""
    asker = "user"
    while frame:
        if frame.f_globals is not globals():
            owner = _owner(frame.f_code.co_filename)
            if owner in ("user", "import"):
                return asker if owner == "user" else owner
            asker = "package" if owner == "package" else asker
        frame = frame.f_back
    return "nobody"


@cache
def _distributions_of(module: str) -> list[Entry]:
    """Not those that calclib needs, or a sheet would be out of date on every other machine."""
    ours = {
        re.split(r"[^\w-]", each)[0]
        for each in metadata.requires("calclib") or ()
        if ";" not in each
    }
    if module.lower() in ours:
        return []
    names = {each.lower() for each in metadata.packages_distributions().get(module, ())} - ours
    return [{"path": n, "as": "package", "version": metadata.version(n)} for n in sorted(names)]


@contextmanager
def unseen() -> Iterator[None]:
    """For reading that is accounted for in another way."""
    was, _thread.is_busy = getattr(_thread, "is_busy", False), True
    try:
        yield
    finally:
        _thread.is_busy = was


def _hear(event: str, arguments: tuple[Any, ...]) -> None:
    if event in _EVENTS:
        _tell(event, arguments, sys._getframe())


def _tell(event: str, arguments: tuple[Any, ...], frame: FrameType) -> None:
    if _open and not getattr(_thread, "is_busy", False):
        with unseen(), suppress(OSError, ValueError, IndexError):  # the call itself will object
            _open[-1]._event(event, arguments, frame)


def _watched_question(ask: Callable[..., bool]) -> Callable[..., bool]:
    @wraps(ask)
    def watched(*arguments: Any, **options: Any) -> bool:
        _tell("question", arguments, sys._getframe())
        return ask(*arguments, **options)

    return watched


def _watched_variable(get: Callable[[Any, str], str]) -> Callable[[Any, str], str]:
    """Its value may be a password, so not even a digest of it is kept."""

    @wraps(get)
    def watched(environment: Any, name: str) -> str:
        caller = sys._getframe().f_back if _open else None
        while caller and caller.f_code.co_name in ("get", "getenv", "__contains__"):
            caller = caller.f_back
        if caller and _owner(caller.f_code.co_filename) == "user":
            _open[-1].note_unseen("the environment")
        return get(environment, name)

    return watched


def _watched_import(load: Callable[..., ModuleType]) -> Callable[..., ModuleType]:
    """The audit event is silent on a module that the process already holds."""

    @wraps(load)
    def watched(name: str, *arguments: Any, **options: Any) -> ModuleType:
        try:
            return load(name, *arguments, **options)
        finally:
            is_relative = arguments[3:] and arguments[3]
            if _open and not is_relative and name.partition(".")[0] not in _NO_NEWS:
                caller = sys._getframe().f_back
                if caller and _owner(caller.f_code.co_filename) == "user":
                    with unseen():
                        _open[-1]._imported(name)

    return watched


@cache
def _install() -> None:
    """For good, as an audit hook must be. With no watch open, all of it does nothing."""
    sys.addaudithook(_hear)
    builtins.__import__ = _watched_import(builtins.__import__)
    environment: Any = type(os.environ)
    environment.__getitem__ = _watched_variable(environment.__getitem__)
    for owner, name in _QUESTIONS:
        setattr(owner, name, _watched_question(getattr(owner, name)))
