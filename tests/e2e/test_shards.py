"""--shard and merge."""
from e2e import EndToEndTest, drop_privileges, tiff


class ShardTest(EndToEndTest):
    def setUp(self):
        super().setUp()
        for number in range(90):
            self.write(f"{number % 4}/{number}.tif", tiff(1 + number)[:-1 if number % 9 == 0 else None])

    def shard(self, shard, *options, **more):
        name = f"{shard.replace('/', '-')}.db"
        self.assay("scan", "tree", "--shard", shard, "--db", name, *options, **more)
        return name

    def test_merged_shards_equal_the_unsharded_scan(self):
        self.write("locked/file").parent.chmod(0)
        self.home.chmod(0o777)
        self.assay("scan", "tree", exits=1, preexec_fn=drop_privileges)
        shards = [self.shard(f"{index}/3", exits=(0, 1), preexec_fn=drop_privileges) for index in (2, 0, 1)]
        counts = [len(self.exported("--db", shard)) for shard in shards]
        self.assertTrue(sum(counts) == 91 and min(counts) > 15, counts)
        self.assay("merge", "--db", "whole.db", *shards)
        self.assertEqual(self.text("export", "--db", "whole.db"), self.text("export"))
        for query in ["SELECT * FROM summary_by_mime ORDER BY 2", "SELECT * FROM summary_by_directory ORDER BY 2",
                      "SELECT root, options, shard, complete, files FROM scans"]:
            self.assertEqual(self.sql(query, database="whole.db"), self.sql(query))

    def test_a_wrong_set_of_shards_is_refused_by_name(self):
        first, second = self.shard("0/3"), self.shard("1/3")
        self.refused("merge", first, second, saying="missing: shard 2/3")
        self.refused("merge", first, second, first, saying="shard 0/3 is given twice")
        self.refused("merge", first, self.shard("1/2"), saying="1-2.db: does not match 0-3.db")
        self.refused("merge", first, second, self.shard("2/3", "--deep"), saying="2-3.db: does not match 0-3.db")
        self.refused("merge", "--db", first, first, second, saying="both a shard")
        self.sql("UPDATE scan SET finished = NULL", database=self.shard("2/3"))
        self.refused("merge", first, second, "2-3.db", saying="2-3.db: shard 2/3 is unfinished")
        self.assertFalse((self.home / "assay.db").exists())
