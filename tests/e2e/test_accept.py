"""assay accept."""
import os
import pwd

from audits import AuditTest, edit, rot


class AcceptTest(AuditTest):
    def harm(self, *names, root="tree"):
        paths = self.fill(*names)
        self.scan(root=root)
        for path in paths:
            rot(path)
        self.scan(root=root)

    def accept(self, *arguments, **options):
        return self.text("accept", *arguments, "--note", "meant", "--db", self.home / "assay.db", **options)

    def test_it_records_who_when_and_why_and_moves_the_baseline(self):
        self.harm("a", "b", "c")
        environment = {name: value for name, value in os.environ.items() if name != "SUDO_USER"}
        self.assertRegex(self.accept("a", env=environment), r"(?s)^corrupted +a\n.*Accepted 1 file.*still open: 2")
        self.accept("b", env={**environment, "SUDO_USER": "ada"})
        self.assertEqual(self.sql("SELECT path, who, note, time >= (SELECT max(started) FROM scans) FROM events "
                                  "WHERE event = 'accepted' ORDER BY path"),
                         [("a", pwd.getpwuid(os.getuid()).pw_name, "meant", 1), ("b", "ada", "meant", 1)])
        self.assertEqual(self.scan(), [("failed", "c")])

    def test_a_path_starts_from_the_root_the_working_directory_or_the_top(self):
        names = [f"in/{name}" for name in "abcdef"]
        self.harm(*names, "gone/g", "inside")
        (self.tree / "gone/g").unlink()
        (self.tree / "gone").rmdir()
        self.scan()
        (self.home / "link").symlink_to("tree")
        self.accept("in/a", "tree/in/b", self.tree / "in/c", "link/in/d", "tree/gone/g")
        self.accept("e", cwd=self.tree / "in")
        self.assertEqual(set(self.alarms()), {"in/f", "inside"})
        self.accept(".", cwd=self.tree / "in")
        self.assertEqual(set(self.alarms()), {"inside"})
        self.accept("link")
        self.assertEqual(self.alarms(), {})

    def test_folders_kinds_and_filters_narrow_it_down(self):
        paths = self.fill("a/edited", "a/rots", "a/goes", "b/edited", "b/page.xml")
        self.write("b/page.xml", '<?xml version="1.0"?><a/>')
        self.scan()
        for index in [0, 3, 4]:
            edit(paths[index])
        rot(paths[1])
        paths[2].unlink()
        self.scan()
        self.accept("--folder", "a", "--kind", "modified,removed")
        self.assertEqual(set(self.alarms()), {"a/rots", "b/edited", "b/page.xml"})
        self.accept("--status", "malformed")
        self.assertEqual(set(self.alarms()), {"a/rots", "b/edited"})
        self.accept("b", "--type", "text/*")
        self.assertEqual(set(self.alarms()), {"a/rots"})

    def test_an_empty_folder_is_no_plain_removal(self):
        paths = self.fill("other", *(f"disk/{number}" for number in range(12)))
        self.scan()
        for path in paths[1:]:
            path.unlink()
        self.scan()
        self.refused("accept", "--kind", "removed", "--note", "x", saying="no open alarm matches")
        self.assertRegex(self.accept("disk", "--limit", "2"), "(?s)and 10 more files.*Accepted 12 files")
        self.assertEqual(self.alarms(), {})

    def test_a_dry_run_or_a_mistake_changes_nothing(self):
        self.fill("sound")
        self.harm("a")
        self.assertIn("Would accept 1 file", self.text("accept", "a", "--dry-run"))
        for arguments, saying in [(["a"], "needs --note"), (["a", "--note", " "], "needs --note"),
                                  (["--note", "x"], "needs a PATH"), (["", "--note", "x"], "cannot be empty"),
                                  (["a", "sound", "--note", "x"], "no open alarm matches sound"),
                                  (["--folder", "b", "--note", "x"], "no open alarm matches b"),
                                  (["--type", "image/*", "--note", "x"], "no open alarm matches the filters"),
                                  (["--kind", "rotten", "--note", "x"], "--kind takes"),
                                  (["a", "--note", "x", "--db", "absent.db"], "absent.db")]:
            self.refused("accept", *arguments, saying=saying)
        self.assertEqual(self.alarms(), {"a": "corrupted"})

    def test_an_ambiguous_path_is_refused(self):
        self.fill("two/b")
        self.harm("one/a", "one/b", root="tree/one")
        self.harm("two/a", root="tree/two")
        self.refused("accept", "a", "--note", "x", saying="ambiguous")
        self.refused("accept", "--kind", "corrupted", "--note", "x", saying="several collections")
        self.refused("accept", "b", "--note", "x", "--db", "../../assay.db", cwd=self.tree / "two", saying="ambiguous")
        self.accept("a", "--collection", self.tree / "two")
        self.accept("tree/one/b")
        self.assertEqual(self.sql("SELECT collection, path FROM alarms"), [(str(self.tree / "one"), "a")])
