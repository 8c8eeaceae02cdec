"""scan --oldest and --for."""
from audits import AuditTest, rot
from servers import RemoteTest, S3rver


class RollingTest(AuditTest):
    def read(self, *arguments):
        self.assay("scan", "tree", *arguments)
        return set(self.exported())

    def test_each_file_is_read_once_in_a_round(self):
        names = [f"{number % 3}/{number}" for number in range(20)]
        self.fill(*names)
        self.assertEqual(self.read("--oldest", "25"), set(names), "all are new")
        nights = [self.read("--oldest", "25%") for _ in range(8)]
        self.assertEqual([len(night) for night in nights], [5] * 8)
        self.assertEqual((set.union(*nights[:4]), nights[:4]), (set(names), nights[4:]))
        self.assertIn("Verified 5 of 20 files. At this pace a full round takes 3 more runs",
                      self.text("scan", "tree", "--oldest", "25"))

    def test_new_files_and_alarms_are_read_each_night_and_removals_and_moves_are_seen(self):
        files = self.fill(*(f"{number}" for number in range(20)))
        self.scan()
        rot(files[0])
        self.scan()
        self.fill("new")
        files[1].unlink()
        files[2].rename(self.tree / "moved")
        read = self.read("--oldest", "0.1")
        self.assertTrue(len(read) == 4 and read > {"0", "new", "moved"}, read)
        self.assertEqual(self.events(), [("added", "new"), ("failed", "0"), ("moved", "moved"), ("removed", "1")])

    def test_a_night_that_runs_out_of_time_stops_cleanly_and_the_next_goes_on(self):
        # A night finishes the first new file that it lists. Alone at the top, that one is also read first.
        for number in range(40):
            self.write(f"rest/{number}" if number else "0", f"{number}\n" * 50_000)
        window = ("--for", "0.2s", "--rate", "1M", "--queue-depth", "1")
        first = self.read(*window)
        self.assertTrue(0 < len(first) < 40, first)
        self.assertEqual(len(self.read("--oldest", "0.1")), 40 - len(first) + 1, "the rest of the new, and one more")
        nights = [self.read(*window) for _ in range(2)]
        self.assertTrue(all(0 < len(night) < 20 for night in nights) and not nights[0] & nights[1], nights)
        self.assertEqual((self.sql("SELECT min(complete) FROM scans"), self.alarms()), ([(1,)], {}))

    def test_a_file_that_takes_longer_than_the_window_is_still_read(self):
        self.write("large", bytes(range(256)) * 4096)
        for _ in "new", "oldest":
            self.assertEqual(self.read("--for", "0.1s", "--rate", "2M"), {"large"})

    def test_changed_draws_on_the_full_scan_behind_a_rolling_night(self):
        self.fill(*"abcd")
        self.scan()
        self.scan("--oldest", "25")
        self.scan("--changed")
        self.assertEqual(self.sql("SELECT carried FROM scans"), [(0,), (0,), (4,)])

    def test_what_is_no_share_or_length_of_time_is_refused(self):
        for value in "0", "101", "-1", "1e1", "5 %", "nan", "1.2.3":
            self.refused("scan", "tree", "--oldest", value, saying="--oldest takes")
        for value in "0", "6 h", "h", "1h30", "6hours", "-1h":
            self.refused("scan", "tree", "--for", value, saying="--for takes")
        self.refused("scan", "tree", "--for", "1h30m", "--changed", saying="neither goes with --changed")


class BucketTest(RemoteTest, AuditTest):
    def test_a_bucket_has_a_ledger_and_rolls(self):
        s3 = S3rver(self.addCleanup)
        self.variables = {"AWS_ENDPOINT_URL": s3.url, **S3rver.KEYS}
        names = ["a b", "100%", "sub/q?x#y", "sub/é"]
        for name in names:
            s3.request("PUT", f"tree/{name}", name.encode())
        self.scan(root="s3://archive/tree")
        s3.request("PUT", "tree/a b", b"other")
        read = set()
        for _ in range(2):
            self.scan("--oldest", "50", root="s3://archive/tree")
            read |= set(self.exported())
        self.assertEqual((read, list(self.alarms())), (set(names), ["a b"]))
        self.scan("--collection", "s3://archive/tree", root="s3://archive/tree/sub")
        self.assertEqual((set(self.exported()), self.events()), ({"sub/q?x#y", "sub/é"}, []))
