/* cmocka, with the headers it needs first and the assertions it lacks. */
#ifndef TESTS_CHECK_H
#define TESTS_CHECK_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define assert_ok(call) assert_int_equal(call, 0)
#define assert_below(a, b) check_below(a, b, #a, __LINE__)
#define assert_near(a, b, tolerance) \
    check_below(fabs((double)(a) - (double)(b)), tolerance, #a " - " #b, __LINE__)

/* Equality passes, and NaN does not. */
static inline void check_below(double value, double limit, const char *text, int line)
{
    if (!(value <= limit))
        fail_msg("line %d: %s is %.17g, above %.17g", line, text, value, limit);
}

static inline FILE *open_test_data(const char *name, const char *suffix)
{
    char path[4096];
    snprintf(path, sizeof path, "%s/%s%s", getenv("PF_TEST_DATA"), name, suffix);
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    return file;
}

#endif
