#include "scanner/remote/fetch.h"

#include "io/base/escape.h"
#include "io/base/numbers.h"
#include "io/os/clock.h"
#include "io/os/host.h"
#include "parsers/core/remote/rules.h"
#include "scanner/remote/presigned.h"

#include <math.h>
#include <stdio.h>

#define TRIES_BEFORE_ASKING 4 /* whether the server works for other files */
#define MOST_REDIRECTS 10
#define FIRST_WAIT_SECONDS 0.5
#define LONGEST_WAIT_SECONDS 20.0
#define LONGEST_ASKED_SECONDS 120.0
#define PATIENCE_SECONDS 300.0 /* with a server that is busy or down */
#define UNTRIED_SECONDS 30.0
#define TURN_SECONDS (1.0 / 16)
#define PACED_SECONDS 2.0
#define NAP_SECONDS 0.1
#define LONGEST_ERROR_PAGE MIB

static struct server_state *lock_server(const struct fetch *fetch)
{
    return network_lock_server(fetch->network, buffer_span(&fetch->server));
}

static bool is_for_amazon(const struct fetch *fetch)
{
    return fetch->is_s3 && !fetch->network->account.endpoint;
}

static void start_over(struct fetch *fetch)
{
    fetch->location.size = 0;
    if (is_for_amazon(fetch)) {
        s3_add_url_in_region(&fetch->location, &fetch->given, fetch->region);
    } else {
        address_add_url(&fetch->location, &fetch->given);
    }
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
    fetch->terms.ftp = address_is_ftp(&fetch->given) ? &fetch->given : NULL;
    address_add_server(&fetch->server, &fetch->given);
    const struct server_state *server = lock_server(fetch);
    if (is_s3) {
        snprintf(fetch->region, sizeof fetch->region, "%s",
                 server->region[0] ? server->region : network->account.region);
    }
    if (clock_seconds() < server->untried_until) {
        fault_set(&fetch->fault, &remote_rules[REMOTE_UNAVAILABLE], "not tried, as the server is down: %s",
                  server->outage.message);
        fetch->fault.is_outage = true;
    }
    network_unlock(network);
    start_over(fetch);
    return !fetch->fault.rule;
}

void fetch_end(struct fetch *fetch)
{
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
    } else if (fetch->is_s3 &&
               span_equals(location.query, fetch->given.query)) { /* Another query may be signed itself. */
        struct s3_account account = fetch->network->account;
        account.region = fetch->region;
        account.asks_for_checksum = location.query.size == 0;
        if (account.key_id) {
            s3_sign(headers, &account, &location, time(NULL));
        } else if (account.asks_for_checksum) {
            string_list_add(headers, SPAN(S3_CHECKSUM_HEADER));
        }
    }
}

static double within_timeout(const struct fetch *fetch, double seconds)
{
    return fetch->terms.timeout ? fmin(seconds, (double)fetch->terms.timeout) : seconds;
}

static void sleep_watched(const struct fetch *fetch, double seconds)
{
    double until = clock_seconds() + seconds;
    for (double left; (left = until - clock_seconds()) > 0; ++*fetch->terms.steps) {
        clock_sleep(fmin(left, NAP_SECONDS));
    }
}

static void wait_for_turn(const struct fetch *fetch)
{
    for (double wait = 1; wait > 0;) {
        struct server_state *server = lock_server(fetch);
        double now = clock_seconds();
        wait = server->next_turn - now;
        if (wait <= 0 && now < server->paced_until) {
            server->next_turn = now + TURN_SECONDS;
        }
        network_unlock(fetch->network);
        sleep_watched(fetch, wait);
    }
}

/* What a server asks of one request holds for all. */
static void note_refusal(const struct fetch *fetch)
{
    struct server_state *server = lock_server(fetch);
    server->has_answered = true;
    if (fetch->fault.kind == FAULT_PASSING && (fetch->fault.is_busy || fetch->fault.asked_wait > 0)) {
        double wait = within_timeout(fetch, fmin(fetch->fault.asked_wait, LONGEST_ASKED_SECONDS));
        server->next_turn = fmax(server->next_turn, clock_seconds() + wait);
        server->paced_until = server->next_turn + PACED_SECONDS;
    }
    network_unlock(fetch->network);
}

void fetch_note_served(struct fetch *fetch)
{
    struct server_state *server = lock_server(fetch);
    server->has_answered = true;
    server->served.size = 0;
    buffer_append(&server->served, fetch->given.text);
    server->served_is_s3 = fetch->is_s3;
    network_unlock(fetch->network);
}

static bool send_request(struct fetch *fetch, struct transfer *transfer, const struct string_list *more)
{
    wait_for_turn(fetch);
    struct string_list headers = {0};
    for (size_t index = 0; more && index < more->count; index++) {
        string_list_add(&headers, span_of_string(more->items[index]));
    }
    if (!fetch->has_left && !fetch->terms.ftp) {
        add_credentials(&headers, fetch);
    }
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
                    fetch->is_s3 && !fetch->network->account.key_id);
    note_refusal(fetch);
    buffer_free(&page);
}

