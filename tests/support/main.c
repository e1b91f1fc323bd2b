#include "tests/support/suite.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A kernel test is named after its instruction set, which this processor may lack. */
static int can_run(const char *program)
{
#ifdef __x86_64__
    if (strstr(program, ".avx512"))
        return __builtin_cpu_supports("avx512vl");
    if (strstr(program, ".avx2"))
        return __builtin_cpu_supports("avx2");
#endif
    return program != NULL;
}

int main(int argc, char **argv)
{
    const char *name = argc > 0 ? basename(argv[0]) : "tests";
    if (!can_run(name)) {
        printf("%s: skipped, this processor lacks the instruction set\n", name);
        return EXIT_SUCCESS;
    }
    Suite *suite = suite_create(name);
    TCase *tests = tcase_create(name);
    tcase_set_timeout(tests, 300); /* catches a hang; no test measures speed */
    suite_add_tests(tests);
    suite_add_tcase(suite, tests);

    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
