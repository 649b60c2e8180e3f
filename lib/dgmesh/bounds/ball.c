#include "dgmesh/bounds/ball.h"

#include <float.h>

void ball_sum_add(ball_sum *sum, ball term)
{
    sum->mid += term.mid;
    sum->radius = above(sum->radius + term.radius + (double)(LDBL_EPSILON * fabsl(sum->mid)));
}

ball ball_sum_value(ball_sum sum)
{
    return ball_add((ball){(double)sum.mid, sum.radius}, exactly(0));
}
