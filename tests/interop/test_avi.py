"""AVI from FFmpeg."""
from interop import InteropTest, check, needs

INPUTS = ["-f", "lavfi", "-i", "testsrc=s=64x48:r=25:d=0.4", "-f", "lavfi", "-i", "sine=d=0.4:r=48000"]


@needs("ffmpeg")
class AviTest(InteropTest):
    def write(self, *option_sets):
        names = [f"{index}.avi" for index in range(len(option_sets))]
        outputs = [word for name, options in zip(names, option_sets) for word in (*options.split(), name)]
        self.run_tool("ffmpeg", "-v", "error", *INPUTS, *outputs)
        return [self.folder / name for name in names]

    def test_codecs_that_are_judged_are_valid(self):
        paths = self.write("-c:v ffv1 -level 1 -c:a pcm_s16le", "-c:v ffv1 -level 3 -pix_fmt yuv422p10 -c:a pcm_s24le",
                           "-c:v ffv1 -level 3 -slices 6 -coder 1 -context 1 -g 1 -aspect 16:9 -c:a pcm_f32le",
                           "-c:v ffv1 -level 3 -vf select=mod(n\\,3) -vsync vfr -an", "-c:v jpeg2000 -c:a pcm_u8",
                           "-c:v jpeg2000 -format j2k -pix_fmt yuv420p -an", "-vn -c:a pcm_s16le")
        self.assert_status(paths, "valid")

    def test_other_codecs_are_well_formed(self):
        video = [f"-c:v {codec} -c:a pcm_s16le" for codec in ("mjpeg", "rawvideo", "rawvideo -pix_fmt pal8", "huffyuv",
                                                              "mpeg4 -bf 2", "v210", "msvideo1", "png")]
        audio = [f"-c:v ffv1 -c:a {codec}" for codec in ("mp2", "ac3", "aac", "flac", "adpcm_ms", "pcm_alaw")]
        self.assert_status(self.write(*video, *audio), "well-formed")

    def test_tracks_are_described(self):
        [path] = self.write("-c:v ffv1 -c:a pcm_s24le -ac 2 -metadata title=Reel")
        found = check([path])[str(path)]["properties"]
        expected = {"duration": 0.4, "metadata.title": "Reel", "video.codec": "FFV1", "video.width": 64,
                    "video.frame_count": 10, "video.frame_rate": 25, "track.2.audio.bits_per_sample": 24,
                    "track.2.audio.channels": 2, "track.2.audio.sample_count": 19200}
        self.assertEqual({name: found.get(name) for name in expected}, expected)

    def test_a_partial_transfer_is_malformed(self):
        [path] = self.write("-c:v mjpeg -c:a pcm_s16le")
        whole = path.read_bytes()
        kept = len(whole) * 2 // 3
        for content in (whole[:kept], whole[:whole.rindex(b"idx1")], whole[:kept].ljust(len(whole), b"\0")):
            path.write_bytes(content)
            self.assert_status([path], "malformed")

    def test_a_flipped_bit_in_ffv1_is_malformed(self):
        [path] = self.write("-c:v ffv1 -level 3 -slicecrc 1 -an")
        content = bytearray(path.read_bytes())
        content[content.rindex(b"idx1") - 40] ^= 1
        path.write_bytes(content)
        self.assert_status([path], "malformed")
