# The manual page's COMMANDS and EXAMPLES, from what help.awk has read.

BEGIN {
    escapes["\\"] = "\\e"
    escapes["-"] = "\\-"
    escapes["'"] = "\\(aq"
    escapes["\""] = "\\(dq"
    escapes["`"] = "\\(ga"
    escapes["~"] = "\\(ti"
    escapes["^"] = "\\(ha"
}

function escaped(text,    result, place, letter) {
    for (place = 1; place <= length(text); place++) {
        letter = substr(text, place, 1)
        result = result (letter in escapes ? escapes[letter] : letter)
    }
    return result ~ /^\./ ? "\\&" result : result
}

# Bold for what is typed as it stands, and italics for what is replaced.
function styled(text,    result, name) {
    while (match(text, /[A-Z][A-Z]+|[A-Z]\/[A-Z]|[A-Z]$/) && substr(text, RSTART - 1, 1) != "-") {
        name = substr(text, RSTART, RLENGTH)
        result = result "\\fB" escaped(substr(text, 1, RSTART - 1)) "\\fI" name
        text = substr(text, RSTART + RLENGTH)
    }
    return result "\\fB" escaped(text) "\\fR"
}

function enter(next_block) {
    if (block == "example" && next_block != block) {
        print ".EE\n.nh\n.RE"
    }
    if (next_block == "example" && next_block != block) {
        print ".RS 2\n.EX"
    } else if (next_block == "text" && next_block != block) {
        print ".PP"
    }
    block = next_block
}

function write_line(line) {
    if (line == "" || line == "Options:") {
        enter("")
    } else if (line !~ /^  /) {
        enter("text")
        print escaped(line)
    } else if (line !~ /^  assay / && block != "example" && split_item(line)) {
        enter("list")
        print ".TP\n" styled(term) "\n" escaped(meaning)
    } else {
        enter(block == "list" ? "list" : "example")
        sub(/^ +/, "", line)
        print escaped(line)
    }
}

function generate(    which, command, number) {
    print ".SH COMMANDS"
    for (which = 1; which <= command_count; which++) {
        command = commands[which]
        print ".SS " command "\n" styled(substr(lines[command, 1], length("Usage: ") + 1))
        for (number = 2; number <= line_count[command]; number++) {
            write_line(lines[command, number])
        }
        enter("")
    }
    print ".SH EXAMPLES"
    for (number = 1; number <= overview_count; number++) {
        if (overview[number] ~ /^  assay / && split_item(overview[number])) {
            print ".TP\n\\fB" escaped(term) "\\fR\n" escaped(meaning)
        }
    }
}
