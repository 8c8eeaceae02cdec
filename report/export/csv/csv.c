/* A scan as CSV, with a row for each record. */
#include "report/write/csv.h"
#include "io/base/escape.h"
#include "io/base/numbers.h"
#include "report/export/export.h"
#include "report/record/pronom_values.h"
#include "report/store/filter.h"
#include "report/store/scans.h"
#include "report/write/style.h"

/* Columns may be added at the end. */
static const char header[] =
    "path,type,size,modified,mime,format,version,puid,profiles,status,errors,warnings,"
    "rules,policy,carried,container,xxh3,md5,sha1,sha224,sha256,sha384,sha512,crc32,"
    "path_base64";

static const enum digest_kind digest_columns[] = {DIGEST_XXH3,   DIGEST_MD5,    DIGEST_SHA1,   DIGEST_SHA224,
                                                  DIGEST_SHA256, DIGEST_SHA384, DIGEST_SHA512, DIGEST_CRC32};

struct sheet {
    FILE *stream;
    bool has_signatures; /* and so two more columns */
    struct buffer row;
    struct buffer path;
    struct buffer cell;
};

static void end_cell(struct sheet *sheet)
{
    csv_add_text(&sheet->row, buffer_span(&sheet->cell));
    sheet->cell.size = 0;
}

static void add_identity(struct sheet *sheet, const struct kind *kind)
{
    csv_add_string(&sheet->row, kind->mime);
    csv_add_string(&sheet->row, kind->format);
    csv_add_string(&sheet->row, kind->version);
    csv_add_string(&sheet->row, kind->puid);
    value_add_text(&sheet->cell, kind_profiles(kind));
    end_cell(sheet);
}

static void add_verdict(struct sheet *sheet, const struct record *record)
{
    uint64_t errors = 0;
    uint64_t warnings = 0;
    for (size_t index = 0; index < record->finding_count; index++) {
        const struct record_finding *item = &record->findings[index];
        errors += strcmp(effect_level(item->rule->effect), "error") == 0 ? item->count : 0;
        warnings += item->rule->effect == EFFECT_WARNING ? item->count : 0;
        if (!record_repeats_rule(record, index)) {
            buffer_printf(&sheet->cell, "%s%s", index ? " " : "", item->rule->id);
        }
    }
    csv_add_string(&sheet->row, status_name(record->status));
    csv_add_number(&sheet->row, errors);
    csv_add_number(&sheet->row, warnings);
    end_cell(sheet);
    const char *policy = record->fails_policy ? "fail" : "pass";
    csv_add_string(&sheet->row, record->policies.size ? policy : "");
}

static bool write_row(void *self, const struct record *record)
{
    struct sheet *sheet = self;
    sheet->path.size = 0;
    record_add_path(&sheet->path, record);
    bool is_path_exact = csv_add_exactly(&sheet->row, buffer_span(&sheet->path));
    csv_add_string(&sheet->row, entry_type_name(record->type));
    csv_add_number(&sheet->row, record->size);
    csv_add_string(&sheet->row, record->has_times ? UTC_TIME(record->modified) : "");
    add_identity(sheet, &record->kind);
    add_verdict(sheet, record);
    csv_add_string(&sheet->row, record->is_carried ? "1" : "0");
    csv_add_text(&sheet->row, span_first(record->directory, record->container_size));
    for (size_t index = 0; index < COUNT_OF(digest_columns); index++) {
        escape_as_hex(&sheet->cell, digest_value(&record->digests, digest_columns[index]));
        end_cell(sheet);
    }
    escape_as_base64(&sheet->cell, is_path_exact ? SPAN("") : buffer_span(&sheet->path));
    end_cell(sheet);
    if (sheet->has_signatures) {
        value_add_text(&sheet->cell, record_puids(record));
        end_cell(sheet);
        csv_add_string(&sheet->row, pronom_basis_name(record_pronom_basis(record)));
    }
    csv_end_row(&sheet->row);
    buffer_flush(&sheet->row, sheet->stream);
    return !ferror(sheet->stream);
}

void csv_export(const struct export_request *request)
{
    struct sheet sheet = {.stream = request->stream,
                          .has_signatures = scan_has_signatures(request->database, request->scan)};
    fprintf(sheet.stream, "%s%s\r\n", header, sheet.has_signatures ? ",puids,basis" : "");
    filter_each(request->filter, request->database, request->scan, write_row, &sheet);
    buffer_free(&sheet.row);
    buffer_free(&sheet.path);
    buffer_free(&sheet.cell);
}
