"""Matroska and WebM as FFmpeg and MKVToolNix write them."""
import json
import random

from interop import InteropTest, check, needs

VIDEO = "-f lavfi -i testsrc2=size=96x64:duration=1.2"
AUDIO = "-f lavfi -i sine=duration=1.2:sample_rate=48000"
SUBTITLES = "1\n00:00:00,100 --> 00:00:00,600\nOne\n\n2\n00:00:00,700 --> 00:00:01,000\nTwo\n"
CHAPTERS = "CHAPTER01=00:00:00.000\nCHAPTER01NAME=One\nCHAPTER02=00:00:00.600\nCHAPTER02NAME=Two\n"


@needs("ffmpeg", "mkvmerge", "mkvpropedit")
class MatroskaTest(InteropTest):
    def ffmpeg(self, inputs, outputs):
        """One run for all outputs, given as {name: options}."""
        words = [word for name, options in outputs.items() for word in (*options.split(), name)]
        self.run_tool("ffmpeg", "-v", "error", *inputs.split(), *words)
        return [self.folder / name for name in outputs]

    def master(self):
        return self.ffmpeg(f"{VIDEO} {AUDIO}", {"master.mkv": "-c:v ffv1 -level 3 -g 5 -c:a pcm_s24le"})[0]

    def assert_sound(self, paths, *tolerated):
        """Valid at both depths, with no warnings but those named."""
        for options in ([], ["--deep"]):
            for path, record in check(paths, *options).items():
                with self.subTest(path=path, options=options):
                    alarms = {item["id"] for item in record["findings"] if item["level"] != "info"}
                    self.assertEqual((record["status"], alarms - set(tolerated)), ("valid", set()), record["findings"])

    def test_ffmpeg_muxer_options(self):
        (self.folder / "text.srt").write_text(SUBTITLES)
        ffv1 = "-c:v ffv1 -level 3 -sn -c:a"
        self.assert_sound(self.ffmpeg(f"{VIDEO} {AUDIO} -i text.srt", {
            "plain.mkv": "-c:v ffv1 -c:a pcm_s16le -metadata title=Café -metadata creation_time=2020-01-02T03:04:05Z",
            "no-crc.mkv": f"{ffv1} pcm_s24be -write_crc32 0",
            "front.mkv": f"{ffv1} flac -cues_to_front 1",
            "reserved.mkv": f"{ffv1} flac -reserve_index_space 2000 -cluster_size_limit 1000",
            "attached.mkv": f"{ffv1} flac -attach text.srt -metadata:s:t mimetype=text/plain",
            "top.mkv": f"{ffv1} flac -vf setfield=tff,setsar=16/15 -flags +ilme -field_order tb",
            "bottom.mkv": f"{ffv1} flac -vf setfield=bff,setdar=16/9 -color_primaries bt470bg -color_range tv",
            "ntsc.mkv": f"{ffv1} flac -r 30000/1001 -vf setsar=0",
            "avc.mkv": "-c:v libx264 -preset ultrafast -bf 2 -c:a aac",
            "j2k.mkv": "-c:v jpeg2000 -frames:v 3 -an -sn",
            "sound.mka": "-vn -sn -c:a flac",
            "text.mks": "-map 2 -f matroska",
            "stereo.mk3d": f"{ffv1} flac -metadata:s:v stereo_mode=left_right -f matroska",
            "vp8.webm": "-c:v libvpx -deadline realtime -c:a libvorbis",
            "alpha.webm": "-c:v libvpx-vp9 -deadline realtime -pix_fmt yuva420p -c:a libopus -sn",
            "dash.webm": "-vn -sn -c:a libopus -dash 1",
        }), "ebml.too-new")

    def test_ffmpeg_live_and_piped(self):
        live = self.ffmpeg(f"{VIDEO} {AUDIO}", {"live.mkv": "-c:v ffv1 -c:a pcm_s16le -live 1"})
        piped = self.folder / "piped.mkv"
        piped.write_bytes(self.run_tool(*"ffmpeg -v error -i live.mkv -c copy -f matroska -".split()))
        self.assert_sound([*live, piped], "ebml.unknown-size")

    def test_mkvmerge_options(self):
        self.master()
        self.ffmpeg("-i master.mkv", {"a.avi": "-c copy", "a.mov": "-c copy", "a.flac": "", "a.ogg": "-vn",
                                      "a.wav": ""})
        (self.folder / "text.srt").write_text(SUBTITLES)
        (self.folder / "chapters.txt").write_text(CHAPTERS)
        variants = {
            "plain.mkv": "master.mkv text.srt --chapters chapters.txt --attach-file text.srt",
            "groups.mkv": "--engage no_simpleblocks --clusters-in-meta-seek --cluster-length 3 master.mkv",
            "all-cues.mkv": "--cues -1:all --timestamp-scale 10000 master.mkv",
            "no-cues.mkv": "--no-cues --disable-lacing --engage no_meta_seek master.mkv",
            "zlib.mkv": "--compression -1:zlib master.mkv",
            "avi.mkv": "a.avi",
            "mov.mkv": "a.mov",
            "appended.mkv": "master.mkv + master.mkv",
            "xiph.mka": "--engage lacing_xiph a.ogg a.flac a.wav",
            "ebml.mka": "--engage lacing_ebml a.ogg a.flac a.wav",
            "vorbis.webm": "--webm a.ogg",
        }
        for name, options in variants.items():
            self.run_tool("mkvmerge", "--quiet", "-o", f"out-{name}", *options.split())
        paths = [self.folder / f"out-{name}" for name in variants]
        self.assert_sound(paths, "ebml.too-new")
        records = check(paths)
        for name in ("plain.mkv", "groups.mkv", "avi.mkv", "mov.mkv"):
            properties = records[str(self.folder / f"out-{name}")]["properties"]
            self.assertEqual((properties["ffv1.version"], properties["video.frame_count"]), (3, 30), name)
        for name in ("xiph.mka", "ebml.mka"):
            properties = records[str(self.folder / f"out-{name}")]["properties"]
            self.assertEqual(properties["track.3.audio.sample_count"], 57600, name)

    def test_headers_that_an_editor_moved_to_the_end(self):
        master = self.master()
        self.run_tool("mkvpropedit", "--quiet", master, "--set", "title=" + "t" * 900, "--edit", "track:1", "--set",
                      "name=" + "n" * 900)
        content = master.read_bytes()
        self.assertGreater(content.index(b"n" * 900), content.index(b"\x1f\x43\xb6\x75"))
        self.assert_sound([master])
        self.assertEqual(check([master])[str(master)]["properties"]["video.frame_count"], 30)

    def test_properties_agree_with_ffprobe(self):
        master = self.master()
        video, audio = json.loads(self.run_tool("ffprobe", "-v", "error", "-count_packets", "-show_streams", "-of",
                                                "json", master))["streams"]
        ours = check([master])[str(master)]["properties"]
        self.assertEqual([ours[f"video.{name}"] for name in ("width", "height", "frame_count", "bits_per_sample")],
                         [int(video[name]) for name in ("width", "height", "nb_read_packets", "bits_per_raw_sample")])
        self.assertEqual([ours[f"audio.{name}"] for name in ("sample_rate", "channels", "bits_per_sample")],
                         [int(audio[name]) for name in ("sample_rate", "channels", "bits_per_sample")])

    def test_cuts_and_lost_sectors_are_malformed(self):
        content = self.master().read_bytes()
        generator = random.Random(5)
        paths = []
        for number in range(60):
            place = generator.randrange(1, len(content) - 4096)
            paths.append(self.folder / f"damaged-{number}.mkv")
            paths[-1].write_bytes(content[:place] + (bytes(4096) + content[place + 4096:] if number % 2 else b""))
        self.assert_status(paths, "malformed")
