/* The manual and the man pages keep up with the programs. */
#include "programs/problems.h"

#include <string.h>

/* roff writes a hyphen as \- */
static const char *read_man_page(const char *name)
{
    char *text = test_read_text(test_format("docs/man/%s.1", name)), *end = text;
    for (const char *at = text; *at; at++)
        if (at[0] != '\\' || at[1] != '-')
            *end++ = *at;
    *end = '\0';
    return text;
}

static void check_documented(const char *program, const char *word)
{
    if (!strstr(test_read_text("docs/programs.md"), word) || !strstr(read_man_page(program), word))
        test_fail(__FILE__, __LINE__, "%s is missing from docs/programs.md or docs/man/%s.1", word, program);
    test_pass();
}

TEST(every_option_is_documented)
{
    static const char *const programs[] = {"bicgqoi", "dgmesh"};
    for (int k = 0; k < COUNT_OF(programs); k++) {
        const char *path = test_format(BUILD_FOLDER "/bin/%s", programs[k]);
        CHECK_CONTAINS(RUN(0, path, "--version").out, test_format("%s %s\n", programs[k], dgmesh_version()));
        const char *help = RUN(0, path, "--help").out;
        CHECK_CONTAINS(help, "\n  --json");
        for (const char *at = help; (at = strstr(at, "\n  --")); at++)
            check_documented(programs[k], test_format("%.*s", (int)strcspn(at + 3, " "), at + 3));
    }
}

/* The message for a wrong name ends in the list of the right ones. */
static void check_list_is_documented(const char *assignment, const char *lead)
{
    const char *message = RUN(2, DGMESH_PROGRAM, write_problem(PARABOLA), "--set", assignment).err;
    CHECK_CONTAINS(message, lead);
    for (const char *at = strstr(message, lead) + strlen(lead); *at; at += strspn(at, ", \n")) {
        const int length = (int)strcspn(at, ",\n");
        check_documented("dgmesh", test_format("%.*s", length, at));
        at += length;
    }
}

TEST(every_key_and_choice_of_a_problem_file_is_documented)
{
    static const char *const sections[] = {"mesh", "equation", "boundary all", "goal", "adapt", "solver"};
    static const char *const choices[] = {"goal.type",     "adapt.method",  "adapt.refinement",
                                          "adapt.scheme",  "solver.method", "solver.stop",
                                          "solver.pc",     "solver.lambda", "adapt.asfem_estimator",
                                          "mesh.touching", "mesh.geometry"};
    write_box(2);
    for (int k = 0; k < COUNT_OF(sections); k++)
        check_list_is_documented(test_format("%s.unknown=1", sections[k]), "the keys are ");
    for (int k = 0; k < COUNT_OF(choices); k++)
        check_list_is_documented(test_format("%s=unknown", choices[k]), "is not one of ");
}
