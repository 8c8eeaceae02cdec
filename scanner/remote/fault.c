#include "scanner/remote/fault.h"

#include "io/base/numbers.h"
#include "io/os/locale.h"
#include "parsers/core/file/rules.h"
#include "parsers/core/remote/rules.h"
#include "scanner/remote/ftp.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define LONGEST_WORD 48

/* S3's errors that say nothing of the object. */
#define OUTAGE_CODES "ExpiredToken InvalidToken TokenRefreshRequired InvalidAccessKeyId RequestTimeTooSkewed"

enum {
    HTTP_MULTIPLE_CHOICES = 300,
    HTTP_BAD_REQUEST = 400,
    HTTP_FORBIDDEN = 403,
    HTTP_NOT_FOUND = 404,
    HTTP_PROXY_AUTHENTICATION_REQUIRED = 407,
    HTTP_REQUEST_TIMEOUT = 408,
    HTTP_GONE = 410,
    HTTP_TOO_MANY_REQUESTS = 429,
    HTTP_SERVER_ERROR = 500,
    HTTP_SERVICE_UNAVAILABLE = 503,
};

bool fault_set(struct fault *fault, const struct rule *rule, const char *format, ...)
{
    *fault = (struct fault){.rule = rule};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fault->message, sizeof fault->message, format, arguments);
    va_end(arguments);
    return false;
}

static void set_passing(struct fault *fault, const char *what, const char *why)
{
    fault_set(fault, &remote_rules[REMOTE_UNAVAILABLE], "%s%s%s", what, why ? ": " : "", why ? why : "");
    fault->kind = FAULT_PASSING;
}

void fault_of_transfer(struct fault *fault, const struct transfer *transfer)
{
    if (transfer_tunnel_status(transfer) == HTTP_PROXY_AUTHENTICATION_REQUIRED) {
        fault_set(fault, &remote_rules[REMOTE_REFUSED], "the proxy answered with status 407");
        fault->is_outage = true;
        return;
    }
    if (transfer->terms.ftp && ftp_take_fault(fault, transfer)) {
        return;
    }
    int error = transfer_system_error(transfer);
    const char *reason = curl_easy_strerror(transfer->result);
    switch (transfer->result) {
    case CURLE_OK:
    case CURLE_PARTIAL_FILE:
        set_passing(fault, "the server's answer broke off", NULL);
        break;
    case CURLE_COULDNT_CONNECT:
        set_passing(fault, "cannot connect to the server", error ? error_text(error) : NULL);
        break;
    case CURLE_OPERATION_TIMEDOUT:
        /* Only a timeout of libcurl's own, in connecting, comes with its words. */
        if (transfer->detail[0]) {
            set_passing(fault, "cannot connect to the server", reason);
        } else {
            fault_set(fault, &file_rules[FILE_TIMEOUT], "the server sent nothing for %s s",
                      GROUPED((uint64_t)transfer->terms.timeout));
        }
        fault->kind = FAULT_SILENCE;
        break;
    case CURLE_PEER_FAILED_VERIFICATION:
    case CURLE_SSL_CACERT_BADFILE:
        fault_set(fault, &remote_rules[REMOTE_UNTRUSTED], "%s",
                  transfer->detail[0] ? transfer->detail : reason);
        break;
    case CURLE_UNSUPPORTED_PROTOCOL:
    case CURLE_WEIRD_SERVER_REPLY:
    case CURLE_BAD_CONTENT_ENCODING:
        fault_set(fault, &remote_rules[REMOTE_BAD_RESPONSE], "the server's answer is not well-formed %s",
                  transfer->terms.ftp ? "FTP" : "HTTP");
        break;
    case CURLE_URL_MALFORMAT:
        fault_set(fault, &file_rules[FILE_UNREADABLE], "the address is malformed");
        break;
    default:
        set_passing(fault, "the request failed", reason);
    }
}

/* The text, if it is one short word of these characters; else empty. */
static struct span as_word(struct span text, const char *characters)
{
    for (size_t index = 0; index < text.size; index++) {
        if (!text.data[index] || !strchr(characters, text.data[index])) {
            return SPAN("");
        }
    }
    return text.size <= LONGEST_WORD ? text : SPAN("");
}

/* S3 names its errors: <Code>NoSuchKey</Code>. */
static struct span error_code(struct span body)
{
    struct span code = span_from(body, span_find(body, SPAN("<Code>")) + strlen("<Code>"));
    return as_word(span_first(code, span_find(code, SPAN("</Code>"))), LETTERS);
}

static double asked_wait(const char *retry_after)
{
    if (retry_after[strspn(retry_after, "0123456789")]) {
        return difftime(curl_getdate(retry_after, NULL), time(NULL));
    }
    return (double)strtoull(retry_after, NULL, 10);
}

static const struct rule *rule_for(long status, struct span code)
{
    if (status == HTTP_FORBIDDEN && span_equals(code, SPAN("InvalidObjectState"))) {
        return &remote_rules[REMOTE_OFFLINE];
    }
    if (span_equals(code, SPAN("RequestTimeout")) || status == HTTP_REQUEST_TIMEOUT ||
        status == HTTP_TOO_MANY_REQUESTS || status >= HTTP_SERVER_ERROR) {
        return &remote_rules[REMOTE_UNAVAILABLE];
    }
    if (status == HTTP_NOT_FOUND || status == HTTP_GONE) {
        return &file_rules[FILE_VANISHED];
    }
    if (status >= HTTP_BAD_REQUEST) {
        return &remote_rules[REMOTE_REFUSED];
    }
    return &remote_rules[status >= HTTP_MULTIPLE_CHOICES ? REMOTE_BAD_REDIRECT : REMOTE_BAD_RESPONSE];
}

void fault_of_answer(struct fault *fault, const struct response_head *head, struct span body,
                     bool is_anonymous)
{
    struct buffer message = {0};
    buffer_printf(&message, "the server answered with status %ld", head->status);
    struct span code = error_code(body);
    if (code.size) {
        buffer_printf(&message, " (%.*s)", (int)code.size, (const char *)code.data);
    }
    const struct rule *rule = rule_for(head->status, code);
    if (is_anonymous && rule == &remote_rules[REMOTE_REFUSED]) {
        buffer_add_string(&message, "; the request was anonymous, as no AWS keys were found");
    }
    fault_set(fault, rule, "%s", buffer_string(&message));
    fault->is_busy = head->status == HTTP_TOO_MANY_REQUESTS || head->status == HTTP_SERVICE_UNAVAILABLE;
    fault->is_outage =
        head->status == HTTP_PROXY_AUTHENTICATION_REQUIRED || list_has_word(OUTAGE_CODES, code);
    fault->kind = fault->rule == &remote_rules[REMOTE_UNAVAILABLE] ? FAULT_PASSING : FAULT_FINAL;
    fault->status = head->status;
    fault->is_denied =
        head->status == HTTP_FORBIDDEN && (code.size == 0 || span_equals(code, SPAN("AccessDenied")));
    fault->asked_wait = asked_wait(head->retry_after);
    buffer_free(&message);
}
