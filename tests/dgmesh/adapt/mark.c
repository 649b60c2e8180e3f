#include "dgmesh/adapt/mark.h"

#include "support/random.h"
#include "support/test.h"

#include <math.h>

TEST(the_marked_set_is_a_smallest_one_that_holds_the_bulk)
{
    random_stream stream = {11};
    for (int trial = 0; trial < 300; trial++) {
        const int count = random_integer(&stream, 1, 200);
        const double theta = random_real(&stream, 0.01, 0.99), spread = trial % 3 == 0   ? 600
                                                                        : trial % 3 == 1 ? 5
                                                                                         : 1e-9;
        double indicators[200];
        uint8_t marks[200];
        for (int i = 0; i < count; i++) /* with ties and zeros */
            indicators[i] = i % 7 == 6   ? 0
                            : i % 4 == 3 ? indicators[i - 1]
                                         : exp(random_real(&stream, -spread, spread));
        mark_bulk(count, indicators, theta, marks);

        double total = 0, marked = 0, smallest_marked = INFINITY, largest_unmarked = 0;
        for (int i = 0; i < count; i++) {
            total += indicators[i];
            marked += marks[i] * indicators[i];
            if (marks[i])
                smallest_marked = fmin(smallest_marked, indicators[i]);
            else
                largest_unmarked = fmax(largest_unmarked, indicators[i]);
        }
        CHECK_AT_LEAST(marked, theta * total);
        CHECK_AT_MOST(marked - smallest_marked, theta * total);
        CHECK_AT_LEAST(smallest_marked, largest_unmarked);
    }
}

TEST(zero_indicators_mark_every_cell)
{
    uint8_t marks[3] = {0};
    mark_bulk(3, (double[3]){0}, 0.5, marks);
    CHECK(marks[0] && marks[1] && marks[2]);
}
