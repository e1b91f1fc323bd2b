# From sha256sum's lines to the table that server/routes/embedded.h declares. `libraries` holds
# words of the form NAME=FOLDER/, and a file in such a folder is served from web/vendor/NAME/.

BEGIN { print "#include \"server/routes/embedded.h\"\n" }

{
    name = $2
    for (i = split(libraries, words, " "); i > 0; i--) {
        split(words[i], library, "=")
        if (index($2, library[2]) == 1)
            name = "web/vendor/" library[1] "/" substr($2, length(library[2]) + 1)
    }
    printf "__asm__(\".pushsection .rodata\\nstart_%d: .incbin \\\"%s\\\"\\nend_%d:\\n.popsection\");\n", NR, $2, NR
    printf "extern const uint8_t start_%d[] __attribute__((visibility(\"hidden\")));\n", NR
    printf "extern const uint8_t end_%d[] __attribute__((visibility(\"hidden\")));\n", NR
    rows = rows sprintf("    {\"%s\", start_%d, end_%d, {\"%s\"}},\n", name, NR, NR, $1)
}

END { printf "\nconst EmbeddedFile embedded_files[] = {\n%s    {0},\n};\n", rows }
