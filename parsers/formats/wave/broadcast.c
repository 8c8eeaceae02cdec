/* The chunks of broadcasting: EBU Tech 3285 and its supplements, AES46 and ITU-R BS.2088. */
#include "parsers/formats/wave/rules.h"
#include "parsers/formats/wave/wave.h"
#include "parsers/shared/riff/fields.h"

#define BEXT_SIZE 602
#define DATE_SIZE 10
#define TIME_SIZE 8
#define UMID_SIZE 64
#define BASIC_UMID_SIZE 32
#define LOUDNESS_UNSET 0x7FFF
#define CART_TIMER_COUNT 8
#define LEVL_SIZE 120

extern const struct module xml_module;

/* Reads `count` digits at `position` as a number; -1 if there is anything else. */
static int number_at(struct span text, size_t position, size_t count)
{
    int number = 0;
    for (size_t index = position; index < position + count; index++) {
        if (index >= text.size || text.data[index] < '0' || text.data[index] > '9') {
            return -1;
        }
        number = number * 10 + (text.data[index] - '0');
    }
    return number;
}

static bool is_between(int number, int least, int most)
{
    return number >= least && number <= most;
}

/* Reads a date or a time: three numbers, with any separators, of which the last two have two digits each. */
static bool read_three_numbers(struct span text, int numbers[3])
{
    size_t first_size = text.size - sizeof "-mm-dd" + 1;
    numbers[0] = number_at(text, 0, first_size);
    numbers[1] = number_at(text, first_size + 1, 2);
    numbers[2] = number_at(text, first_size + 4, 2);
    return numbers[0] >= 0;
}

static void report_unless_blank(struct context *context, uint64_t offset, struct span text, const char *form)
{
    if (text.data[0] != '\0' && text.data[0] != ' ') {
        finding(context, &wave_rules[WAVE_BEXT_DATE], offset, "the origination has \"%.*s\"; expected %s",
                (int)text.size, text.data, form);
    }
}

static void read_origination(struct context *context, struct reader *body)
{
    uint64_t offset = body->offset;
    struct span both = reader_take(body, DATE_SIZE + TIME_SIZE);
    if (body->failed) {
        return;
    }
    struct span date = span_first(both, DATE_SIZE);
    struct span time = span_from(both, DATE_SIZE);
    property_text(context, "wave.bext.origination_date", date);
    property_text(context, "wave.bext.origination_time", time);

    int day[3];
    int clock[3];
    bool has_day = read_three_numbers(date, day) && is_between(day[1], 1, 12) && is_between(day[2], 1, 31);
    bool has_clock = read_three_numbers(time, clock) && clock[0] <= 23 && is_between(clock[1], 0, 59) &&
                     is_between(clock[2], 0, 59);
    if (!has_day) {
        report_unless_blank(context, offset, date, "yyyy-mm-dd");
    }
    if (!has_clock) {
        report_unless_blank(context, offset + DATE_SIZE, time, "hh:mm:ss");
    }
    if (has_day && has_clock) {
        property_printf(context, "metadata.created", "%04d-%02d-%02dT%02d:%02d:%02d", day[0], day[1], day[2],
                        clock[0], clock[1], clock[2]);
    } else if (has_day) {
        property_printf(context, "metadata.created", "%04d-%02d-%02d", day[0], day[1], day[2]);
    }
}

/* A basic UMID fills half of the field, and leaves the rest zero. */
static void read_umid(struct context *context, struct reader *body)
{
    struct reader field = reader_child(body, UMID_SIZE);
    struct reader second_half = reader_slice(&field, BASIC_UMID_SIZE, BASIC_UMID_SIZE);
    bool is_basic = reader_skip_run(&second_half, 0) == BASIC_UMID_SIZE;
    riff_describe_hex(context, "wave.bext.umid", reader_take(&field, is_basic ? BASIC_UMID_SIZE : UMID_SIZE));
}

static void read_loudness(struct context *context, struct reader *body)
{
    static const char *const names[] = {
        "wave.bext.loudness_value",          "wave.bext.loudness_range",
        "wave.bext.max_true_peak_level",     "wave.bext.max_momentary_loudness",
        "wave.bext.max_short_term_loudness",
    };
    for (size_t index = 0; index < COUNT_OF(names); index++) {
        int16_t hundredths = (int16_t)reader_u16(body);
        if (hundredths != LOUDNESS_UNSET) {
            property_real(context, names[index], hundredths / 100.0);
        }
    }
}

