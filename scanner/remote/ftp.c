#include "scanner/remote/ftp.h"

#include "io/base/calendar.h"
#include "io/base/unicode.h"
#include "parsers/core/remote/rules.h"

/* RFC 959, 4.2. */
enum {
    FTP_FIRST_TRANSIENT = 400,
    FTP_NOT_AVAILABLE = 421,
    FTP_FIRST_PERMANENT = 500,
    FTP_NOT_IMPLEMENTED = 502,
};

static void set_decoded(CURL *easy, CURLoption option, struct span text)
{
    struct buffer plain = {0};
    percent_decode(&plain, text, SPAN("\0\r\n")); /* A line end would start another command. */
    for (size_t index = 0; index < plain.size; index++) {
        if (plain.data[index] == '\r' || plain.data[index] == '\n') {
            plain.data[index] = ' ';
        }
    }
    curl_easy_setopt(easy, option, buffer_string(&plain));
    buffer_free(&plain);
}

void ftp_set_request(CURL *easy, const struct address *address)
{
    struct address plain = *address;
    if (address->scheme == SCHEME_FTPES) {
        plain.scheme = SCHEME_FTP;
    }
    struct buffer url = {0};
    address_add_url(&url, &plain);
    curl_easy_setopt(easy, CURLOPT_URL, buffer_string(&url));
    buffer_free(&url);
    if (address->scheme != SCHEME_FTP) {
        curl_easy_setopt(easy, CURLOPT_USE_SSL, (long)CURLUSESSL_ALL);
    }
    if (plain.user.size) {
        set_decoded(easy, CURLOPT_USERNAME, take_until(&plain.user, ':'));
        set_decoded(easy, CURLOPT_PASSWORD, plain.user);
    }
    /* An HTTP proxy would answer in HTTP, and speak to the server without TLS. */
    curl_easy_setopt(easy, CURLOPT_HTTPPROXYTUNNEL, 1L);
    if (address_is_prefix(address)) {
        curl_easy_setopt(easy, CURLOPT_CUSTOMREQUEST, "MLSD");
    } else {
        curl_easy_setopt(easy, CURLOPT_FILETIME, 1L);
    }
}

void ftp_take_head(CURL *easy, struct response_head *head)
{
    head->status = HTTP_OK;
    curl_off_t modified = -1;
    curl_easy_getinfo(easy, CURLINFO_FILETIME_T, &modified);
    struct tm parts;
    if (modified >= 0 && calendar_split(modified, &parts)) {
        /* One of the forms that curl_getdate() reads. */
        strftime(head->last_modified, sizeof head->last_modified, "%Y%m%d %H:%M:%S GMT", &parts);
    }
}

bool ftp_take_fault(struct fault *fault, const struct transfer *transfer)
{
    if (transfer->result == CURLE_USE_SSL_FAILED) {
        fault_set(fault, &remote_rules[REMOTE_UNTRUSTED], "the server does not offer TLS");
        return true;
    }
    long reply = 0;
    curl_easy_getinfo(transfer->easy, CURLINFO_RESPONSE_CODE, &reply);
    if (reply < FTP_FIRST_TRANSIENT) {
        return false;
    }
    bool is_passing = reply < FTP_FIRST_PERMANENT;
    bool is_login = !is_passing && transfer->result == CURLE_LOGIN_DENIED;
    const char *meaning = is_login ? " to the login" : "";
    if (!is_passing && reply <= FTP_NOT_IMPLEMENTED && address_is_prefix(transfer->terms.ftp)) {
        meaning = "; if it has no MLSD, name its files with --files-from";
    }
    /* One reply, 550, stands both for a file that is missing and for one that is forbidden. */
    fault_set(fault, &remote_rules[is_passing ? REMOTE_UNAVAILABLE : REMOTE_REFUSED],
              "the server answered with reply %ld%s", reply, meaning);
    fault->kind = is_passing ? FAULT_PASSING : FAULT_FINAL;
    fault->status = reply;
    fault->is_busy = reply == FTP_NOT_AVAILABLE;
    fault->is_outage = is_login;
    return true;
}

enum ftp_entry ftp_next_entry(struct span *listing, struct span *name)
{
    *name = take_until(listing, '\n');
    name->size -= name->size && name->data[name->size - 1] == '\r';
    if (name->size == 0) {
        return FTP_ENTRY_NONE;
    }
    struct span type = SPAN("");
    for (struct span facts = take_until(name, ' '); facts.size;) {
        struct span fact = take_until(&facts, ';');
        if (span_equals_any_case(take_until(&fact, '='), SPAN("type"))) {
            type = fact;
        }
    }
    if (span_equals_any_case(type, SPAN("cdir")) || span_equals_any_case(type, SPAN("pdir")) ||
        span_equals(*name, SPAN(".")) || span_equals(*name, SPAN(".."))) {
        return FTP_ENTRY_NONE;
    }
    if (type.size == 0 || name->size == 0 || span_find(*name, SPAN("/")) < name->size) {
        return FTP_ENTRY_MALFORMED;
    }
    return span_equals_any_case(type, SPAN("dir")) ? FTP_ENTRY_FOLDER : FTP_ENTRY_FILE;
}
