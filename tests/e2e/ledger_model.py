"""The rules of docs/ledger.md once more, on plain Python values and with no thought of speed."""
from dataclasses import dataclass, field
from pathlib import PurePath

GRAVEST_FIRST = ("removed", "unreadable", "corrupted", "modified")
ABSENCE = {"removed", "unreadable"}
DAMAGE = {"corrupted", "modified"}


@dataclass
class Entry:
    baseline: bytes = None
    content: bytes = None  # of the last read
    time: int = None
    is_first_read: bool = True
    based: int = 0  # these two count scans
    seen: int = 0
    read: int = None
    matched: int = None
    alarms: set = field(default_factory=set)


@dataclass
class Night:
    scan: int
    is_listed: bool
    events: list = field(default_factory=list)
    modified: list = field(default_factory=list)
    same_times: int = 0
    new_times: int = 0


class Ledger:
    def __init__(self, takes_edits):
        self.takes_edits = takes_edits
        self.entries = {}
        self.unweighed = []
        self.concluded = 0

    def alarms(self):
        return {path: next(kind for kind in GRAVEST_FIRST if kind in entry.alarms)
                for path, entry in self.entries.items() if entry.alarms}

    def begin(self, scan, is_listed):
        self.unweighed.append(Night(scan, is_listed))
        return self.unweighed[-1]

    def meet(self, night, path, is_carried=False):
        entry = self.entries[path]
        entry.seen = night.scan
        night.same_times += is_carried and not entry.alarms

    def fail_to_read(self, night, path):
        entry = self.entries.setdefault(path, Entry())
        entry.seen = night.scan
        entry.alarms = entry.alarms - ABSENCE | {"unreadable"}
        night.events.append(("unreadable", path))

    def read(self, night, path, content, time):
        entry = self.entries.setdefault(path, Entry())
        if entry.baseline is None:
            night.events.append(("added", path))
            entry.baseline, entry.based = content, night.scan
        elif content == entry.baseline:
            night.events += [("restored", path)] if entry.alarms else []
            night.same_times += time == entry.time
            night.new_times += time != entry.time
        elif content == entry.content:
            night.events.append(("failed", path))
        else:
            kind = "corrupted" if time == entry.time else "modified"
            night.events.append((kind, path))
            night.modified += [(path, content, time)] if kind == "modified" else []
            entry.alarms.add(kind)
        entry.alarms -= ABSENCE
        entry.content, entry.time, entry.seen, entry.read = content, time, night.scan, night.scan
        if content == entry.baseline:
            entry.alarms, entry.matched = set(), night.scan

    def weigh_times(self, night):
        for each in self.unweighed:
            outnumber = each.is_listed and len(each.modified) > each.new_times
            if each.new_times < max(2, 4 * each.same_times) or outnumber:
                continue
            for path, *found in each.modified:
                entry = self.entries.get(path, Entry())
                if entry.alarms & DAMAGE == {"modified"} and [entry.content, entry.time] == found:
                    entry.alarms.add("corrupted")
                    night.events = [event for event in night.events if event != ("modified", path)]
                    night.events.append(("corrupted", path))
        self.unweighed = []

    def follow_moves(self, night, missing, after):
        for is_by_name in True, False:
            for path in [path for path, entry in self.entries.items() if entry.based > after]:
                while old_path := self.origin_of(night, path, missing, is_by_name):
                    self.move(night, old_path, path)

    def origin_of(self, night, path, missing, is_by_name):
        new = self.entries.get(path)
        if not new or not new.is_first_read or new.alarms or new.seen != night.scan:
            return None
        fitting = [(old.seen, old_path) for old_path, old in self.entries.items()
                   if old_path in missing and old.seen < new.based and new.content in (old.content, old.baseline)
                   and (PurePath(path).name == PurePath(old_path).name if is_by_name else new.content)]
        return max(fitting)[1] if fitting else None

    def move(self, night, old_path, path):
        old, new = self.entries.pop(old_path), self.entries[path]
        night.events = [event for event in night.events if event != ("added", path)] + [("moved", path)]
        if old.alarms & DAMAGE:
            night.events.append(("restored" if new.content == old.baseline else "failed", path))
        old.content, old.time, old.seen, old.read = new.content, new.time, new.seen, new.read
        old.alarms -= ABSENCE
        if new.content == old.baseline:
            old.alarms, old.matched = set(), new.matched
        self.entries[path] = old

    def conclude(self, night, was_sought):
        self.weigh_times(night)
        unseen = [path for path, entry in self.entries.items() if entry.seen < night.scan]
        removed = [path for path in unseen if "removed" in self.entries[path].alarms]
        missing = [path for path in unseen if was_sought(path) and path not in removed]
        self.follow_moves(night, missing, 0)
        self.follow_moves(night, removed, self.concluded)
        for path in set(missing) & set(self.entries):
            night.events.append(("removed", path))
            self.entries[path].alarms = self.entries[path].alarms - ABSENCE | {"removed"}
        for path, entry in self.entries.items():
            if self.takes_edits and entry.alarms == {"modified"}:
                night.events.append(("accepted", path))
                self.accept(path)
        self.concluded = night.scan

    def accept(self, path):
        entry = self.entries[path]
        if "removed" in entry.alarms or entry.baseline is None:
            del self.entries[path]
        elif entry.alarms & DAMAGE:
            entry.baseline, entry.matched, entry.is_first_read = entry.content, entry.read, False
        entry.alarms = set()