static void check_reserved(const struct wave *wave, struct reader *body)
{
    struct reader reserved = reader_child(body, BEXT_SIZE - reader_position(body));
    reader_skip_run(&reserved, 0);
    if (reader_remaining(&reserved)) {
        finding(wave->context, &wave_rules[WAVE_BEXT_RESERVED], reserved.offset,
                "byte %s is not zero, though version %u reserves it", GROUPED(reserved.offset),
                wave->bext_version);
    }
}

void wave_read_bext(struct wave *wave, struct riff_chunk *chunk)
{
    static const struct riff_field texts[] = {
        {"wave.bext.description", RIFF_FIELD_TEXT, 256},
        {"wave.bext.originator", RIFF_FIELD_TEXT, 32},
        {"wave.bext.originator_reference", RIFF_FIELD_TEXT, 32},
        {0},
    };
    struct context *context = wave->context;
    struct reader *body = &chunk->body;
    if (!riff_chunk_holds(context, chunk, BEXT_SIZE)) {
        return;
    }
    riff_describe_fields(context, chunk, texts);
    read_origination(context, body);
    property_unsigned(context, "wave.bext.time_reference", reader_u64(body));
    uint64_t version_offset = body->offset;
    wave->has_bext = true;
    wave->bext_version = reader_u16(body);
    property_unsigned(context, "wave.bext.version", wave->bext_version);
    if (wave->bext_version >= 1) {
        read_umid(context, body);
    }
    if (wave->bext_version >= 2) {
        read_loudness(context, body);
    }
    if (wave->bext_version > WAVE_LATEST_BEXT_VERSION) {
        finding(context, &wave_rules[WAVE_BEXT_VERSION], version_offset,
                "the broadcast extension has version %u; the latest is %d", wave->bext_version,
                WAVE_LATEST_BEXT_VERSION);
    } else {
        check_reserved(wave, body);
    }
    reader_seek(body, BEXT_SIZE);
    riff_describe_text(context, "wave.bext.coding_history", *body);
}

void wave_read_mext(struct wave *wave, struct riff_chunk *chunk)
{
    static const struct riff_field fields[] = {
        {"wave.mext.sound_information", RIFF_FIELD_UNSIGNED, 2},
        {"wave.mext.frame_size", RIFF_FIELD_UNSIGNED, 2},
        {"wave.mext.ancillary_data_length", RIFF_FIELD_UNSIGNED, 2},
        {"wave.mext.ancillary_data_definition", RIFF_FIELD_UNSIGNED, 2},
        {0},
    };
    riff_describe_fields(wave->context, chunk, fields);
}

void wave_read_levl(struct wave *wave, struct riff_chunk *chunk)
{
    static const struct riff_field fields[] = {
        {"wave.levl.version", RIFF_FIELD_UNSIGNED, 4},
        {"wave.levl.format", RIFF_FIELD_UNSIGNED, 4},
        {"wave.levl.points_per_value", RIFF_FIELD_UNSIGNED, 4},
        {"wave.levl.block_size", RIFF_FIELD_UNSIGNED, 4},
        {"wave.levl.channels", RIFF_FIELD_UNSIGNED, 4},
        {"wave.levl.frame_count", RIFF_FIELD_UNSIGNED, 4},
        {"wave.levl.peak_of_peaks", RIFF_FIELD_UNSIGNED, 4},
        {"wave.levl.offset_to_peaks", RIFF_FIELD_UNSIGNED, 4},
        {"wave.levl.timestamp", RIFF_FIELD_TEXT, 28},
        {0},
    };
    if (!riff_chunk_holds(wave->context, chunk, LEVL_SIZE)) {
        return;
    }
    struct reader header = chunk->body;
    reader_skip(&header, 4);
    uint32_t format = reader_u32(&header);
    uint32_t points = reader_u32(&header);
    if (format < 1 || format > 2 || points < 1 || points > 2) {
        finding(wave->context, &wave_rules[WAVE_PEAK_ENVELOPE], chunk->offset,
                "the peak envelope has format %u, and %u points for each value; expected 1 or 2 for both",
                format, points);
    }
    riff_describe_fields(wave->context, chunk, fields);
}

