/* What every Check program defines; main.c runs it from the project's root. */
#pragma once

#include <check.h>

void suite_add_tests(TCase *tests);
