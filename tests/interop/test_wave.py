"""WAVE from SoX, FFmpeg, libsndfile and Python, against what FFmpeg decodes from it."""
import wave

from interop import check, needs
from sound import SINE, SoundTest


class WaveTest(SoundTest):
    @needs("sox")
    def test_sox_files_are_valid(self):
        encodings = ["-b 8", "-b 16", "-b 24", "-b 32", "-e float -b 32", "-e float -b 64", "-e a-law", "-e mu-law",
                     "-e ima-adpcm", "-e ms-adpcm", "-b 16 -B", "-b 24 -B", "-b 24 -t wavpcm", "-b 16 -t amb"]
        paths = [self.sox(f"{index}-{channels}.wav", f"-r 44100 -c {channels} {encoding}")
                 for index, encoding in enumerate(encodings) for channels in (1, 2, 4)]
        paths.append(self.sox("gsm.wav", "-r 8000 -c 1 -e gsm-full-rate"))
        self.assert_status(paths, "valid")
        self.assert_cuts_flagged(paths)

    @needs("ffmpeg")
    def test_ffmpeg_files_are_valid(self):
        codecs = ["pcm_u8", "pcm_s16le", "pcm_s24le", "pcm_s32le", "pcm_s64le", "pcm_f32le", "pcm_f64le", "pcm_alaw",
                  "pcm_mulaw", "adpcm_ms", "adpcm_ima_wav", "adpcm_yamaha", "mp2", "ac3", "aac", "flac"]
        forms = ["-ac 2", "-rf64 always", "-rf64 auto -write_bext 1 -metadata title=Odd"]
        outputs = {f"{codec}-{index}.wav": f"-c:a {codec} {form}"
                   for codec in codecs for index, form in enumerate(forms)}
        outputs["peak.wav"] = "-write_peak on -ac 6"
        outputs["g726.wav"] = "-c:a g726 -ar 8000"
        self.assert_status(self.ffmpeg(outputs), "valid")

    @needs("sox", "sndfile-convert", "sndfile-metadata-set")
    def test_libsndfile_files_are_valid(self):
        plain = ["pcmu8", "pcm16", "pcm24", "pcm32", "float32", "float64", "ulaw", "alaw"]
        names = [f"{encoding}.{form}" for encoding in plain for form in ("wav", "wavex", "rf64")]
        paths = self.sndfile(names + ["ima-adpcm.wav", "ms-adpcm.wav", "gsm610.wav"])
        self.run_tool("sndfile-metadata-set", "--bext-description", "Side A", "--bext-auto-time-date", "--str-title",
                      "Title", "pcm16.wav", "broadcast.wav")
        broadcast = self.folder / "broadcast.wav"
        self.assert_status([*paths, broadcast], "valid")
        self.assertEqual(check([broadcast])[str(broadcast)]["properties"]["wave.bext.description"], "Side A")

    @needs("ffmpeg", "ffprobe")
    def test_properties_agree_with_ffprobe(self):
        self.assert_described_as_by_ffprobe(self.ffmpeg({
            "a.wav": "-c:a pcm_u8 -ar 11025", "b.wav": "-c:a pcm_s24le -ac 6 -rf64 always",
            "c.wav": "-c:a pcm_f64le -ar 96000", "d.wav": "-c:a pcm_alaw -ac 2"}))

    @needs("ffmpeg")
    def test_deep_follows_mpeg_frames_at_every_rate(self):
        rates = [8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000]
        outputs = {f"3-{rate}.wav": f"-af apad=pad_dur=1 -c:a libmp3lame -ar {rate} -b:a 64k" for rate in rates}
        outputs.update({f"2-{rate}.wav": f"-af apad=pad_dur=1 -c:a mp2 -ar {rate} -b:a 64k" for rate in rates[3:]})
        paths = self.ffmpeg(outputs)
        self.assert_status(paths, "valid")
        for path in paths:
            content = path.read_bytes()
            path.write_bytes(content[:3000] + bytes(2000) + content[5000:])
        self.assertEqual({record["status"] for record in check(paths, "--deep").values()}, {"malformed"})

    @needs("ffmpeg")
    def test_a_piped_file_is_unfinished(self):
        path = self.folder / "piped.wav"
        path.write_bytes(self.run_tool("ffmpeg", "-v", "error", *SINE, "-f", "wav", "-"))
        record = check([path])[str(path)]
        self.assertEqual([finding["id"] for finding in record["findings"]], ["riff.unfinished"])
        self.assertEqual(record["properties"]["audio.sample_count"], 4805)

    def test_pythons_missing_pad_byte_is_a_warning(self):
        path = self.folder / "odd.wav"
        with wave.open(str(path), "wb") as writer:
            writer.setparams((1, 3, 48000, 0, "NONE", ""))
            writer.writeframes(bytes(9))
        record = check([path])[str(path)]
        self.assertEqual(record["status"], "valid")
        self.assertEqual([finding["id"] for finding in record["findings"]], ["riff.missing-final-pad-byte"])
