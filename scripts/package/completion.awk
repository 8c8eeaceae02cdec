# The body of _assay_look_up() in completion.sh, from what help.awk has read.

function quoted(text) {
    gsub(/'/, "'\"'\"'", text)
    return "'" text "'"
}

function add_case(key, kind, entries) {
    print "        " quoted(key) ") kind=" kind " entries=(" entries ") ;;"
}

function entry(word, description) {
    return "\n            " quoted(word ":" description)
}

# With no arguments, `assay jhove` lists its modules and handlers, each after a label.
function jhove_names(label,    output, count, number, fields, names) {
    count = run("jhove", output)
    for (number = 1; number <= count; number++) {
        if (split(output[number], fields, " ") > 1 && fields[1] == label) {
            names = names (names ? " " : "") fields[2]
        }
    }
    return names
}

# The words that an option takes: its help lists them, or else its refusal of another word does.
function values_of(command, option, placeholder, help,    refusal) {
    if (sub(/^one of: /, "", help)) {
        sub(/ \(.*/, "", help)
        return help
    }
    if (placeholder ~ /^(KIND|LIST|STATUS)$/ && run(command " " option " '?' --help 2>&1", refusal) &&
        sub(/.* takes /, "", refusal[1]) && sub(/, not .*/, "", refusal[1])) {
        gsub(/, | or /, " ", refusal[1])
        return refusal[1]
    }
    if (command == "jhove" && placeholder ~ /^(MODULE|HANDLER)$/) {
        return placeholder == "MODULE" ? jhove_names("Module:") : tolower(jhove_names("OutputHandler:"))
    }
    if (command == "sf" && option == "-hash") {
        sub(/.*: /, "", help)
        gsub(/, | or /, " ", help)
        return help
    }
    # The statuses are fixed for good.
    return option == "--status" ? "valid well-formed invalid malformed unchecked error" : ""
}

function kind_of(placeholder, help) {
    if (placeholder ~ /RULE/ || (placeholder ~ /^ID/ && help ~ /rule/)) {
        return "rules"
    }
    if (placeholder ~ /FORMAT/) {
        return "formats"
    }
    if (placeholder ~ /^MIME$/) {
        return "types"
    }
    if (placeholder ~ /^DIR/) {
        return "directories"
    }
    return placeholder ~ /FILE|PATH|MANIFEST|\.db|OLD|ARGUMENT/ ? "files" : "none"
}

# Adds the cases for an option's value, and returns the entries for its names.
function add_option(command, names, help,    parts, count, placeholder, values, kind, part, entries) {
    count = split(names, parts, /,? /)
    placeholder = parts[count] ~ /^-/ ? "" : parts[count--]
    values = placeholder ? values_of(command, parts[count], placeholder, help) : ""
    kind = !values ? kind_of(placeholder, help) : placeholder ~ /LIST|STATUS/ ? "list" : "words"
    for (part = 1; part <= count; part++) {
        entries = entries entry(parts[part], help)
        if (placeholder) {
            add_case(command " " parts[part], kind, values)
        }
    }
    return entries
}

function add_command(command,    number, heading, options, views, parts, operands) {
    for (number = 2; number <= line_count[command]; number++) {
        if (is_heading(lines[command, number])) {
            heading = lines[command, number]
        } else if (!split_item(lines[command, number])) {
            continue
        } else if (term ~ /^-/) {
            options = options add_option(command, term, meaning)
        } else if (heading ~ /^(Views|Actions)/) {
            if (split(term, parts, " ") > 1) {
                add_case(command " after " parts[1], kind_of(parts[2], meaning))
            }
            views = views entry(parts[1], meaning)
        }
    }
    operands = substr(lines[command, 1], length("Usage: assay " command " ") + 1)
    sub(/ ?\[OPTION\.\.\.\] ?/, "", operands)
    add_case(command " options", "words", options)
    add_case(command " first", views ? "words" : kind_of(operands, summary[command]), views)
    if (!views && operands ~ /\.\.\.| /) {
        add_case(command " more", kind_of(operands, summary[command]))
    }
}

function generate(    which, entries) {
    for (which = 1; which <= command_count; which++) {
        add_command(commands[which])
        entries = entries entry(commands[which], summary[commands[which]])
    }
    add_case("help first", "words", entries)
}
