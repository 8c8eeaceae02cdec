#include "scanner/remote/aws_profile.h"

#include "io/base/unicode.h"
#include "io/os/file.h"
#include "parsers/shared/http/fields.h"

#include <errno.h>

#define LONGEST_FILE MIB

/* A file that is not there, or lies in a home that is closed to us, is as good as an empty one. */
static bool load_credentials(struct buffer *text)
{
    const char *named = first_variable("AWS_SHARED_CREDENTIALS_FILE");
    const char *home = first_variable("HOME");
    if (!named && !home) {
        return true;
    }
    struct buffer path = {0};
    buffer_printf(&path, "%s%s", named ? named : home, named ? "" : "/.aws/credentials");
    int file = file_open_input(WORKING_DIRECTORY, buffer_string(&path), INPUT_STREAM);
    int error = file < 0 ? errno : 0;
    buffer_free(&path);
    if (file < 0) {
        return error == ENOENT || !named;
    }
    for (size_t received = 1; received && !error && text->size <= LONGEST_FILE;) {
        received = 0;
        error = read_next(file, buffer_extend(text, IO_PAGE), IO_PAGE, &received);
        text->size -= IO_PAGE - received;
    }
    file_close(file);
    return !error && text->size <= LONGEST_FILE;
}

/* The value is ended where it lies, in the account's text. */
static void take_setting(struct s3_account *account, struct span line)
{
    const struct {
        const char *name;
        const char **value;
    } settings[] = {
        {"aws_access_key_id", &account->key_id},
        {"aws_secret_access_key", &account->secret},
        {"aws_session_token", &account->token},
    };
    struct span name = header_trim(take_until(&line, '='));
    struct span value = header_trim(line);
    for (size_t index = 0; index < COUNT_OF(settings) && value.size; index++) {
        if (span_equals_any_case(name, span_of_string(settings[index].name))) {
            account->profile_text.data[value.data + value.size - account->profile_text.data] = 0;
            *settings[index].value = (const char *)value.data;
        }
    }
}

const char *aws_profile_read(struct s3_account *account)
{
    if (!load_credentials(&account->profile_text)) {
        return "the AWS credentials file cannot be read, or is larger than 1 MiB";
    }
    buffer_add_byte(&account->profile_text, '\n');
    account->token = NULL;
    const char *named = first_variable("AWS_PROFILE");
    bool is_inside = false;
    for (struct span rest = buffer_span(&account->profile_text); rest.size;) {
        struct span line = header_trim(take_until(&rest, '\n'));
        if (span_starts_with(line, SPAN("["))) {
            struct span name = span_from(take_until(&line, ']'), 1);
            is_inside = span_equals(header_trim(name), span_of_string(named ? named : "default"));
        } else if (is_inside) {
            take_setting(account, line);
        }
    }
    if (!account->key_id != !account->secret) {
        return "the AWS profile needs both aws_access_key_id and aws_secret_access_key";
    }
    return NULL;
}
