#include "scanner/remote/transfer.h"

#include "io/base/unicode.h"
#include "io/os/clock.h"
#include "io/os/file.h"
#include "parsers/shared/http/fields.h"
#include "scanner/remote/ftp.h"

#define CONNECT_SECONDS 30L
#define POLL_MILLISECONDS 100
#define FIRST_FINAL_STATUS 200

/* libcurl is driven only while nothing is at hand, but may then receive this much a hundred times over. */
#define RECEIVE_SIZE (32L * 1024)

static void keep_value(char field[FIELD_SIZE], struct span value)
{
    bool is_kept = value.size < FIELD_SIZE;
    for (size_t index = 0; index < value.size; index++) {
        is_kept &= value.data[index] >= ' ';
    }
    value.size = is_kept ? value.size : 0;
    memcpy(field, value.data, value.size);
    field[value.size] = '\0';
}

static void take_field(struct response_head *head, struct span line)
{
    const struct {
        const char *name;
        char *value;
    } fields[] = {
        {"ETag", head->etag},
        {"Last-Modified", head->last_modified},
        {"Accept-Ranges", head->accept_ranges},
        {"Content-Range", head->content_range},
        {"Retry-After", head->retry_after},
        {"x-amz-bucket-region", head->bucket_region},
        {"x-amz-checksum-type", head->checksum_type},
    };
    struct span name = take_until(&line, ':');
    for (size_t index = 0; index < COUNT_OF(fields); index++) {
        if (span_equals_any_case(name, span_of_string(fields[index].name))) {
            keep_value(fields[index].value, header_trim(line));
            return;
        }
    }
    struct span prefix = SPAN("x-amz-checksum-");
    if (span_starts_with_any_case(name, prefix) &&
        !span_equals_any_case(name, SPAN("x-amz-checksum-algorithm"))) {
        keep_value(head->checksum_name, span_from(name, prefix.size));
        keep_value(head->checksum, header_trim(line));
    }
}

/* Interim answers and trailers come here too. */
static size_t on_header(char *data, size_t size, size_t count, void *self)
{
    struct transfer *transfer = self;
    struct span line = header_trim(span_of(data, size * count));
    if (transfer->terms.ftp) {
        return size * count; /* These are the replies to commands. */
    }
    if (!transfer->has_head && line.size) {
        take_field(&transfer->head, line);
    } else if (!transfer->has_head) {
        curl_easy_getinfo(transfer->easy, CURLINFO_RESPONSE_CODE, &transfer->head.status);
        transfer->has_head = transfer->head.status >= FIRST_FINAL_STATUS;
        if (!transfer->has_head) {
            transfer->head = (struct response_head){0};
        }
    }
    return size * count;
}

static size_t on_body(char *data, size_t size, size_t count, void *self)
{
    struct transfer *transfer = self;
    buffer_append(&transfer->arrived, span_of(data, size * count));
    transfer->received += size * count;
    return size * count;
}

static int on_socket(void *self, curl_socket_t socket, curlsocktype purpose)
{
    (void)self;
    (void)purpose;
    file_hide_from_children(socket);
    return CURL_SOCKOPT_OK;
}

static void end_with(struct transfer *transfer, CURLcode result)
{
    transfer->has_ended = true;
    transfer->result = result;
    curl_multi_remove_handle(transfer->multi, transfer->easy);
}

void transfer_drop(struct transfer *transfer)
{
    if (transfer->easy && !transfer->has_ended) {
        end_with(transfer, CURLE_ABORTED_BY_CALLBACK);
    }
    transfer->arrived.size = 0;
    transfer->taken = 0;
}

static bool has_body_bytes(const struct transfer *transfer)
{
    return transfer->taken < transfer->arrived.size;
}

static bool has_head(const struct transfer *transfer)
{
    return transfer->has_head || transfer->received;
}

static bool has_ended(const struct transfer *transfer)
{
    return transfer->has_ended;
}

static void drive_until(struct transfer *transfer, bool (*is_reached)(const struct transfer *transfer))
{
    double deadline = clock_seconds() + (double)transfer->terms.timeout;
    while (!transfer->has_ended && !is_reached(transfer)) {
        int count = 0;
        CURLMcode code = curl_multi_perform(transfer->multi, &count);
        const CURLMsg *message = curl_multi_info_read(transfer->multi, &count);
        if (message || code != CURLM_OK) {
            end_with(transfer, message ? message->data.result : CURLE_FAILED_INIT);
        } else if (!is_reached(transfer) && transfer->terms.timeout && clock_seconds() > deadline) {
            end_with(transfer, CURLE_OPERATION_TIMEDOUT);
        } else if (!is_reached(transfer)) {
            curl_multi_poll(transfer->multi, NULL, 0, POLL_MILLISECONDS, NULL);
        }
        ++*transfer->terms.steps;
    }
}

