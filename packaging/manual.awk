# Fills in the manual page's template, given `version`, `date` and `documents`. Follows help.awk.

$0 == "@SYNOPSIS@" {
    for (c = 1; c <= commands; c++)
        print ".B candela " roff(name[c]) "\n" roff("[OPTIONS] " operands[c]) "\n.br"
    next
}

$0 == "@COMMANDS@" {
    for (c = 1; c <= commands; c++)
        print_command(c)
    next
}

{
    sub(/@VERSION@/, version)
    sub(/@DATE@/, date)
    sub(/@DOCUMENTS@/, documents)
    print
}

function roff(text) {
    text = escaped(text, "\\-", "\\")
    gsub(/'/, "\\(aq", text)
    gsub(/~/, "\\(ti", text)
    gsub(/\n\./, "\n\\\\\\&.", text)
    sub(/[ \n]+$/, "", text)
    return (text ~ /^\./ ? "\\&" : "") text
}

function print_command(c,    o, title, text) {
    print ".SS candela " roff(name[c]) "\n" roff(details[c])
    if (examples[c])
        print ".PP\n.RS 4\n.EX\n" roff(examples[c]) "\n.EE\n.RE"
    for (o = 1; o <= options[c]; o++) {
        title = heading[c, o]
        text = text option(c, o)
        if (title != heading[c, o + 1]) {
            print_group(c, title, text)
            text = ""
        }
    }
}

# A group that several commands share is listed under the first of them.
function print_group(c, title, text) {
    if (text in listed_under) {
        print ".PP\n" title ": as for\n.BR " roff(listed_under[text]) " ."
        return
    }
    listed_under[text] = name[c]
    printf ".PP\n%s:\n%s", title, text
}

function option(c, o,    form) {
    form = (short[c, o] ? "\\fB" roff(short[c, o]) "\\fR, " : "") "\\fB" roff(long[c, o]) "\\fR"
    return ".TP\n" form (value[c, o] ? " \\fI" roff(value[c, o]) "\\fR" : "") "\n" roff(help[c, o]) "\n"
}