/* Returns whether S3 has named another region, in which the request is now to be made. */
static bool takes_region(struct fetch *fetch, const char *region)
{
    if (!fetch->is_s3 || fetch->has_left || fetch->fault.kind != FAULT_FINAL || !s3_is_region(region) ||
        strcmp(region, fetch->region) == 0) {
        return false;
    }
    memcpy(fetch->region, region, strlen(region) + 1);
    memcpy(lock_server(fetch)->region, fetch->region, sizeof fetch->region);
    network_unlock(fetch->network);
    start_over(fetch);
    return true;
}

static bool follow(struct fetch *fetch, const char *url)
{
    const struct rule *rule = &remote_rules[REMOTE_BAD_REDIRECT];
    struct address next;
    if (address_parse(&next, span_of_string(url)) || !address_is_http(&next)) {
        return fault_set(&fetch->fault, rule, "the server redirects to what is no http or https address");
    }
    if (next.scheme == SCHEME_HTTP && span_starts_with(buffer_span(&fetch->location), SPAN("https:"))) {
        return fault_set(&fetch->fault, rule, "the server redirects from https to http");
    }
    fetch->has_moved = true;
    fetch->has_left |=
        !address_has_same_server(&next, &fetch->given) && !(is_for_amazon(fetch) && s3_is_amazon(&next));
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
            if (fetch->fault.status) {
                note_refusal(fetch);
            }
            return false;
        }
        if (transfer->head.status == HTTP_OK || (headers && transfer->head.status == HTTP_PARTIAL_CONTENT)) {
            fetch->fault = (struct fault){0};
            return true;
        }
        take_refusal(fetch, transfer);
        if (takes_region(fetch, transfer->head.bucket_region)) {
            continue;
        }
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
    double longest = fmin(ldexp(FIRST_WAIT_SECONDS, (int)tries - 1), LONGEST_WAIT_SECONDS);
    return longest / 2 * (1 + (double)chance / UINT8_MAX);
}

/* Asks for one byte of a file that the server has served, or else of its front page. A front page cannot show
 * that a server is no longer busy. */
static bool server_works(const struct fetch *fetch)
{
    struct buffer url = {0};
    const struct server_state *server = lock_server(fetch);
    bool has_served = server->served.size > 0;
    bool is_s3 = server->served_is_s3;
    if (has_served) {
        buffer_append(&url, buffer_span(&server->served));
    } else {
        struct address front = fetch->given;
        front.path = front.query = SPAN("");
        address_add_child(&url, &front, SPAN(""));
    }
    network_unlock(fetch->network);
    bool works = false;
    if (has_served || !fetch->fault.is_busy) {
        struct string_list headers = {0};
        string_list_add(&headers, SPAN("Range: bytes=0-0"));
        struct fetch probe;
        if (fetch_begin(&probe, fetch->network, buffer_span(&url), is_s3, fetch->terms.steps)) {
            probe.terms.authority_file = fetch->terms.authority_file;
            fetch_request(&probe, &probe.state->pass, &headers);
        }
        works = probe.fault.kind == FAULT_FINAL && !probe.fault.is_outage;
        fetch_end(&probe);
        string_list_free(&headers);
    }
    buffer_free(&url);
    return works;
}

/* Once a file has used up its tries, it goes on only while the fault seems to be the server's. One that has
 * never answered is more likely misnamed than restarting. */
static bool waits_for_server(struct fetch *fetch)
{
    struct server_state *server = lock_server(fetch);
    double now = clock_seconds();
    bool is_patient = server->has_answered && now >= server->untried_until &&
                      now < fetch->failing_since + within_timeout(fetch, PATIENCE_SECONDS);
    network_unlock(fetch->network);
    if (is_patient && fetch->fault.is_busy) {
        return true;
    }
    if (server_works(fetch)) {
        /* The server may have come back since this file's last try. */
        bool is_first_sign = !fetch->saw_server_work;
        fetch->saw_server_work = true;
        return is_first_sign;
    }
    fetch->saw_server_work = false;
    if (!is_patient) {
        fetch->fault.is_outage = true;
        server = lock_server(fetch);
        server->outage = fetch->fault;
        server->untried_until = clock_seconds() + UNTRIED_SECONDS;
        network_unlock(fetch->network);
    }
    return is_patient;
}

bool fetch_retries(struct fetch *fetch)
{
    struct fault *fault = &fetch->fault;
    if (fault->kind == FAULT_FINAL) {
        return false;
    }
    if (fetch->tries++ == 0) {
        fetch->failing_since = clock_seconds();
    }
    if ((fetch->tries < TRIES_BEFORE_ASKING && fault->kind != FAULT_SILENCE) || waits_for_server(fetch)) {
        sleep_watched(fetch, fetch->saw_server_work ? 0 : within_timeout(fetch, back_off(fetch->tries)));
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
    fetch->saw_server_work = false;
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