/* libcurl's defaults do the rest: certificates are verified, no content is decoded, and no .netrc is read. */
static void set_fixed_options(struct transfer *transfer)
{
    CURL *easy = transfer->easy;
    curl_easy_setopt(easy, CURLOPT_NOSIGNAL, 1L);
    curl_easy_setopt(easy, CURLOPT_USERAGENT, "assay/" ASSAY_VERSION);
    /* With a connection for each transfer, a reader that pauses simply holds the server back. */
    curl_easy_setopt(easy, CURLOPT_HTTP_VERSION, (long)CURL_HTTP_VERSION_1_1);
    curl_easy_setopt(easy, CURLOPT_CONNECTTIMEOUT, CONNECT_SECONDS);
    curl_easy_setopt(easy, CURLOPT_TCP_KEEPALIVE, 1L);
    curl_easy_setopt(easy, CURLOPT_BUFFERSIZE, RECEIVE_SIZE);
    curl_easy_setopt(easy, CURLOPT_SUPPRESS_CONNECT_HEADERS, 1L);
    curl_easy_setopt(easy, CURLOPT_ERRORBUFFER, transfer->detail);
    curl_easy_setopt(easy, CURLOPT_SOCKOPTFUNCTION, on_socket);
    curl_easy_setopt(easy, CURLOPT_HEADERFUNCTION, on_header);
    curl_easy_setopt(easy, CURLOPT_HEADERDATA, transfer);
    curl_easy_setopt(easy, CURLOPT_WRITEFUNCTION, on_body);
    curl_easy_setopt(easy, CURLOPT_WRITEDATA, transfer);
}

static void set_request(struct transfer *transfer, const char *url, const struct string_list *headers)
{
    CURL *easy = transfer->easy;
    curl_slist_free_all(transfer->headers);
    transfer->headers = must_have(curl_slist_append(NULL, "Accept-Encoding: identity"));
    for (size_t index = 0; index < headers->count; index++) {
        transfer->headers = must_have(curl_slist_append(transfer->headers, headers->items[index]));
    }
    curl_easy_setopt(easy, CURLOPT_HTTPHEADER, transfer->headers);
    curl_easy_setopt(easy, CURLOPT_URL, url);
    curl_easy_setopt(easy, CURLOPT_PATH_AS_IS, (long)transfer->terms.keeps_dots);
    if (transfer->terms.authority_file || transfer->terms.authority_folder) {
        curl_easy_setopt(easy, CURLOPT_CAINFO, transfer->terms.authority_file);
        curl_easy_setopt(easy, CURLOPT_CAPATH, transfer->terms.authority_folder);
    }
}

bool transfer_begin(struct transfer *transfer, const char *url, const struct string_list *headers,
                    struct transfer_terms terms)
{
    transfer_drop(transfer);
    if (!transfer->easy) {
        transfer->multi = must_have(curl_multi_init());
        transfer->easy = must_have(curl_easy_init());
    }
    curl_easy_reset(transfer->easy);
    transfer->terms = terms;
    transfer->head = (struct response_head){0};
    transfer->has_head = false;
    transfer->has_ended = false;
    transfer->detail[0] = '\0';
    transfer->received = 0;
    set_fixed_options(transfer);
    set_request(transfer, url, headers);
    if (terms.ftp) {
        ftp_set_request(transfer->easy, terms.ftp);
    }
    if (curl_multi_add_handle(transfer->multi, transfer->easy) != CURLM_OK) {
        end_with(transfer, CURLE_FAILED_INIT);
    }
    drive_until(transfer, has_head);
    if (terms.ftp && (transfer->received || transfer->result == CURLE_OK)) {
        ftp_take_head(transfer->easy, &transfer->head);
        transfer->has_head = true;
    }
    curl_off_t length = -1;
    curl_easy_getinfo(transfer->easy, CURLINFO_CONTENT_LENGTH_DOWNLOAD_T, &length);
    transfer->head.length = length < 0 ? NO_LENGTH : (uint64_t)length;
    return transfer->has_head;
}

struct span transfer_next(struct transfer *transfer, size_t most)
{
    if (!has_body_bytes(transfer)) {
        transfer->arrived.size = 0;
        transfer->taken = 0;
        drive_until(transfer, has_body_bytes);
    }
    if (transfer->terms.ftp && transfer->received == transfer->head.length) {
        drive_until(transfer, has_ended); /* The last reply keeps the connection. */
    }
    struct span bytes = span_first(span_from(buffer_span(&transfer->arrived), transfer->taken), most);
    transfer->taken += bytes.size;
    throttle_wait(transfer->terms.throttle, bytes.size, transfer->terms.steps);
    return bytes;
}

const char *transfer_redirect(const struct transfer *transfer)
{
    const char *url = NULL;
    curl_easy_getinfo(transfer->easy, CURLINFO_REDIRECT_URL, &url);
    return url;
}

long transfer_tunnel_status(const struct transfer *transfer)
{
    long status = 0;
    curl_easy_getinfo(transfer->easy, CURLINFO_HTTP_CONNECTCODE, &status);
    return status;
}

int transfer_system_error(const struct transfer *transfer)
{
    long error = 0;
    curl_easy_getinfo(transfer->easy, CURLINFO_OS_ERRNO, &error);
    return (int)error;
}
