/* The files' statuses by format, by size and by age. */
#include "io/os/clock.h"
#include "report/export/html/bar.h"
#include "report/store/scans.h"
#include "report/store/states.h"
#include "report/store/totals.h"

#include <math.h>

#define FORMAT_LIMIT 200
#define BAND_LIMIT 12
#define KB 1000LL
#define MB (1000 * KB)
#define GB (1000 * MB)
#define DAY (24LL * 60 * 60)
#define YEAR (DAY * 36525 / 100)

static const char template[] = {
#include "report/export/html/charts.html.inc"
};

struct band {
    int64_t end; /* the first value that is past it */
    const char *label;
};

static const struct band sizes[BAND_LIMIT] = {
    {1, "Empty"},
    {KB, "Under 1 kB"},
    {10 * KB, "1 to 10 kB"},
    {100 * KB, "10 to 100 kB"},
    {MB, "100 kB to 1 MB"},
    {10 * MB, "1 to 10 MB"},
    {100 * MB, "10 to 100 MB"},
    {GB, "100 MB to 1 GB"},
    {10 * GB, "1 to 10 GB"},
    {100 * GB, "10 to 100 GB"},
    {INT64_MAX, "100 GB or more"},
};

/* A day's grace allows for clocks and time zones that disagree. */
static const struct band ages[BAND_LIMIT] = {
    {-DAY, "In the future"},       {YEAR / 12, "Under a month"},  {YEAR, "1 to 12 months"},
    {2 * YEAR, "1 to 2 years"},    {5 * YEAR, "2 to 5 years"},    {10 * YEAR, "5 to 10 years"},
    {20 * YEAR, "10 to 20 years"}, {30 * YEAR, "20 to 30 years"}, {INT64_MAX, "30 years or more"},
};

struct histogram {
    const char *name;
    const struct band *bands;
    struct tally tallies[BAND_LIMIT];
    struct tally unknown;
};

static void put_format(struct page *page, const char *part, const struct tally *tally, struct span format,
                       struct span mime)
{
    struct buffer bar = {0};
    struct buffer counts = {0};
    for (size_t place = 0; place < STATUS_COUNT; place++) {
        enum status status = statuses_worst_first[place];
        FILL(page, &counts, "format-count", NUMBER("files", tally->files[status]),
             NUMBER("grave", status_is_problem(status)));
    }
    PUT(page, part, TEXT("format", format), TEXT("mime", mime), MARKUP("counts", buffer_span(&counts)),
        MARKUP("bar", bar_draw(page, &bar, tally, tally_files(tally))), NUMBER("files", tally_files(tally)),
        NUMBER("bytes", tally->bytes));
    buffer_free(&bar);
    buffer_free(&counts);
}

static void put_formats(struct page *page)
{
    struct query totals = totals_by_format(page->database, page->scan);
    PUT(page, "formats");
    struct tally others = {0};
    uint64_t rest = 0;
    struct type_total type;
    for (size_t index = 0; totals_next_type(&totals, &type); index++) {
        if (index < FORMAT_LIMIT && !page_is_full(page)) {
            put_format(page, "format", &type.tally, span_of_string(type.format), span_of_string(type.mime));
        } else {
            tally_add(&others, &type.tally);
            rest++;
        }
    }
    if (rest) {
        put_format(page, "other-formats", &others, SPAN(""), SPAN(""));
    }
    PUT(page, "formats-end", NUMBER("rest", rest));
}

static struct tally *band_of(struct histogram *histogram, int64_t value)
{
    size_t band = 0;
    while (histogram->bands[band + 1].label && value >= histogram->bands[band].end) {
        band++;
    }
    return &histogram->tallies[band];
}

static void count_files(struct page *page, struct histogram *by_size, struct histogram *by_age)
{
    struct scan_facts scan = scan_facts(page->database, page->scan);
    double end = scan.is_complete ? (double)scan.finished : (double)scan.started + scan.seconds;
    int64_t now = (int64_t)fmin(fmax(end, 0), (double)INT64_MAX / 2);
    struct query files = states_with_measures(page->database, page->scan);
    for (struct state_measures file; states_next_measures(&files, &file);) {
        struct tally one = {.bytes = file.size};
        one.files[file.status] = 1;
        /* A file that could not even be looked at has no time, and a size of 0 that is not its own. */
        bool has_size = file.has_time || file.size || file.status != STATUS_ERROR;
        tally_add(has_size ? band_of(by_size, (int64_t)file.size) : &by_size->unknown, &one);
        tally_add(file.has_time ? band_of(by_age, now - file.modified / NANOSECONDS) : &by_age->unknown,
                  &one);
    }
}

static void put_band(struct page *page, const char *label, size_t place, const struct tally *tally,
                     uint64_t scale)
{
    struct buffer bar = {0};
    PUT(page, "band", STRING("label", label), NUMBER("place", place),
        MARKUP("bar", bar_draw(page, &bar, tally, scale)), NUMBER("files", tally_files(tally)),
        NUMBER("bytes", tally->bytes), NUMBER("problems", tally_problems(tally)));
    buffer_free(&bar);
}

/* From the first band that has files to the last. */
static void put_histogram(struct page *page, const struct histogram *histogram)
{
    uint64_t scale = tally_files(&histogram->unknown);
    size_t first = BAND_LIMIT;
    size_t end = 0;
    for (size_t band = 0; band < BAND_LIMIT; band++) {
        if (tally_files(&histogram->tallies[band])) {
            scale = max_u64(scale, tally_files(&histogram->tallies[band]));
            first = min_u64(first, band);
            end = band + 1;
        }
    }
    PUT(page, histogram->name);
    PUT(page, "bands");
    for (size_t band = first; band < end; band++) {
        put_band(page, histogram->bands[band].label, band, &histogram->tallies[band], scale);
    }
    if (tally_files(&histogram->unknown)) {
        put_band(page, "Unknown", BAND_LIMIT, &histogram->unknown, scale);
    }
    PUT(page, "bands-end");
}

static void write_charts(struct page *page)
{
    if (tally_files(&page->all) == 0) {
        PUT(page, "charts-none");
        return;
    }
    put_formats(page);
    struct histogram by_size = {.name = "sizes", .bands = sizes};
    struct histogram by_age = {.name = "ages", .bands = ages};
    count_files(page, &by_size, &by_age);
    put_histogram(page, &by_size);
    put_histogram(page, &by_age);
    PUT(page, "charts-end");
}

const struct section charts_section = {template, 200 * KIB, write_charts};
