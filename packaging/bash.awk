# Prints the completions for bash. Follows help.awk.

BEGIN {
    for (c = 1; c <= commands; c++)
        names = names name[c] " "
    print "# bash completion for candela, made from its --help.\n"
    print "_candela() {"
    print "    local word=$2 before=$3 words="
    print "    [[ $before == = ]] && before=${COMP_WORDS[COMP_CWORD - 2]}"
    print "    case $COMP_CWORD,${COMP_WORDS[1]},$before,$word in"
    print "    1,*) words='" names "help --help --version' ;;"
    print "    2,help,*) words='" names "' ;;"
    for (c = 1; c <= commands; c++)
        print_cases(c)
    print "    *) compopt -o default 2>/dev/null ;;"
    print "    esac"
    print "    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$word\")"
    print "}\n"
    print "complete -F _candela candela"
}

function print_cases(c,    o, flags) {
    for (o = 1; o <= options[c]; o++) {
        flags = flags long[c, o] " "
        if (takes[c, o] == "folder")
            print_case(c, long[c, o] ",*", "compopt -o dirnames 2>/dev/null")
        else if (takes[c, o] == "word")
            print_case(c, long[c, o] ",*", "words='" choices[c, o] "'")
    }
    print_case(c, "*,-*", "words='" flags "--help'")
}

function print_case(c, pattern, action) {
    print "    *," name[c] "," pattern ") " action " ;;"
}
