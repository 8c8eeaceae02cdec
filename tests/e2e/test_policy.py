"""--policy and assay policy."""
import json
import subprocess

from e2e import ASSAY, PROJECT, SHARED, EndToEndTest, needs_shared, runs_many_times, tiff


def rule(field, operator, value="", **attributes):
    more = "".join(f' {name}="{text}"' for name, text in attributes.items())
    return f'<rule name="r" value="{field}" operator="{operator.replace("<", "&lt;")}"{more}>{value}</rule>'


PASSING, FAILING = rule("image.width", "=", 12), rule("image.width", "=", 13)


class PolicyTest(EndToEndTest):
    def setUp(self):
        super().setUp()
        self.write("page.tif", tiff(12, 5))

    def policy(self, content, attributes="", name="policy.xml"):
        (self.home / name).write_text(f'<policy name="House"{attributes}>\n{content}\n</policy>')
        return name

    def judged(self, content, attributes="", path="tree/page.tif"):
        result = self.assay("check", "--format", "jsonl", "--policy", self.policy(content, attributes), path,
                            exits=(0, 1))
        record = json.loads(result.stdout)
        outcome, = record["policies"]
        self.assertEqual(result.returncode, outcome["outcome"] == "fail" or record["status"] != "valid")
        return outcome

    def test_each_operator_passes_and_fails(self):
        cases = [("image.width", "=", "12.0", "13"), ("image.width", "!=", "13", "12"),
                 ("image.width", "<", "100", "12"),
                 ("image.width", "<=", "12", "9"), ("image.width", ">", "9", "12"), ("image.width", ">=", "12", "100"),
                 ("mime", "starts with", "image/", "tiff"), ("mime", "must not start with", "tiff", "image"),
                 ("path", "contains", "e/p", "x"), ("name", "must not contain", "tree", "page"),
                 ("name", "matches", r"^p\w+\.tif$", "^age"), ("status", "must not match", "^in", "^val"),
                 ("Format", "=", "TIFF", "tiff"), ("FileSize", ">", "200", "999")]
        rules = [rule(field, operator, value) for field, operator, *values in cases for value in values]
        rules += [rule("image.width", "exists"), rule("icc.name", "exists"),
                  rule("icc.name", "must not exist"), rule("image.width", "must not exist"),
                  rule("Width", "=", 12, tracktype="Image"), rule("Width", "=", 12, tracktype="Image", occurrence=2),
                  rule("image.width", ">", '<source value="image.height"/>'),
                  rule("image.width", "<", '<source value="image.height"/>')]
        outcomes = [item["outcome"] for item in self.judged("".join(rules))["rules"]]
        self.assertEqual(outcomes, ["pass", "fail"] * (len(rules) // 2))

    def test_and_or_and_levels_combine(self):
        warning = f'<policy level="warn">{FAILING}</policy>'
        for content, attributes, expected in [
                (PASSING + FAILING, "", "fail"), (PASSING + FAILING, ' type="or"', "pass"),
                (PASSING + warning, "", "warn"),
                (FAILING + warning, ' type="or"', "warn"), (warning, ' level="info"', "info")]:
            self.assertEqual(self.judged(content, attributes)["outcome"], expected)

    def test_a_failure_shows_both_values_and_leaves_the_verdict(self):
        self.assertRegex(self.text("check", "--policy", self.policy(FAILING), "tree/page.tif", exits=1),
                         r"^valid .*\n +policy fail: House\n +fail: r \(expected image.width = 13; actual: 12\)\n")

    def test_what_cannot_be_judged_never_passes(self):
        for content, reason in [(rule("image.widht", "must not exist"), "unknown field"),
                                (rule("Nonesuch", "must not exist", tracktype="Video"), "unknown field"),
                                (rule("Segment/Info", "must not exist", scope="mmt"), "MediaTrace")]:
            item, = self.judged(content)["rules"]
            self.assertTrue(item["outcome"] == "fail" and reason in item["reason"], item)
            complaint = self.assay("check", "--policy", "policy.xml", "tree", exits=1).stderr.decode()
            self.assertRegex(complaint, f"policy.xml, line 2: the rule 'r'.*{reason}")
        self.assertEqual(self.judged(rule("icc.name", "must not exist"), path="absent")["outcome"], "fail")

    def test_a_rule_can_be_raised_lowered_or_muted(self):
        self.write("page.jpg", tiff())
        self.write("cut.tif", tiff()[:-1])
        for path, override, expected in [
                ("page.jpg", "", "warn"), ("page.jpg", '<override id="file.extension-mismatch" level="fail"/>', "fail"),
                ("page.jpg", '<override id="file.*" level="mute"/>', "pass"), ("cut.tif", "", "fail"),
                ("cut.tif", '<override id="tiff.*" level="info"/>', "info")]:
            self.assertEqual(self.judged(f"<findings>{override}</findings>", path=f"tree/{path}")["outcome"], expected)

    def test_a_faulty_policy_is_refused_with_its_line(self):
        for content, saying in [("<rule", "line 3: not well-formed"), (rule("size", "~"), "line 2: the operator '~'"),
                                (rule("size", "matches", "("), "regular expression"), ("<rul/>", "<rul> cannot stand"),
                                (rule("size", "=", oprator="x"), "no attribute 'oprator'"), ("", "no rule"),
                                ('<findings><override id="nope"/></findings>', "no rule is named 'nope'")]:
            self.refused("scan", "tree", "--policy", self.policy(content), saying=saying)
        (self.home / "entity.xml").write_text(f'<!DOCTYPE policy [<!ENTITY e SYSTEM "{self.tree}/page.tif">]>'
                                              f'<policy>{rule("size", "=", "&e;")}</policy>')
        self.refused("check", "tree", "--policy", "entity.xml", saying="&e; is not expanded")
        self.refused("policy", "absent.xml", saying="cannot read the policy")
        self.assertFalse((self.home / "assay.db").exists())

    def test_what_would_be_misread_is_refused_or_named(self):
        for content, attributes, saying in [
                (rule("image.width", ">", "3,000"), "", "'3,000' is not"),
                (rule("size", "!=", "big"), "", "'big' is not"),
                (rule("SamplingRate", "<", "48 kHz", tracktype="Audio"), "", "'48 kHz' is not"),
                (rule("name", "contains"), "", "needs a value"), (PASSING, ' applies-to="*.tif"', "'*.tif' is none"),
                (PASSING, ' applies-to="tiff"', "'tiff' is none")]:
            self.refused("check", "tree", "--policy", self.policy(content, attributes), saying=saying)
        result = self.assay("check", "tree", "--policy", self.policy('<rule value="image.width">13</rule>'))
        self.assertIn(b"ignores its value", result.stderr)

    def test_types_may_be_listed_with_commas(self):
        for types in ["image/png,image/tiff", "image/tiff, image/png", " image/tiff;image/png "]:
            self.assertEqual(self.judged(FAILING, f' applies-to="{types}"')["outcome"], "fail")

    def test_a_misnamed_file_answers_to_the_policy_for_its_name(self):
        self.write("error.tif", b"<html><body>Not found</body></html>")
        self.write("empty.tif", b"")
        self.write("page.jpg", tiff())
        for name, types in [("error.tif", "image/tiff"), ("empty.tif", "image/tiff"), ("page.jpg", "image/jpeg")]:
            self.assertEqual(self.judged(FAILING, f' applies-to="{types}"', f"tree/{name}")["outcome"], "fail")

    def test_a_policy_that_judged_no_file_is_reported(self):
        for types, is_idle in [("image/tif", True), ("image/tiff", False)]:
            policy = self.policy(PASSING, f' applies-to="{types}"')
            for command in [("check", "tree", "--policy"), ("scan", "-q", "tree", "--policy"),
                            ("scan", "-q", "tree", "--changed", "--policy"), ("policy",)]:
                errors = self.assay(*command, policy).stderr
                self.assertEqual(b"policy.xml: the policy 'House' judged no file" in errors, is_idle, command)

    def test_a_cut_file_is_truncated(self):
        self.write("cut.tif", tiff()[:-1])
        self.assertEqual(self.judged(rule("extra/IsTruncated", "must not exist"))["outcome"], "pass")
        self.assertEqual(self.judged(rule("IsTruncated", "=", "Yes"), path="tree/cut.tif")["outcome"], "pass")

    def test_a_scan_stores_outcomes_and_a_stored_scan_can_be_judged_anew(self):
        self.write("narrow.tif", tiff(3, 3))
        self.write("notes.txt")
        wide = self.policy(PASSING, ' applies-to="image/*"')
        self.assertIn("fail a policy: 1", self.text("scan", "tree", "--policy", wide))
        self.assertEqual(self.sql("SELECT path, status, policy FROM files ORDER BY 1"),
                         [("narrow.tif", "valid", "fail"), ("notes.txt", "valid", None), ("page.tif", "valid", "pass")])
        self.assertRegex(self.text("report", "policy"), r"narrow.tif.*\n +policy fail")
        self.assay("scan", "tree", "--changed", "--policy", wide, "--fail-on", "policy", exits=1)
        self.assay("scan", "tree", "--changed", "--policy", self.policy(FAILING))
        self.assertEqual(self.sql("SELECT carried, policy_failures FROM scans"), [(0, 1), (3, 1), (0, 3)])

        subprocess.run(["rm", "-r", self.tree], check=True)
        records = self.lines("policy", PROJECT / "docs/policies/tiff-masters.xml", self.policy(rule("size", ">", 0)),
                             "--format", "jsonl")
        self.assertEqual([[item["outcome"] for item in record["policies"]] for record in records],
                         [["warn", "pass"], ["pass"], ["warn", "pass"]])
        self.assertIn("Files judged: 3. Failed: 2.", self.text("policy", self.policy(PASSING), exits=1))

    @needs_shared
    @runs_many_times
    def test_the_public_and_the_example_policies_load(self):
        corpus = SHARED / "corpus" / "policies"
        outcomes = {}
        for policy in [*corpus.glob("*.xml"), *(PROJECT / "docs" / "policies").glob("*.xml")]:
            result = subprocess.run([ASSAY, "check", "--format", "jsonl", "--policy", policy, corpus / "videofirst.mkv",
                                     corpus / "audiofirst.mkv"], capture_output=True, text=True)
            self.assertNotRegex(result.stderr, "(?<!INVALIDFIELD) cannot pass: unknown")
            outcomes[policy.stem] = [item["outcome"] for line in result.stdout.splitlines()
                                     for item in json.loads(line).get("policies", [])]
        self.assertEqual([outcomes[name] for name in ["value", "warn", "info", "levelcap", "mmt"]],
                         [["pass", "fail"], ["pass", "warn"], ["pass", "info"], ["pass", "info"], ["fail", "fail"]])
