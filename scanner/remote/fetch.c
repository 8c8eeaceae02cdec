#include "scanner/remote/fetch.h"

#include "io/base/escape.h"
#include "io/base/numbers.h"
#include "io/os/clock.h"
#include "io/os/host.h"
#include "parsers/core/remote/rules.h"
#include "scanner/remote/presigned.h"

#include <math.h>
#include <stdio.h>

#define MOST_TRIES 5
#define MOST_SILENCES 2
#define MOST_REDIRECTS 10
#define FIRST_WAIT_SECONDS 0.5
#define LONGEST_WAIT_SECONDS 20.0
#define NAP_SECONDS 0.1
#define LONGEST_ERROR_PAGE MIB

static void start_over(struct fetch *fetch)
{
    fetch->location.size = 0;
    address_add_url(&fetch->location, &fetch->given);
    fetch->has_moved = false;
    fetch->has_left = false;
}

bool fetch_begin(struct fetch *fetch, struct network *network, struct span url, bool is_s3,
                 atomic_uint_fast64_t *steps)
{
    const char *file = is_s3 ? first_variable("AWS_CA_BUNDLE") : NULL;
    *fetch = (struct fetch){
        .state = network_take(network),
        .network = network,
        .terms = {.authority_file = file ? file : first_variable("CURL_CA_BUNDLE SSL_CERT_FILE"),
                  .authority_folder = first_variable("SSL_CERT_DIR"),
                  .keeps_dots = is_s3,
                  .timeout = network->timeout,
                  .throttle = &network->throttle,
                  .steps = steps},
        .is_s3 = is_s3,
    };
    address_parse(&fetch->given, url);
    start_over(fetch);
    address_add_server(&fetch->server, &fetch->given);
    if (network_health(network, buffer_span(&fetch->server)) == HEALTH_SILENT) {
        return fault_set(&fetch->fault, &remote_rules[REMOTE_UNAVAILABLE],
                         "not tried, as the server has stopped answering");
    }
    return true;
}

void fetch_end(struct fetch *fetch)
{
    static const enum health seen[] = {
        [FAULT_FINAL] = HEALTH_GOOD, [FAULT_PASSING] = HEALTH_FAILING, [FAULT_SILENCE] = HEALTH_SILENT};
    if (fetch->was_tried) {
        network_note(fetch->network, buffer_span(&fetch->server), seen[fetch->fault.kind]);
    }
    network_give(fetch->network, fetch->state);
    buffer_free(&fetch->server);
    buffer_free(&fetch->location);
}

static void add_basic_authorization(struct string_list *headers, struct span user)
{
    struct buffer plain = {0};
    percent_decode(&plain, take_until(&user, ':'), SPAN(""));
    buffer_add_byte(&plain, ':');
    percent_decode(&plain, user, SPAN(""));
    struct buffer line = {0};
    buffer_add_string(&line, "Authorization: Basic ");
    escape_as_base64(&line, buffer_span(&plain));
    string_list_add(headers, buffer_span(&line));
    buffer_free(&line);
    buffer_free(&plain);
}

static void add_credentials(struct string_list *headers, const struct fetch *fetch)
{
    struct address location;
    address_parse(&location, buffer_span(&fetch->location));
    if (fetch->given.user.size) {
        add_basic_authorization(headers, fetch->given.user);
    } else if (fetch->is_s3 && fetch->network->account.key_id &&
               span_equals(location.query, fetch->given.query)) { /* Another query may be signed itself. */
        s3_sign(headers, &fetch->network->account, &location, time(NULL));
    }
}

static bool send_request(struct fetch *fetch, struct transfer *transfer, const struct string_list *more)
{
    struct string_list headers = {0};
    for (size_t index = 0; more && index < more->count; index++) {
        string_list_add(&headers, span_of_string(more->items[index]));
    }
    if (!fetch->has_left) {
        add_credentials(&headers, fetch);
    }
    fetch->was_tried = true;
    bool has_head = transfer_begin(transfer, buffer_string(&fetch->location), &headers, fetch->terms);
    string_list_free(&headers);
    return has_head;
}

/* Reading the page to its end keeps the connection, and lets libcurl resolve a redirect. */
static void take_refusal(struct fetch *fetch, struct transfer *transfer)
{
    struct buffer page = {0};
    for (struct span bytes;
         page.size < LONGEST_ERROR_PAGE && (bytes = transfer_next(transfer, LONGEST_ERROR_PAGE)).size;) {
        buffer_append(&page, bytes);
    }
    fault_of_answer(&fetch->fault, &transfer->head, buffer_span(&page),
                    fetch->is_s3 ? fetch->network->account.region : NULL);
    buffer_free(&page);
}

