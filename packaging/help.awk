# Reads the --help of `program` and of each of its commands, for the script that follows this one.
#
# Commands c = 1 to commands have name, summary, operands, details and examples.
# Their options o = 1 to options[c] have, at [c, o]: long and short (with dashes), value (its name,
# such as FILE), help, heading, takes ("file", "folder", "word" or "nothing") and choices (words).

BEGIN {
    read_commands()
    for (c = 1; c <= commands; c++)
        read_command(c)
}

function help_of(command) {
    return "'" program "' " command " --help"
}

function fail(message) {
    print "packaging/help.awk: " message | "cat >&2"
    exit 1
}

function read_commands(    line, listing, words) {
    while ((help_of("") | getline line) > 0) {
        if (line !~ /^  /) {
            listing = line == "Commands:"
        } else if (listing) {
            split(line, words, " ")
            name[++commands] = words[1]
            sub(/^ +[^ ]+ +/, "", line)
            summary[commands] = line
        }
    }
    if (!commands)
        fail(program " lists no commands")
}

function read_command(c,    line, section, number) {
    while ((help_of(name[c]) | getline line) > 0) {
        if (++number == 1 && match(line, /\[OPTIONS\] ?/))
            operands[c] = substr(line, RSTART + RLENGTH)
        else if (line ~ /^[A-Z][a-z ]*:$/)
            section = substr(line, 1, length(line) - 1)
        else if (line == "")
            continue
        else if (section == "")
            details[c] = details[c] line "\n"
        else if (section == "Examples")
            examples[c] = examples[c] substr(line, 3) "\n"
        else
            read_option(c, ++options[c], line, section)
    }
    if (!number)
        fail(name[c] " has no help")
}

# "  -o, --output FILE    what it is for: choice, choice (default: choice)"
function read_option(c, o, line, section,    form, words) {
    if (!match(line, /^  (-[A-Za-z], )?--[a-z0-9-]+( [A-Z][^ ]*)? /))
        fail("cannot read this line of " name[c] "'s help: " line)
    form = substr(line, 3, RLENGTH - 3)
    line = substr(line, RLENGTH + 1)
    sub(/^ +/, "", line)
    if (form ~ /^-., /) {
        short[c, o] = substr(form, 1, 2)
        form = substr(form, 5)
    }
    split(form, words, " ")
    long[c, o] = words[1]
    value[c, o] = words[2]
    help[c, o] = line
    heading[c, o] = section
    takes[c, o] = kind_of(words[2])
    choices[c, o] = choices_in(line)
}

function kind_of(value) {
    if (value ~ /^(FILE|SCENE|COMMAND|OUT\..*)$/)
        return "file"
    return value == "DIR" ? "folder" : value == "" ? "nothing" : "word"
}

function choices_in(text) {
    sub(/ \(default: .*/, "", text)
    if (!match(text, /: [a-z0-9_-]+(, [a-z0-9_-]+)+$/))
        return ""
    text = substr(text, RSTART + 2)
    gsub(/,/, "", text)
    return text
}

# `text` with `prefix` before each of `characters`.
function escaped(text, characters, prefix,    result, i, character) {
    for (i = 1; i <= length(text); i++) {
        character = substr(text, i, 1)
        result = result (index(characters, character) ? prefix : "") character
    }
    return result
}
