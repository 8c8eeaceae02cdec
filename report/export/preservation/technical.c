#include "report/export/preservation/technical.h"

#include "report/export/preservation/mix.h"
#include "report/record/record_values.h"

static void write_mix(struct xml_writer *xml, const struct record *record)
{
    mix_write(xml, &(struct mix_image){.properties = record_properties(record), .mime = record->kind.mime});
}

const struct technical_schema *technical_schema_of(const struct record *record)
{
    static const struct technical_schema image = {"NISOIMG", NULL, "2.0", write_mix};
    static const struct technical_schema audio = {"OTHER", "AudioMD", "2.0", audio_md_write};
    static const struct technical_schema text = {"TEXTMD", NULL, "3.0", text_md_write};
    if (value_exists(record_property(record, "text.charset"))) {
        return &text;
    }
    if (mix_applies(record_properties(record))) {
        return &image;
    }
    return value_exists(record_property(record, "audio.sample_rate")) ? &audio : NULL;
}
