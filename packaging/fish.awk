# Prints the completions for fish. Follows help.awk.

BEGIN {
    print "# fish completion for candela, made from its --help.\n"
    print "complete -c candela -s h -l help -d 'show options and examples'"
    print "complete -c candela -n __fish_use_subcommand -l version -d 'show the release'"
    for (c = 1; c <= commands; c++) {
        print "\ncomplete -c candela -n __fish_use_subcommand -f -a " name[c] " -d " quoted(summary[c])
        for (o = 1; o <= options[c]; o++)
            print "complete -c candela -n '__fish_seen_subcommand_from " name[c] "' " option(c, o)
    }
}

function quoted(text) {
    return "'" escaped(text, "\\'", "\\") "'"
}

function option(c, o,    text) {
    text = "-l " substr(long[c, o], 3) (short[c, o] ? " -s " substr(short[c, o], 2) : "")
    if (takes[c, o] == "file")
        text = text " -r"
    else if (takes[c, o] == "folder")
        text = text " -x -a '(__fish_complete_directories)'"
    else if (takes[c, o] == "word")
        text = text " -x" (choices[c, o] ? " -a " quoted(choices[c, o]) : "")
    return text " -d " quoted(help[c, o])
}
