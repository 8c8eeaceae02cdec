"""FLAC, MPEG audio and Ogg from the reference encoders, FFmpeg and SoX, against what their decoders give."""
import shutil

from damage import cut, damaged, faults, zeroed
from interop import InteropTest, check, needs


@needs("sox", "ffmpeg")
class CompressedAudioTest(InteropTest):
    def setUp(self):
        super().setUp()
        for name, options in {"cd": "-r 44100 -c 2 -b 16", "mono": "-r 22050 -c 1 -b 8", "low": "-r 8000 -c 1 -b 16",
                              "master": "-r 96000 -c 6 -b 24", "dat": "-r 48000 -c 2 -b 16"}.items():
            seconds = "1.01" if name == "master" else "6.01"
            self.run_tool("sox", "-R", "-n", *options.split(), f"{name}.wav", "synth", seconds, "pinknoise",
                          "vol", ".5")
        self.run_tool("ffmpeg", "-v", "error", "-f", "lavfi", "-i", "testsrc=s=64x48", "-frames", "1", "cover.png")

    def write(self, program, commands):
        """Runs the program for each name and its arguments, in which {} stands for the name."""
        for name, arguments in commands.items():
            self.run_tool(*program.split(), *arguments.format(name).split())
        return [self.folder / name for name in commands]

    def assert_judged_rightly(self, paths):
        self.assert_status(paths, "valid")
        self.assertEqual(faults(paths, "--deep"), {})
        self.assert_status(damaged(paths, cut) + damaged(paths, zeroed), "malformed")

    def assert_described_as_decoded(self, paths):
        for path, record in check(paths).items():
            found = record["properties"]
            decoded = self.run_tool("ffmpeg", "-v", "error", "-i", path, "-f", "u8", "-")
            with self.subTest(path=path):
                self.assertEqual(found["audio.sample_count"] * found["audio.channels"], len(decoded))

    @needs("flac", "metaflac")
    def test_flac(self):
        (self.folder / "a.cue").write_text('FILE "cd.wav" WAVE\nTRACK 01 AUDIO\nINDEX 01 00:00:00\n')
        options = ["-0 cd.wav", "-8 master.wav", "mono.wav", "-b 16 low.wav", "--lax -b 65535 -l 32 cd.wav",
                   "--picture cover.png -T TITLE=Été -S 10x cd.wav",
                   "--cuesheet a.cue dat.wav", "--no-seektable --no-padding dat.wav"]
        paths = self.write("flac -s -o", {f"{index}.flac": "{} " + text for index, text in enumerate(options)})
        paths += self.write("flac -s --ogg -o", {f"{index}.oga": "{} " + text for index, text in enumerate(options)})
        paths += self.write("flac -s -o", {"foreign.flac": "{} --keep-foreign-metadata cd.wav"})
        self.assert_judged_rightly(paths)
        self.assert_described_as_decoded(paths)
        for record in check(paths, "--deep").values():
            self.assertIs(record["properties"]["flac.md5_verified"], True)
        found = check([paths[5]])[str(paths[5])]["properties"]
        self.assertEqual(found["flac.md5"], self.run_tool("metaflac", "--show-md5sum", paths[5]).decode().strip())
        self.assertEqual((found["metadata.title"], found["tags.picture"]), ("Été", True))

    @needs("lame")
    def test_lame(self):
        options = ["-b 128 cd.wav", "-V 0 cd.wav", "--abr 64 mono.wav", "-p -b 192 dat.wav", "-p -V 4 mono.wav",
                   "-b 32 low.wav", "-m m -b 320 cd.wav", "--tt Title --ta Ärtist --ti cover.png cd.wav",
                   "--id3v2-utf16 --tt Été --pad-id3v2-size 9000 cd.wav", "--nores cd.wav"]
        paths = self.write("lame --quiet", {f"{index}.mp3": text + " {}" for index, text in enumerate(options)})
        self.assert_described_as_decoded([path for index, path in enumerate(paths) if "-p " not in options[index]])
        for record in check(paths, "--deep").values():
            self.assertIs(record["properties"]["mp3.music_crc_verified"], True, record)
        self.assertEqual(check([paths[8]])[str(paths[8])]["properties"]["metadata.title"], "Été")
        paths += self.write("lame --quiet", {"free.mp3": "--freeformat -b 400 cd.wav {}",
                                             "bare.mp3": "-t -V 2 cd.wav {}"})
        self.assert_judged_rightly(paths)

    @needs("twolame")
    def test_layer_2_with_each_table_of_allocations(self):
        options = ["-b 64 cd.wav", "-b 128 -m j cd.wav", "-b 256 cd.wav", "-b 384 dat.wav", "-b 96 -m j dat.wav",
                   "-b 64 mono.wav", "-b 192 -m d cd.wav"]
        commands = {f"{index}.mp2": text + " {}" for index, text in enumerate(options)}
        paths = self.write("twolame --quiet --protect", commands)
        for path in paths:
            # Otherwise two thirds of the file may be a whole number of frames, which is no fault.
            path.write_bytes(path.read_bytes() + b"TAG" + bytes(125))
        self.assert_judged_rightly(paths)

    @needs("oggenc", "opusenc", "speexenc")
    def test_vorbis_opus_and_speex(self):
        paths = self.write("oggenc -Q -o", {"a.ogg": "{} -q 9 -t Title cd.wav", "b.ogg": "{} master.wav",
                                            "c.ogg": "{} mono.wav", "skeleton.ogg": "{} -k cd.wav"})
        paths += self.write("opusenc --quiet", {"a.opus": "--picture cover.png cd.wav {}", "b.opus": "master.wav {}",
                                                "c.opus": "--framesize 2.5 dat.wav {}",
                                                "d.opus": "--framesize 60 --bitrate 24 low.wav {}"})
        for name, samples in {"a.ogg": 265041, "c.ogg": 132521, "a.opus": 288480, "c.opus": 288480}.items():
            found = check([self.folder / name])[str(self.folder / name)]["properties"]
            self.assertAlmostEqual(found["audio.sample_count"], samples, delta=1)
        paths += self.write("speexenc --quiet", {"a.spx": "--quality 10 low.wav {}"})
        chain = self.folder / "chain.ogg"
        chain.write_bytes(b"".join((self.folder / name).read_bytes() for name in ("a.ogg", "a.opus", "c.ogg")))
        self.assert_judged_rightly([*paths, chain])
        found = check([chain])[str(chain)]["properties"]
        self.assertEqual((found["ogg.links"], round(found["duration"], 2)), (3, 18.03))

    def test_ffmpeg(self):
        video = "-f lavfi -i testsrc=d=6:s=66x50:r=25 -i cd.wav"
        cover = "-i cd.wav -i cover.png -map 0 -map 1 -c:v copy -disposition:v attached_pic"
        paths = self.write("ffmpeg -v error", {
            "a.flac": "-i cd.wav {}", "b.flac": "-i master.wav -compression_level 12 {}", "c.flac": cover + " {}",
            "a.mp3": "-i cd.wav -metadata title=Été {}", "b.mp3": "-i mono.wav -q:a 3 -write_id3v1 1 {}",
            "c.mp3": cover + " -id3v2_version 3 {}", "d.mp3": "-i cd.wav -ac 1 {}", "a.mp2": "-i cd.wav {}",
            "a.ogg": "-i cd.wav {}", "b.ogg": "-i cd.wav -c:a vorbis -strict -2 {}", "a.oga": "-i cd.wav -c:a flac {}",
            "a.opus": "-i cd.wav {}", "b.opus": "-i dat.wav -c:a opus -strict -2 {}", "a.spx": "-i cd.wav {}",
            "a.ogv": video + " {}", "b.ogv": video + " -c:v libvpx -c:a flac {}"})
        for name in ("flac", "mp3", "ogg"):
            paths.append(self.folder / f"piped.{name}")
            paths[-1].write_bytes(self.run_tool("ffmpeg", "-v", "error", "-i", "cd.wav", "-f", name, "-"))
        self.assert_judged_rightly(paths)
        record = check([self.folder / "a.ogv"])[str(self.folder / "a.ogv")]
        found = record["properties"]
        self.assertEqual((record["mime"], found["video.width"], found["video.frame_count"], found["audio.channels"]),
                         ("video/ogg", 66, 150, 2))

    def test_sox(self):
        self.assert_judged_rightly(self.write("sox", {"a.flac": "cd.wav {}", "b.flac": "master.wav {}",
                                                      "a.ogg": "cd.wav {}", "a.mp3": "cd.wav {}"}))

    @needs("lame", "flac", "mid3v2")
    def test_tags_of_another_program_in_front_and_behind(self):
        paths = self.write("lame --quiet", {"a.mp3": "cd.wav {}"}) + self.write("flac -s -o", {"a.flac": "{} cd.wav"})
        self.run_tool("mid3v2", "--song", "Été 夏", "--picture", "cover.png", *paths)
        for path in paths:
            self.run_tool("/usr/bin/python3", "-c", "import sys, mutagen.apev2 as ape; tag = ape.APEv2(); "
                          "tag['Album'] = 'Früh'; tag.save(sys.argv[1])", path)
        paths += [shutil.copy(path, path.with_name(path.suffix[1:])) for path in paths]
        self.assert_judged_rightly(paths)
        for record in check(paths).values():
            found = record["properties"]
            self.assertEqual((found["metadata.title"], found["tags.album"]), ("Été 夏", "Früh"))
