"""Shared state, changed in three steps: commit, show, tell. docs/extending.md explains it."""

import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Generic, Self, TypeVar
from weakref import WeakKeyDictionary

import traitlets as tl

from evtwidgets.core.outcome import Outcome
from evtwidgets.widgets.state.memo import Memo, same
from evtwidgets.widgets.state.task import Pending, Task, run_all

_AFTER_COMMIT = ("listen", "tell", "redraw")
_may_wait = ContextVar("may_wait", default=True)
_is_telling = ContextVar("is_telling", default=False)


@contextmanager
def _set(flag: ContextVar[bool], value: bool) -> Iterator[None]:
    token = flag.set(value)
    try:
        yield
    finally:
        flag.reset(token)


def without_waiting() -> AbstractContextManager[None]:
    """Have shared traits give what they show, even while a new value is on its way."""
    return _set(_may_wait, False)


@dataclass(frozen=True, eq=False, kw_only=True)
class Choices:
    """What the user chose. A subclass adds its fields, and the results that follow from them.

    `awaited` has the task behind each choice that is still to come, or None if that failed.
    """

    awaited: Mapping[str, Task | None] = field(default_factory=dict)
    memo: Memo = field(default_factory=Memo)

    def choosing(self, name: str, value: Any) -> Self:
        """Return the choices after an assignment to a trait, or raise if it cannot be."""
        return replace(self, **{name: value})

    def key_of(self, name: str) -> str:
        """Return the choice that a trait sets. Several traits may be forms of one."""
        return name

    def needs(self, name: str) -> tuple[str, ...]:
        """Return the choices that a trait's value follows from."""
        return (self.key_of(name),)

    def shown(self) -> tuple[Self, dict[str, Any]]:
        """Return the choices to keep, and the value of each shared trait that has one."""
        return self, {}


C = TypeVar("C", bound=Choices)
Held = TypeVar("Held")
Given = TypeVar("Given")


class Member(tl.HasTraits):
    """A widget or an analysis. `_own` holds the settings that it does not share."""

    _store: "Store[Any]"
    _own: dict[str, Any]
    _is_shown = False

    def _adjust(self, source: "Member", names: set[str]) -> None:
        """During a commit, follow what `source` changed. This may assign, and must be quick."""

    def _outdate(self, key: str | None) -> None:
        """Drop what was computed from a shared choice, or with None from the own settings."""

    def _redraw(self) -> None:
        """Bring the page up to date."""


class Setting(tl.TraitType[Held, Given]):
    """A trait whose assignment is a commit. Its `help` documents it, and `label` names its control.

    A default of None allows None. One that is `shared` lives in the store's choices.
    """

    name: str

    def __init__(
        self, default: Held, help: str = "", label: str = "", shared: bool = False
    ) -> None:
        tl.TraitType.__init__(self, default, allow_none=default is None, help=help)
        self.label, self.shared = label, shared

    def get(self, obj: Any, cls: Any = None) -> Held:
        return obj._store.get(obj, self.name, super().get(obj, cls))

    def set(self, obj: Any, value: Given) -> None:
        # traitlets sets a value once more as it stops holding notifications, and that is no choice.
        with without_waiting():
            is_new = not same(value, self.get(obj))
        if is_new:
            self.__set__(obj, value)

    def __set__(self, obj: Any, value: Given) -> None:
        checked = self._validate(obj, value)
        if not (self.shared and obj._store.is_echo(self.name, checked)):
            obj._store.assign(obj, **{self.name: checked})


