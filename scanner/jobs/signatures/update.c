#include "scanner/jobs/signatures/update.h"

#include "scanner/jobs/signatures/installed.h"
#include "scanner/remote/fetch.h"

#include <stdlib.h>

#define ARCHIVES_PAGE "https://www.nationalarchives.gov.uk/aboutapps/pronom/droid-signature-files.htm"
#define TIMEOUT_SECONDS 60

struct download {
    struct buffer url;  /* where it was found, after any redirect; it may hold secrets */
    struct buffer name; /* the same without them */
    struct buffer body;
};

static void download_free(struct download *download)
{
    buffer_free(&download->url);
    buffer_free(&download->name);
    buffer_free(&download->body);
}

static bool download(struct network *network, struct span url, struct download *result,
                     struct messages *messages)
{
    struct address address;
    const char *flaw = address_parse(&address, url);
    if (flaw || !address_is_http(&address)) {
        return messages_fail(messages, "the signatures' address is of no use: %s",
                             flaw ? flaw : "it must be http or https");
    }
    address_add_server(&result->name, &address);
    buffer_printf(&result->name, "/%.*s", (int)address.path.size, (const char *)address.path.data);
    atomic_uint_fast64_t unwatched = 0;
    struct fetch fetch;
    if (fetch_begin(&fetch, network, url, false, &unwatched)) {
        fetch_whole(&fetch, &result->body, SIGNATURE_FILE_LIMIT);
    }
    buffer_append(&result->url, fetch.has_moved ? buffer_span(&fetch.location) : url);
    bool is_done = !fetch.fault.rule ||
                   messages_fail(messages, "%s: %s", buffer_string(&result->name), fetch.fault.message);
    fetch_end(&fetch);
    return is_done;
}

/* Of the links to a file whose name is the prefix, a number and ".xml", the one with the highest number. */
static struct span latest_link(struct buffer *page, const char *prefix)
{
    const char *text = buffer_string(page);
    struct span link = SPAN("");
    unsigned long long highest = 0;
    for (const char *found = text; (found = strstr(found, prefix)); found++) {
        char *end = NULL;
        unsigned long long number = strtoull(found + strlen(prefix), &end, 10);
        if (number <= highest || (strncmp(end, ".xml\"", 5) != 0 && strncmp(end, ".xml'", 5) != 0)) {
            continue;
        }
        const char *start = found;
        while (start > text && !strchr("\"'<> ", start[-1])) {
            start--;
        }
        highest = number;
        link = span_of(start, (size_t)(end - start) + strlen(".xml"));
    }
    return link;
}

static void resolve_link(struct buffer *url, struct span page, struct span link)
{
    size_t scheme = span_find(page, SPAN("//"));
    size_t server = scheme + 2 + span_find(span_from(page, scheme + 2), SPAN("/"));
    if (span_starts_with(link, SPAN("//"))) {
        buffer_append(url, span_first(page, scheme));
    } else if (span_starts_with(link, SPAN("/"))) {
        buffer_append(url, span_first(page, server));
    } else if (!is_address(link)) {
        struct span folder = path_directory(span_first(page, span_find(page, SPAN("?"))));
        buffer_append(url, span_first(page, max_u64(server, folder.size)));
        buffer_add_string(url, folder.size <= server ? "/" : "");
    }
    buffer_append(url, link);
}

static bool follow_link(struct network *network, struct download *page, enum signature_file_kind kind,
                        struct download *file, struct messages *messages)
{
    const char *prefix = kind == SIGNATURE_FILE_BINARY ? "DROID_SignatureFile_V" : "container-signature-";
    struct span link = latest_link(&page->body, prefix);
    if (link.size == 0) {
        return messages_fail(messages, "%s is no signature file, and has no link to a file %sNUMBER.xml",
                             buffer_string(&page->name), prefix);
    }
    struct buffer url = {0};
    resolve_link(&url, buffer_span(&page->url), link);
    buffer_string(&url);
    bool is_done = download(network, buffer_span(&url), file, messages);
    buffer_free(&url);
    return is_done;
}

bool signatures_update(const char *url, struct messages *messages)
{
    static struct network network; /* Its connections last as long as the process. */
    network_init(&network, TIMEOUT_SECONDS, 0);
    struct download first = {0};
    struct download linked[SIGNATURE_FILE_KINDS] = {0};
    struct signature_file files[SIGNATURE_FILE_KINDS] = {0};
    bool is_done = download(&network, span_of_string(url ? url : ARCHIVES_PAGE), &first, messages);
    enum signature_file_kind first_kind = signature_file_kind(buffer_span(&first.body));
    for (enum signature_file_kind kind = 0; is_done && kind < SIGNATURE_FILE_KINDS; kind++) {
        struct download *file = kind == first_kind ? &first : &linked[kind];
        is_done = first_kind != SIGNATURE_FILE_OTHER || follow_link(&network, &first, kind, file, messages);
        if (file->name.size) {
            files[kind] = (struct signature_file){buffer_string(&file->name), buffer_span(&file->body)};
        }
    }
    is_done = is_done && signatures_install(files, messages);
    download_free(&first);
    download_free(&linked[SIGNATURE_FILE_BINARY]);
    download_free(&linked[SIGNATURE_FILE_CONTAINER]);
    return is_done;
}