void wave_read_cart(struct wave *wave, struct riff_chunk *chunk)
{
    static const struct riff_field head[] = {
        {"wave.cart.version", RIFF_FIELD_TEXT, 4},
        {"wave.cart.title", RIFF_FIELD_TEXT, 64},
        {"wave.cart.artist", RIFF_FIELD_TEXT, 64},
        {"wave.cart.cut_id", RIFF_FIELD_TEXT, 64},
        {"wave.cart.client_id", RIFF_FIELD_TEXT, 64},
        {"wave.cart.category", RIFF_FIELD_TEXT, 64},
        {"wave.cart.classification", RIFF_FIELD_TEXT, 64},
        {"wave.cart.out_cue", RIFF_FIELD_TEXT, 64},
        {"wave.cart.start_date", RIFF_FIELD_TEXT, 10},
        {"wave.cart.start_time", RIFF_FIELD_TEXT, 8},
        {"wave.cart.end_date", RIFF_FIELD_TEXT, 10},
        {"wave.cart.end_time", RIFF_FIELD_TEXT, 8},
        {"wave.cart.producer_app_id", RIFF_FIELD_TEXT, 64},
        {"wave.cart.producer_app_version", RIFF_FIELD_TEXT, 64},
        {"wave.cart.user_defined", RIFF_FIELD_TEXT, 64},
        {"wave.cart.level_reference", RIFF_FIELD_SIGNED, 4},
        {0},
    };
    static const struct riff_field timer[] = {
        {"wave.cart.timer_usages", RIFF_FIELD_TEXT, 4},
        {"wave.cart.timer_values", RIFF_FIELD_UNSIGNED, 4},
        {0},
    };
    static const struct riff_field tail[] = {
        {NULL, RIFF_FIELD_RESERVED, 276},
        {"wave.cart.url", RIFF_FIELD_TEXT, 1024},
        {0},
    };
    struct context *context = wave->context;
    uint64_t timer_size = riff_fields_size(timer);
    if (!riff_chunk_holds(context, chunk,
                          riff_fields_size(head) + CART_TIMER_COUNT * timer_size + riff_fields_size(tail))) {
        return;
    }
    riff_describe_fields(context, chunk, head);
    for (unsigned index = 0; index < CART_TIMER_COUNT; index++) {
        if (span_equals(reader_peek(&chunk->body, 1), SPAN("\0"))) {
            reader_skip(&chunk->body, timer_size);
        } else {
            riff_describe_records(context, chunk, timer, 1);
        }
    }
    riff_describe_fields(context, chunk, tail);
    riff_describe_text(context, "wave.cart.tag_text", chunk->body);
}

void wave_read_chna(struct wave *wave, struct riff_chunk *chunk)
{
    static const struct riff_field audio_id[] = {
        {"wave.chna.track_indexes", RIFF_FIELD_UNSIGNED, 2},
        {"wave.chna.uids", RIFF_FIELD_TEXT, 12},
        {NULL, RIFF_FIELD_RESERVED, 26},
        {0},
    };
    if (riff_chunk_holds(wave->context, chunk, 4)) {
        property_unsigned(wave->context, "wave.chna.track_count", reader_u16(&chunk->body));
        riff_describe_records(wave->context, chunk, audio_id, reader_u16(&chunk->body));
    }
}

/* Recorders reserve room after the XML, and fill it with zeros. UTF-16 has zeros of its own, and stays whole.
 */
static struct reader without_padding(struct reader body)
{
    struct span start = reader_peek(&body, 2);
    if (span_equals(start, SPAN("\xFF\xFE")) || span_equals(start, SPAN("\xFE\xFF"))) {
        return body;
    }
    struct reader end = body;
    reader_find(&end, SPAN("\0"));
    return reader_slice(&body, 0, reader_position(&end));
}

void wave_read_xml(struct wave *wave, struct riff_chunk *chunk)
{
    struct reader text = without_padding(chunk->body);
    struct reader blank = text;
    if (chunk->is_partial || reader_skip_run(&blank, ' ') == reader_size(&text)) {
        return;
    }
    struct fourcc_text label = fourcc_text(chunk->id);
    struct embedding embedding = {.label = label.text,
                                  .on_error = &wave_rules[WAVE_BAD_XML],
                                  .on_warning = &rule_ignored,
                                  .on_info = &rule_ignored};
    embedding_begin(wave->context, &embedding);
    xml_module.validate(wave->context, &text);
    embedding_end(wave->context);
}

void wave_read_link(struct wave *wave, struct riff_chunk *chunk)
{
    riff_describe_text(wave->context, "wave.link", chunk->body);
    wave_read_xml(wave, chunk);
}
