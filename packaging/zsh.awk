# Prints the completions for zsh. Follows help.awk.

BEGIN {
    print "#compdef candela\n# zsh completion for candela, made from its --help.\n"
    print "local -a subcommands=("
    for (c = 1; c <= commands; c++)
        print "    " quoted(name[c] ":" summary[c])
    print ")\n"
    print "if [[ $CURRENT == 2 || $CURRENT,$words[2] == 3,help ]]; then"
    print "    _describe command subcommands || compadd -- --help --version"
    print "    return"
    print "fi\n"
    print "shift words\n(( CURRENT-- ))\ncase $words[1] in"
    for (c = 1; c <= commands; c++)
        print_case(c)
    print "esac"
}

function quoted(text) {
    return "\"" escaped(text, "\\\"$`", "\\") "\""
}

function print_case(c,    o) {
    print name[c] ")\n    _arguments -S \\"
    for (o = 1; o <= options[c]; o++) {
        print "        " option(c, o, long[c, o] (takes[c, o] == "nothing" ? "" : "=")) " \\"
        if (short[c, o])
            print "        " option(c, o, short[c, o]) " \\"
    }
    print "        '--help[show options and examples]'" (operands[c] ? " '*:file:_files'" : "") " ;;"
}

function option(c, o, flag,    text) {
    text = (help[c, o] ~ /may be repeated/ ? "*" : "") flag "[" escaped(help[c, o], "[]:", "\\") "]"
    if (takes[c, o] != "nothing")
        text = text ":" escaped(value[c, o], ":", "\\") ":" action(c, o)
    return quoted(text)
}

function action(c, o) {
    if (takes[c, o] == "word")
        return choices[c, o] ? "(" choices[c, o] ")" : " "
    return takes[c, o] == "folder" ? "_files -/" : "_files"
}
