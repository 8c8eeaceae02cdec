"""AIFF and AIFF-C from SoX, FFmpeg and libsndfile, against what FFmpeg decodes from it."""
from interop import needs
from sound import SoundTest


class AiffTest(SoundTest):
    @needs("sox")
    def test_sox_files_are_valid(self):
        encodings = [("aiff", f"-b {bits}") for bits in (8, 16, 24, 32)]
        encodings += [("aifc", options) for options in ("-b 8", "-b 24", "-e float -b 32", "-e float -b 64")]
        paths = [self.sox(f"{index}-{channels}.{form}", f"-r 48000 -c {channels} {options} --comment Odd")
                 for index, (form, options) in enumerate(encodings) for channels in (1, 2, 3)]
        self.assert_status(paths, "valid")
        self.assert_cuts_flagged(paths)

    @needs("ffmpeg")
    def test_ffmpeg_files_are_valid(self):
        codecs = ["pcm_s8", "pcm_u8", "pcm_s16be", "pcm_s16le", "pcm_s24be", "pcm_s32be", "pcm_f32be", "pcm_f64be",
                  "pcm_alaw", "pcm_mulaw", "adpcm_ima_qt"]
        forms = ["-metadata title=Odd -metadata comment=Even", "-ac 2 -write_id3v2 1 -metadata album=A"]
        outputs = {f"{codec}-{index}.aiff": f"-c:a {codec} {form}"
                   for codec in codecs for index, form in enumerate(forms)}
        outputs["surround.aiff"] = "-ac 6"
        self.assert_status(self.ffmpeg(outputs), "valid")

    @needs("sox", "sndfile-convert")
    def test_libsndfile_files_are_valid(self):
        encodings = ["pcms8", "pcmu8", "pcm16", "pcm24", "pcm32", "float32", "float64", "ulaw", "alaw", "ima-adpcm",
                     "gsm610", "dwvw16"]
        self.assert_status(self.sndfile([f"{encoding}.aif" for encoding in encodings]), "valid")

    @needs("ffmpeg", "ffprobe")
    def test_properties_agree_with_ffprobe(self):
        self.assert_described_as_by_ffprobe(self.ffmpeg({
            "a.aiff": "-c:a pcm_s8 -ar 11025", "b.aiff": "-c:a pcm_s24be -ac 6", "c.aiff": "-c:a pcm_s16le",
            "d.aiff": "-c:a pcm_f64be -ar 96000", "e.aiff": "-c:a adpcm_ima_qt -ac 2"}))
