# Reads the help of the program that $ASSAY names, for manual.awk and completion.awk, which each define generate().
# Copies a template, with what that prints in place of the comment "GENERATED".
#   commands[1..command_count], summary[command], lines[command, 1..line_count[command]]

function fail(message) {
    print "help.awk: " message | "cat >&2"
    exit 1
}

# Returns the number of lines.
function run(arguments, output,    pipe, count, line) {
    pipe = "\"$ASSAY\" " arguments
    while ((pipe | getline line) > 0) {
        output[++count] = line
    }
    close(pipe)
    return count
}

function is_heading(line) {
    return line ~ /^[A-Z][^.]*:$/ && length(line) < 40
}

# A line of a list, such as "  -j, --jobs N    worker threads", into `term` and `meaning`.
function split_item(line) {
    if (!sub(/^  +/, "", line)) {
        return 0
    }
    # A long option may leave one space only before its help.
    if (!match(line, /^(-[A-Za-z],? )*--?[A-Za-z][-a-z0-9]*( [A-Z][^ a-z]*)? /) &&
        !match(line, /^([^ ]+ )+ /)) {
        return 0
    }
    term = substr(line, 1, RLENGTH)
    meaning = substr(line, RLENGTH + 1)
    sub(/ +$/, "", term)
    sub(/^ +/, "", meaning)
    return 1
}

function read_command(command,    output, number) {
    line_count[command] = run("help " command, output)
    if (output[1] !~ "^Usage: assay " command) {
        fail("the help of '" command "' does not start with its usage")
    }
    for (number = 1; number <= line_count[command]; number++) {
        lines[command, number] = output[number]
    }
}

BEGIN {
    overview_count = run("--help", overview)
    for (row = 1; row <= overview_count; row++) {
        if (is_heading(overview[row])) {
            heading = overview[row]
        } else if (heading == "Commands:" && split_item(overview[row])) {
            commands[++command_count] = term
            summary[term] = meaning
            read_command(term)
        }
    }
    if (!command_count) {
        fail("'assay --help' lists no commands")
    }
}

/ GENERATED$/ {
    generate()
    next
}

{
    print
}
