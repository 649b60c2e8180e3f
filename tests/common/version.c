#include "support/test.h"

#include <bicgqoi.h>
#include <dgmesh.h>
#include <string.h>

#if BICGQOI_VERSION != DGMESH_VERSION || DGMESH_VERSION_OF(1, 0, 0) <= BICGQOI_VERSION_OF(0, 99, 99)
#error "The libraries are released together, and the preprocessor can order their versions."
#endif

TEST(the_version_texts_and_numbers_agree)
{
    const int number = bicgqoi_version_number();
    CHECK_EQUAL(number, BICGQOI_VERSION);
    CHECK_EQUAL(dgmesh_version_number(), number);
    const char *text = test_format("%d.%d.%d", number / 10000, number / 100 % 100, number % 100);
    CHECK(strcmp(bicgqoi_version(), text) == 0 && strcmp(dgmesh_version(), text) == 0);
}
