"""QuickTime and MP4 from FFmpeg, against ffprobe's reading and after damage."""
import json
import unittest

from interop import InteropTest, check, needs

SOURCES = "-f lavfi -i testsrc2=s=64x48:r=30000/1001:d=0.6 -f lavfi -i sine=r=48000:d=0.6".split()
LAYOUTS = ["", "-movflags faststart", "-movflags frag_keyframe -g 5", "-movflags frag_keyframe+empty_moov -g 5",
           "-movflags empty_moov+default_base_moof+separate_moof -frag_duration 200000",
           "-movflags empty_moov+omit_tfhd_offset+frag_every_frame",
           "-movflags dash+global_sidx -frag_duration 200000",
           "-movflags cmaf -frag_duration 200000", "-timecode 01:00:00:00"]
LINEAR = "u8 s8 s16be s16le s24be s24le s32be s32le f32be f32le f64be f64le".split()


@needs("ffmpeg", "ffprobe")
class Mp4Test(InteropTest):
    def write(self, variants):
        """One file for each pair of an extension and options, from a single run of FFmpeg."""
        paths = [self.folder / f"{index}.{extension}" for index, (extension, _) in enumerate(variants)]
        outputs = [word for (_, options), path in zip(variants, paths) for word in (*options.split(), path)]
        self.run_tool("ffmpeg", *SOURCES, *outputs)
        return paths

    def assert_quiet(self, paths, status):
        self.assert_status(paths, status)
        for path, record in check(paths).items():
            with self.subTest(path=path):
                ids = [finding["id"] for finding in record["findings"] if finding["level"] != "info"]
                self.assertEqual([name for name in ids if not name.startswith(("lpcm.", "ffv1."))], [])

    def test_judged_codecs_are_valid_in_every_layout(self):
        codecs = ["-c:v ffv1 -level 3", "-c:v ffv1 -level 1", "-c:v jpeg2000", "-c:v jpeg2000 -format j2k"]
        variants = [("mov", f"{codec} -c:a pcm_s24le {layout}") for codec in codecs for layout in LAYOUTS]
        self.assert_quiet(self.write([*variants, ("mp4", "-c:v jpeg2000 -an")]), "valid")

    def test_other_codecs_are_well_formed(self):
        variants = [("mp4", f"-c:v mpeg4 -bf 2 -c:a aac {layout}") for layout in LAYOUTS]
        variants += [("mov", f"-c:v {codec} -an") for codec in "prores v210 mjpeg qtrle png mpeg2video".split()]
        variants += [("mov", f"-vn -c:a {codec}")
                     for codec in "alac pcm_alaw pcm_mulaw adpcm_ima_qt adpcm_ima_wav adpcm_ms ac3 mp2".split()]
        variants += [("m4a", "-vn"), ("3gp", "-c:v mpeg4 -c:a aac"), ("ismv", "-c:v mpeg4"),
                     ("mp4", "-c:v mpeg4 -movflags rtphint"), ("mp4", "-vn -c:a flac -strict -2"),
                     ("mp4", f"-c:v mpeg4 -encryption_scheme cenc-aes-ctr -encryption_key {'1' * 32} "
                             f"-encryption_kid {'2' * 32}")]
        self.assert_quiet(self.write(variants), "well-formed")

    def test_linear_audio_is_described(self):
        cases = [(codec, rate) for codec in LINEAR for rate in (48000, 96000)]
        paths = self.write([("mov", f"-vn -ac 2 -ar {rate} -c:a pcm_{codec}") for codec, rate in cases])
        self.assert_quiet(paths, "valid")
        records = check(paths)
        for (codec, rate), path in zip(cases, paths):
            found = records[str(path)]["properties"]
            with self.subTest(codec=codec, rate=rate):
                self.assertEqual(found["audio.sample_format"][0], codec[0])
                self.assertEqual(found["audio.bits_per_sample"], int(codec[1:3]))
                self.assertEqual((found["audio.sample_rate"], found["audio.channels"]), (rate, 2))
                self.assertAlmostEqual(found["audio.sample_count"], 0.6 * rate, delta=64)
                if codec.endswith("e"):
                    self.assertEqual(found["audio.byte_order"][0], codec[-2])

    def test_properties_agree_with_ffprobe(self):
        options = "-c:v mpeg4 -c:a aac -ac 6 -vf setsar=16/15 -metadata title=Tïtle -metadata:s:a language=nld"
        for path in self.write([("mp4", options), ("mov", options), ("mp4", f"{options} {LAYOUTS[3]}")]):
            probed = json.loads(self.run_tool("ffprobe", "-of", "json", "-count_packets", "-show_streams", path))
            video, audio = probed["streams"]
            found = check([path])[str(path)]["properties"]
            self.assertEqual((found["video.width"], found["video.height"]), (video["width"], video["height"]))
            self.assertEqual(found["video.frame_count"], int(video["nb_read_packets"]))
            # In fragments, FFmpeg stretches the first frame over the audio's priming.
            tolerance = 1.5 if "mp4.fragments" in found else 0.001
            self.assertAlmostEqual(found["video.frame_rate"], 30000 / 1001, delta=tolerance)
            self.assertAlmostEqual(found["video.pixel_aspect_ratio"], 16 / 15, 4)
            self.assertEqual((found["audio.codec"], found["audio.channels"]), ("AAC", audio["channels"]))
            self.assertEqual(found["metadata.title"], "Tïtle")
            if path.suffix == ".mp4":
                self.assertEqual(found["track.2.language"], "nld")

    def test_partial_transfers_are_malformed(self):
        damaged = []
        for path in self.write([("mp4", f"-c:v mpeg4 -q:v 2 {layout}") for layout in LAYOUTS]):
            data = path.read_bytes()
            for size in (len(data) // 3, len(data) * 2 // 3, len(data) - 1):
                damaged.append(path.with_name(f"cut-{size}-{path.name}"))
                damaged[-1].write_bytes(data[:size])
            damaged.append(path.with_name(f"unfilled-{path.name}"))
            damaged[-1].write_bytes(data[:len(data) // 2].ljust(len(data), b"\0"))
        self.assert_status(damaged, "malformed")

    def test_damage_in_a_frame_is_found(self):
        for path in self.write([("mov", f"-an {codec} {layout}") for codec in ("-c:v ffv1 -level 3", "-c:v jpeg2000")
                                for layout in LAYOUTS[:4]]):
            packets = json.loads(self.run_tool("ffprobe", "-of", "json", "-show_packets", path))["packets"]
            start, size = int(packets[7]["pos"]), int(packets[7]["size"])
            data = bytearray(path.read_bytes())
            data[start + size - 1] ^= 1
            path.write_bytes(data)
            record = check([path])[str(path)]
            self.assertEqual(record["status"], "malformed", record)
            offsets = [finding["offset"] for finding in record["findings"] if finding["level"] == "error"]
            self.assertTrue(all(start <= offset <= start + size for offset in offsets), record)

    def test_avif_is_itself(self):
        if b"libaom-av1" not in self.run_tool("ffmpeg", "-hide_banner", "-encoders"):
            self.skipTest("FFmpeg has no AV1 encoder")
        paths = self.write([("avif", f"-an -c:v libaom-av1 -cpu-used 8 -frames:v {count}") for count in (1, 3)])
        self.assert_status(paths, "valid", "well-formed")
        self.assertEqual({record["mime"] for record in check(paths).values()}, {"image/avif"})
        paths[0].write_bytes(paths[0].read_bytes()[:-20])
        self.assert_status(paths[:1], "malformed")


if __name__ == "__main__":
    unittest.main()