static bool follow(struct fetch *fetch, const char *url)
{
    const struct rule *rule = &remote_rules[REMOTE_BAD_REDIRECT];
    struct address next;
    if (address_parse(&next, span_of_string(url)) || next.scheme == SCHEME_S3) {
        return fault_set(&fetch->fault, rule, "the server redirects to what is no http or https address");
    }
    if (next.scheme == SCHEME_HTTP && span_starts_with(buffer_span(&fetch->location), SPAN("https:"))) {
        return fault_set(&fetch->fault, rule, "the server redirects from https to http");
    }
    fetch->has_moved = true;
    fetch->has_left |= !address_has_same_server(&next, &fetch->given);
    /* Many servers pass the query on without a thought. */
    struct buffer query = {0};
    presigned_add_without(&query, next.query,
                          fetch->has_left ? presigned_signature(fetch->given.query) : SPAN(""));
    next.query = buffer_span(&query);
    fetch->location.size = 0;
    address_add_url(&fetch->location, &next);
    buffer_free(&query);
    return true;
}

static bool request_through_redirects(struct fetch *fetch, struct transfer *transfer,
                                      const struct string_list *headers)
{
    for (unsigned redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
        if (!send_request(fetch, transfer, headers)) {
            fault_of_transfer(&fetch->fault, transfer);
            return false;
        }
        if (transfer->head.status == HTTP_OK || (headers && transfer->head.status == HTTP_PARTIAL_CONTENT)) {
            fetch->fault = (struct fault){0};
            return true;
        }
        take_refusal(fetch, transfer);
        const char *url =
            fetch->fault.rule == &remote_rules[REMOTE_BAD_REDIRECT] ? transfer_redirect(transfer) : NULL;
        if (!url || !follow(fetch, url)) {
            return false;
        }
    }
    return fault_set(&fetch->fault, &remote_rules[REMOTE_BAD_REDIRECT], "there are more than %d redirects",
                     MOST_REDIRECTS);
}

/* Later requests go straight to where the first one ended, as mirrors need not agree on an ETag. That address
 * may have expired, though. */
bool fetch_request(struct fetch *fetch, struct transfer *transfer, const struct string_list *headers)
{
    bool takes_shortcut = fetch->has_moved;
    if (request_through_redirects(fetch, transfer, headers)) {
        return true;
    }
    bool is_refused = fetch->fault.status && fetch->fault.kind == FAULT_FINAL;
    if (!takes_shortcut || !is_refused) {
        return false;
    }
    start_over(fetch);
    return request_through_redirects(fetch, transfer, headers);
}

/* Between half and all of a doubling time, so that the workers do not return all at once. */
static double back_off(unsigned tries)
{
    uint8_t chance = (uint8_t)host_random();
    return ldexp(FIRST_WAIT_SECONDS, (int)tries - 2) * (1 + (double)chance / UINT8_MAX);
}

static void sleep_watched(const struct fetch *fetch, double seconds)
{
    seconds = fmin(seconds, LONGEST_WAIT_SECONDS);
    double until =
        clock_seconds() + (fetch->terms.timeout ? fmin(seconds, (double)fetch->terms.timeout) : seconds);
    for (double left; (left = until - clock_seconds()) > 0; ++*fetch->terms.steps) {
        clock_sleep(fmin(left, NAP_SECONDS));
    }
}

bool fetch_retries(struct fetch *fetch)
{
    struct fault *fault = &fetch->fault;
    if (fault->kind == FAULT_FINAL) {
        return false;
    }
    fetch->tries++;
    fetch->silences += fault->kind == FAULT_SILENCE;
    if (fetch->tries < MOST_TRIES && fetch->silences < MOST_SILENCES &&
        (fetch->has_advanced || network_health(fetch->network, buffer_span(&fetch->server)) == HEALTH_GOOD)) {
        sleep_watched(fetch, fmax(back_off(fetch->tries), fault->asked_wait));
        return true;
    }
    if (fetch->tries > 1) {
        size_t length = strlen(fault->message);
        snprintf(fault->message + length, sizeof fault->message - length, ", on the last of %u tries",
                 fetch->tries);
    }
    return false;
}

void fetch_advance(struct fetch *fetch)
{
    fetch->tries = 0;
    fetch->silences = 0;
    fetch->has_advanced = true;
}

static bool receive_whole(struct fetch *fetch, struct buffer *body, size_t limit)
{
    struct transfer *transfer = &fetch->state->pass;
    if (!fetch_request(fetch, transfer, NULL)) {
        return false;
    }
    body->size = 0;
    for (struct span bytes; (bytes = transfer_next(transfer, limit)).size;) {
        buffer_append(body, bytes);
        if (body->size > limit) {
            return fault_set(&fetch->fault, &remote_rules[REMOTE_BAD_RESPONSE],
                             "the answer is longer than %s bytes", GROUPED(limit));
        }
    }
    if (transfer->result != CURLE_OK) {
        fault_of_transfer(&fetch->fault, transfer);
    }
    return transfer->result == CURLE_OK;
}

void fetch_whole(struct fetch *fetch, struct buffer *body, size_t limit)
{
    while (!receive_whole(fetch, body, limit) && fetch_retries(fetch)) {
    }
}
