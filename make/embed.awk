# From sha256sum's lines to the table that server/routes/embedded.h declares.

BEGIN { print "#include \"server/routes/embedded.h\"\n" }

{
    name = index($2, codemirror) == 1 ? "web/vendor/codemirror/" substr($2, length(codemirror) + 1) : $2
    printf "__asm__(\".pushsection .rodata\\nstart_%d: .incbin \\\"%s\\\"\\nend_%d:\\n.popsection\");\n", NR, $2, NR
    printf "extern const uint8_t start_%d[] __attribute__((visibility(\"hidden\")));\n", NR
    printf "extern const uint8_t end_%d[] __attribute__((visibility(\"hidden\")));\n", NR
    rows = rows sprintf("    {\"%s\", start_%d, end_%d, {\"%s\"}},\n", name, NR, NR, $1)
}

END { printf "\nconst EmbeddedFile embedded_files[] = {\n%s    {0},\n};\n", rows }
