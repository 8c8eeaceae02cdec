#include "report/export/preservation/technical.h"

#include "report/export/preservation/mix.h"
#include "report/record/json_members.h"

static void write_mix(struct xml_writer *xml, const struct record *record)
{
    mix_write(xml, &(struct mix_image){.properties = record->properties, .mime = record->kind.mime});
}

const struct technical_schema *technical_schema_of(const struct record *record)
{
    static const struct technical_schema image = {"NISOIMG", NULL, "2.0", write_mix};
    static const struct technical_schema audio = {"OTHER", "AudioMD", "2.0", audio_md_write};
    static const struct technical_schema text = {"TEXTMD", NULL, "3.0", text_md_write};
    if (json_member(record->properties, "text.charset").size) {
        return &text;
    }
    if (mix_applies(record->properties)) {
        return &image;
    }
    return json_member(record->properties, "audio.sample_rate").size ? &audio : NULL;
}
