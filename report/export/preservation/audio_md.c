/* audioMD 2.0, of a sound file or of a container's first audio track. */
#include "report/export/preservation/description.h"
#include "report/export/preservation/technical.h"

#include <inttypes.h>
#include <math.h>

#define THOUSAND 1000
#define LONGEST_SECONDS 1e12

static const struct spelling byte_orders[] = {{"little-endian", "0"}, {"big-endian", "1"}, {0}};

static double positive(const struct file_description *sound, const char *property, double most)
{
    double number = value_real(description_value(sound, property));
    return number > 0 && number <= most ? number : 0;
}

/* The schema has rates in thousands: kbit/s, as a whole number, and kHz. */
static void write_file_data(struct file_description *sound, const struct kind *kind)
{
    struct xml_writer *xml = sound->xml;
    xml_open(xml, "audiomd:fileData");
    describe_text(sound, "audiomd:audioDataEncoding", "audio.codec");
    describe_count(sound, "audiomd:bitsPerSample", "audio.bits_per_sample");
    describe_word(sound, "audiomd:byteOrder", "audio.byte_order", byte_orders);
    double data_rate = round(positive(sound, "audio.bit_rate", INT32_MAX) / THOUSAND);
    if (data_rate > 0) {
        xml_element_number(xml, "audiomd:dataRate", (uint64_t)data_rate);
    }
    xml_element_string(xml, "audiomd:formatName", kind->format);
    xml_element_string(xml, "audiomd:formatVersion", kind->version);
    describe_count(sound, "audiomd:numSampleFrames", "audio.sample_count");
    double sample_rate = positive(sound, "audio.sample_rate", UINT32_MAX);
    if (sample_rate > 0) {
        char digits[32];
        snprintf(digits, sizeof digits, "%.10g", sample_rate / THOUSAND);
        xml_element_string(xml, "audiomd:samplingFrequency", digits);
    }
    xml_close(xml);
}

static void write_audio_info(struct file_description *sound)
{
    double seconds = positive(sound, "audio.duration", LONGEST_SECONDS);
    seconds = seconds > 0 ? seconds : positive(sound, "duration", LONGEST_SECONDS);
    xml_open_if_filled(sound->xml, "audiomd:audioInfo");
    if (seconds > 0) {
        uint64_t thousandths = (uint64_t)round(seconds * THOUSAND);
        char duration[48];
        snprintf(duration, sizeof duration, "PT%" PRIu64 ".%03" PRIu64 "S", thousandths / THOUSAND,
                 thousandths % THOUSAND);
        xml_element_string(sound->xml, "audiomd:duration", duration);
    }
    describe_count(sound, "audiomd:numChannels", "audio.channels");
    xml_close(sound->xml);
}

void audio_md_write(struct xml_writer *xml, const struct record *record)
{
    struct file_description sound = description_of(xml, record_properties(record));
    xml_open(xml, "audiomd:AUDIOMD");
    xml_attribute_string(xml, "xmlns:audiomd", "http://www.loc.gov/audioMD/");
    xml_attribute_string(xml, "ANALOGDIGITALFLAG", "FileDigital");
    write_file_data(&sound, &record->kind);
    write_audio_info(&sound);
    xml_close(xml);
    description_free(&sound);
}
