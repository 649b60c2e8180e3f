/*
 * Usage: unit [-v] [WORD...]. Runs the tests whose file or name contains one of the words, or all. With
 * WITHOUT_STUDIES in the environment it leaves those out.
 */
#include "support/test.h"

#include <CUnit/Basic.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_TESTS = 4096
};

typedef struct {
    const char *file, *name;
    void (*body)(void);
} registration;

static registration tests[MAX_TESTS];
static int test_count;

void test_register(const char *file, const char *name, void (*body)(void), bool is_study)
{
    if (is_study && getenv("WITHOUT_STUDIES"))
        return;
    if (test_count == MAX_TESTS)
        abort();
    tests[test_count++] = (registration){file, name, body};
}

static bool is_selected(const registration *test, int word_count, char **words)
{
    for (int i = 0; i < word_count; i++)
        if (strstr(test->file, words[i]) || strstr(test->name, words[i]))
            return true;
    return word_count == 0;
}

int main(int argc, char **argv)
{
    const bool verbose = argc > 1 && strcmp(argv[1], "-v") == 0;
    const int first_word = verbose ? 2 : 1;
    if (CU_initialize_registry() != CUE_SUCCESS)
        return EXIT_FAILURE;
    CU_pSuite suite = NULL;
    for (int i = 0; i < test_count; i++) {
        if (!is_selected(&tests[i], argc - first_word, argv + first_word))
            continue;
        if (!suite || strcmp(suite->pName, tests[i].file) != 0)
            suite =
                CU_add_suite_with_setup_and_teardown(tests[i].file, NULL, NULL, NULL, test_release_scratch);
        if (!CU_add_test(suite, tests[i].name, tests[i].body))
            return EXIT_FAILURE;
    }
    CU_basic_set_mode(verbose ? CU_BRM_VERBOSE : CU_BRM_NORMAL);
    CU_basic_run_tests();
    const bool passed = CU_get_number_of_tests_run() > 0 && CU_get_number_of_failures() == 0;
    CU_cleanup_registry();
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
