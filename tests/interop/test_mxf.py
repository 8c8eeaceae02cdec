"""MXF files from FFmpeg are well-formed, are described as ffprobe describes them, and are not once damaged."""
import json

from interop import InteropTest, check, needs

VARIANTS = {
    "mpeg2": "-s 176x144 -c:v mpeg2video -bf 2 -g 4 -c:a pcm_s16le -timecode 10:11:12:13",
    "drop": "-s 176x144 -r 30000/1001 -c:v mpeg2video -c:a pcm_s24le -timecode 01:07:00;02",
    "long": "-s 32x32 -r 60 -t 5 -c:v mpeg2video -c:a pcm_s16le",
    "jpeg2000": "-s 176x144 -c:v jpeg2000 -format j2k -pix_fmt yuv422p10le -c:a pcm_s24le -ac 2",
    "dv": "-s 720x576 -t 0.12 -c:v dvvideo -pix_fmt yuv420p -c:a pcm_s16le",
    "prores": "-s 176x144 -c:v prores -an",
    "avc": "-s 176x144 -c:v libx264 -preset ultrafast -pix_fmt yuv420p -c:a pcm_s16le",
    "d10": "-s 720x608 -t 0.12 -c:v mpeg2video -pix_fmt yuv422p -g 1 -flags +ildct+low_delay -top 1 -b:v 30M "
           "-minrate 30M -maxrate 30M -bufsize 1200000 -rc_init_occupancy 1200000 -c:a pcm_s24le -ac 4 -f mxf_d10",
    "atom-video": "-s 1920x1080 -t 0.08 -c:v dnxhd -b:v 36M -pix_fmt yuv422p -an -f mxf_opatom",
    "atom-audio": "-vn -c:a pcm_s24le -f mxf_opatom",
}


@needs("ffmpeg", "ffprobe")
class MxfTest(InteropTest):
    def write(self, name, output=None):
        return self.run_tool("ffmpeg", "-v", "error", "-f", "lavfi", "-i", "testsrc2=size=176x144:rate=25", "-f",
                             "lavfi", "-i", "sine=sample_rate=48000", "-t", "0.4", *VARIANTS[name].split(),
                             *(output or [f"{name}.mxf"]))

    def test_ffmpeg_files_are_well_formed_and_described(self):
        for name in VARIANTS:
            self.write(name)
        paths = sorted(self.folder.glob("*.mxf"))
        self.assert_status(paths, "well-formed")
        for path, record in check(paths).items():
            probe = json.loads(self.run_tool("ffprobe", "-of", "json", "-show_streams", "-show_format", path))
            ours = record["properties"]
            with self.subTest(path=path):
                self.assertEqual([each for each in record["findings"] if each["id"].startswith("mxf.")
                                  and each["level"] != "info"], [])
                self.assertEqual(ours["container.track_count"], len(probe["streams"]))
                self.assertEqual(ours["mxf.start_timecode"], probe["format"]["tags"]["timecode"])
                self.assertAlmostEqual(ours["duration"], float(probe["format"]["duration"]), delta=0.05)
                for stream in probe["streams"]:
                    names = {"video": {"width": "width", "height": "height"},
                             "audio": {"channels": "channels", "sample_rate": "sample_rate"}}[stream["codec_type"]]
                    for our_name, their_name in names.items():
                        self.assertEqual(ours[f"{stream['codec_type']}.{our_name}"], int(stream[their_name]))

    def test_a_file_written_to_a_pipe_is_well_formed(self):
        path = self.folder / "piped.mxf"
        path.write_bytes(self.write("mpeg2", ["-f", "mxf", "-"]))
        self.assert_status([path], "well-formed")

    def test_damage_is_malformed(self):
        self.write("jpeg2000")
        data = (self.folder / "jpeg2000.mxf").read_bytes()
        middle = len(data) // 2
        codestream = data.index(b"\xff\x4f\xff\x51", middle)
        copies = {"cut": data[:middle], "shortened": data[:middle] + data[middle + 512:],
                  "frame": data[:codestream] + bytes(8) + data[codestream + 8:]}
        for name, content in copies.items():
            (self.folder / f"{name}.mxf").write_bytes(content)
        self.assert_status([self.folder / f"{name}.mxf" for name in copies], "malformed")