class Store(Generic[C]):
    """One frozen value, and the members that show it. It keeps alive only those that act."""

    def __init__(self, choices: C) -> None:
        self.choices, self._shown = choices.shown()
        #: Held during a commit, and by a reader that must not see half of one.
        self.lock = threading.RLock()
        self._members: WeakKeyDictionary[Member, None] = WeakKeyDictionary()
        self._expected: dict[str, tuple[Member, Callable[[], None]]] = {}
        self._kept: dict[object, Member] = {}
        self._untold: dict[tuple[Member, str], Any] = {}
        self._steps: dict[Any, Callable[[], None]] | None = None

    @property
    def current(self) -> C:
        with self.lock:
            return self.choices

    def join(self, member: Member) -> None:
        with self.commit():
            self._members[member] = None
            self.outdate(member)

    def keep(self, member: Member, role: object) -> None:
        """Hold a member that acts on changes though nothing refers to it, until its role passes."""
        self._kept[role] = member

    def leave(self, member: Member) -> None:
        """Let a member go with the values that it shows, and await nothing more from it."""
        with self.commit():
            self._members.pop(member, None)
            self._kept = {role: kept for role, kept in self._kept.items() if kept is not member}
            member._own |= {name: x for name, x in self._shown.items() if member.has_trait(name)}
            for key in list(self._expected):
                self.stop_expecting(key, member)

    def get(self, member: Member, name: str, default: Any) -> Any:
        """Return a trait's value. One that is still to come is waited for."""
        if not self._is_shared(member, name):
            return member._own.get(name, default)
        if _may_wait.get():
            self.wait(name)
        return self._shown.get(name, default)

    def wait(self, name: str) -> None:
        """Block until the choices that a trait follows from have come, or failed to."""
        while True:
            choices = self.current
            tasks = [task for key in choices.needs(name) if (task := choices.awaited.get(key))]
            if not tasks:
                return
            tasks[0].wait()

    def assign(self, member: Member, **values: Any) -> None:
        """Commit checked values, of shared traits and of the member's own alike."""
        with self.commit():
            own = set()
            for name, value in values.items():
                if self._is_shared(member, name):
                    self.choose(member, name, value)
                elif not same(old := getattr(member, name), value):
                    member._own[name] = value
                    self._note(member, name, old)
                    own.add(name)
            if own:
                self.outdate(member)
                self._adjust(member, own)

    def choose(self, source: Member, name: str, value: Any) -> None:
        with self.commit():
            key, choices = self.choices.key_of(name), self.choices.choosing(name, value)
            if choices is not self.choices or key in choices.awaited:
                self.choices = choices
                self._outdate_all(key, first=source)
                self.stop_expecting(key)
                self._adjust(source, {key})

    def reset(self, choices: C) -> None:
        """Start again from other choices, with nothing awaited."""
        with self.commit():
            self.choices, self._expected = choices, {}
            for member in self._members:
                self.outdate(member)

    def is_echo(self, name: str, value: Any) -> bool:
        """Whether a link is handing back a derived value, which is then not the user's choice."""
        return _is_telling.get() and name in self._shown and same(self._shown[name], value)

    def expect(self, key: str, source: Member, supply: Callable[[], None]) -> None:
        """Await a choice. `supply` makes it, and is tried after each commit until it can."""
        with self.commit():
            self._expected[key] = source, supply
            self._set_awaited({**self.choices.awaited, key: None}, key)

    def stop_expecting(self, key: str, source: Member | None = None) -> None:
        with self.commit():
            if key in self._expected and source in (None, self._expected[key][0]):
                del self._expected[key]
                self._set_awaited({k: x for k, x in self.choices.awaited.items() if k != key}, key)

    def outdate(self, member: Member) -> None:
        with self.commit():
            member._outdate(None)
            self.redraw(member)

    def redraw(self, member: Member) -> None:
        with self.commit():
            self._later("redraw", member, member._redraw)

    def set_shown(self, member: Member, is_shown: bool) -> None:
        """A hidden member computes nothing until it is shown, or asked for a result."""
        with self.commit():
            member._is_shown = is_shown
            self.redraw(member)

    @contextmanager
    def commit(self) -> Iterator[None]:
        """Make one change of all that the block assigns. Observers then run, with no lock."""
        steps: dict[Any, Callable[[], None]] = {}
        try:
            with self.lock, without_waiting():
                if self._steps is not None:  # part of a commit that this thread has open
                    yield
                    return
                self._steps = steps
                try:
                    yield
                finally:
                    try:
                        self._collect()
                        self._show()
                    finally:
                        self._steps = None
        finally:
            in_order = sorted(steps, key=lambda step: _AFTER_COMMIT.index(step[0]))
            run_all(steps[step] for step in in_order)

    def _is_shared(self, member: Member, name: str) -> bool:
        return getattr(type(member), name).shared and name not in member._own

    def _adjust(self, source: Member, names: set[str]) -> None:
        for member in list(self._members):
            member._adjust(source, names)

    def _set_awaited(self, awaited: Mapping[str, Task | None], key: str) -> None:
        self.choices = replace(self.choices, awaited=awaited)
        self._outdate_all(key)

    def _outdate_all(self, key: str, first: Member | None = None) -> None:
        """The widget that is being dragged is the first to redraw."""
        for member in sorted(self._members, key=lambda member: member is not first):
            member._outdate(key)
            self.redraw(member)

    def _collect(self) -> None:
        """Take in each awaited choice that is ready. One may be what another needs."""
        before = None
        while self.choices is not before:
            before = self.choices
            for key, (source, supply) in list(self._expected.items()):
                error = Outcome.of(supply).error
                task = error.task if isinstance(error, Pending) else None
                if error is None:
                    self.stop_expecting(key, source)
                elif task is not self.choices.awaited.get(key):
                    self._set_awaited({**self.choices.awaited, key: task}, key)
                if task is not None:
                    self._later("listen", task, partial(task.when_ended, self._task_ended))
                if self.choices is not before:
                    break

    def _task_ended(self) -> None:
        with self.commit():
            pass

    def _show(self) -> None:
        old = self._shown
        self.choices, values = self.choices.shown()
        self._shown = old | values
        for name in (name for name in values if not same(old.get(name), values[name])):
            for member in (member for member in self._members if member.has_trait(name)):
                self._note(member, name, old.get(name))

    def _note(self, member: Member, name: str, old: Any) -> None:
        self._untold.setdefault((member, name), old)
        self._later("tell", (member, name), partial(self._tell, member, name))

    def _tell(self, member: Member, name: str) -> None:
        """An earlier observer may have changed the trait again, and then that has been told."""
        with self.lock, without_waiting():
            new = getattr(member, name)
            old = self._untold.pop((member, name), new)
        if not same(old, new):
            with _set(_is_telling, True):
                change = {"name": name, "old": old, "new": new, "owner": member, "type": "change"}
                member.notify_change(tl.Bunch(change))

    def _later(self, kind: str, subject: object, step: Callable[[], None]) -> None:
        assert self._steps is not None
        self._steps.setdefault((kind, subject), step)
