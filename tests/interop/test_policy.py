"""Policies give MediaConch's outcome, rule by rule."""
import json
import subprocess
import unittest
import xml.etree.ElementTree as ElementTree
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr

from interop import ASSAY, InteropTest, needs

CORPUS = Path(__file__).resolve().parents[3] / "shared" / "corpus" / "policies"
VIDEOS = {
    "pal.mkv": "-s 720x576 -r 25 -vf setfield=tff,setdar=4/3 -level 3 -g 1 -pix_fmt yuv422p10le -color_range tv "
               "-color_primaries bt470bg -color_trc bt709 -colorspace bt470bg -c:a pcm_s24le -ac 2",
    "ntsc.mkv": "-s 720x486 -r 30000/1001 -vf setfield=bff,setsar=9/10 -level 3 -g 1 -pix_fmt yuv422p -coder 1 "
                "-slices 24 -c:a pcm_s16le -map 0 -map 1 -map 1 -ar:a:1 44100",
    "old.mkv": "-s 320x240 -r 24 -level 1 -pix_fmt yuv420p -c:a flac",
    "rgb.mkv": "-s 64x48 -r 25 -level 3 -g 3 -slicecrc 0 -pix_fmt gbrp10le -an",
    "alpha.avi": "-s 720x480 -r 25 -level 3 -g 1 -pix_fmt yuva420p -c:a pcm_s16le",
    "pal.mov": "-s 720x576 -r 25 -vf setfield=tff -level 3 -g 1 -pix_fmt yuv422p -c:a pcm_s24be",
    "v210.mov": "-s 720x486 -r 30000/1001 -vf setfield=bff -c:v v210 -c:a pcm_s24le -ac 2",
}
FIELDS = {
    "General": "Format Format_Profile Format_Version FileSize FileExtension VideoCount AudioCount ImageCount "
               "UniqueID FrameRate extra/ErrorDetectionType extra/bext_Version",
    "Video": "StreamOrder Format Format_Version Format_Settings_GOP CodecID Width Height DisplayAspectRatio FrameRate "
             "FrameRate_Mode Standard ColorSpace ChromaSubsampling BitDepth Compression_Mode colour_primaries "
             "extra/coder_type extra/MaxSlicesCount extra/ErrorDetectionType colour_description_present",
    "Audio": "Format Channels SamplingRate BitDepth BitRate_Mode",
    "Image": "Format Width Height ColorSpace BitDepth",
}


def our_rules(node):
    return [leaf for child in node["rules"] for leaf in our_rules(child)] if "rules" in node else [node]


@needs("ffmpeg", "mediaconch", "mediainfo")
class PolicyTest(InteropTest):
    def make_videos(self):
        for name, options in VIDEOS.items():
            self.run_tool("ffmpeg", "-v", "error", "-f", "lavfi", "-i", "testsrc=d=0.4", "-f", "lavfi", "-i",
                          "sine=r=48000:d=0.4", "-c:v", "ffv1", *options.split(), name)
        return [self.folder / name for name in VIDEOS]

    def ours(self, policy, paths):
        output = subprocess.run([ASSAY, "check", "--format", "jsonl", "--policy", policy, *paths], capture_output=True)
        return [json.loads(line)["policies"][0] for line in output.stdout.splitlines()]

    @unittest.skipUnless(CORPUS.is_dir(), "../shared is absent")
    def test_the_public_policies_agree_rule_by_rule(self):
        paths = self.make_videos() + sorted(CORPUS.glob("*.mkv"))
        for policy in sorted(CORPUS.glob("*.xml")):
            rules = list(ElementTree.parse(policy).iter("rule"))
            for path, ours in zip(paths, self.ours(policy, paths), strict=True):
                # One at a time: given several files, MediaConch 23.03 mixes up their policies' outcomes.
                report = ElementTree.fromstring(self.run_tool("mediaconch", "-fx", "--Force", "-p", policy, path))
                theirs = report.find("{*}media")
                is_comparable = True
                for rule, our, their in zip(rules, our_rules(ours), theirs.findall(".//{*}rule"), strict=True):
                    with self.subTest(policy=policy.name, file=path.name, rule=rule.get("name")):
                        if rule.get("scope") == "mmt" or rule.get("value") == "INVALIDFIELD":
                            self.assertEqual((our["outcome"], bool(our["reason"])), ("fail", True))
                            is_comparable = False
                        elif rule.get("operator") == "!=" or rule.find("source") is not None:
                            is_comparable = False  # MediaConch 23.03 fails these whatever the file.
                        else:
                            self.assertEqual(our["outcome"], their.get("outcome"), our)
                if is_comparable:
                    with self.subTest(policy=policy.name, file=path.name):
                        self.assertEqual(ours["outcome"], theirs.find("{*}policy").get("outcome"))

    def test_fields_have_mediainfos_values(self):
        paths = self.make_videos()
        for name, options in [("a.wav", "-write_bext 1 -c:a pcm_s24le"), ("a.tif", "-frames 1 -pix_fmt rgb48le"),
                              ("a.jpg", "-frames 1"), ("a.png", "-frames 1")]:
            self.run_tool("ffmpeg", "-v", "error", "-i", "pal.mkv", *options.split(), name)
            paths.append(self.folder / name)
        for path in paths:
            rules = []
            tracks = ElementTree.fromstring(self.run_tool("mediainfo", "--Output=XML", path)).findall(".//{*}track")
            for track in tracks:
                for field in FIELDS[track.get("type")].split():
                    value = track.findtext("{*}" + field.replace("/", "/{*}"))
                    if value:
                        rules.append(f'<rule value="{field}" tracktype="{track.get("type")}" operator="=" '
                                     f'occurrence={quoteattr(track.get("typeorder", "1"))}>{escape(value)}</rule>')
            (self.folder / "policy.xml").write_text(f"<policy>{''.join(rules)}</policy>")
            for rule in our_rules(self.ours(self.folder / "policy.xml", [path])[0]):
                with self.subTest(file=path.name):
                    self.assertEqual(rule["outcome"], "pass", rule)

    def test_the_example_policies_pass_what_they_describe(self):
        self.make_videos()
        self.run_tool("ffmpeg", "-v", "error", "-i", "pal.mkv", "-write_bext", "1", "-c:a", "pcm_s24le", "-metadata",
                      "originator=us", "-metadata", "coding_history=A=PCM", "good.wav", "-c:a", "pcm_s16le", "poor.wav")
        examples = Path(__file__).resolve().parents[2] / "docs" / "policies"
        for policy, names in [("ffv1-matroska.xml", ["pal.mkv", "old.mkv"]),
                              ("bwf-audio.xml", ["good.wav", "poor.wav"])]:
            outcomes = self.ours(examples / policy, [self.folder / name for name in names])
            self.assertEqual([outcome["outcome"] for outcome in outcomes], ["pass", "fail"], outcomes)
