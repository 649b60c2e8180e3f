#include "dgmesh/element/quadrature.h"

#include "dgmesh/element/jacobi.h"

#include <math.h>

/* Newton's method on P_order with the roots found so far divided out. */
static double next_root(int order, int alpha, const double *roots, int found)
{
    double t = -cos(M_PI * (found + 0.5) / order);
    if (found > 0)
        t = 0.5 * (t + roots[found - 1]);
    for (int iteration = 0; iteration < 100; iteration++) {
        jacobi_jet jets[MAX_ORDER_2D + 1];
        jacobi_evaluate(order, alpha, t, 1, jets);
        double poles = 0;
        for (int i = 0; i < found; i++)
            poles += 1 / (t - roots[i]);
        const double step = jets[order].value / (jets[order].by_t - poles * jets[order].value);
        t -= step;
        if (fabs(step) < 1e-14)
            break;
    }
    return t;
}

/* The Gauss rule on [-1, 1] for the weight (1 - t)^alpha, scaled to sum to 1. */
static void gauss_jacobi(int order, int alpha, double *nodes, double *weights)
{
    double sum = 0;
    for (int i = 0; i < order; i++) {
        const double t = nodes[i] = next_root(order, alpha, nodes, i);
        jacobi_jet jets[MAX_ORDER_2D + 1];
        jacobi_evaluate(order, alpha, t, 1, jets);
        weights[i] = 1 / ((1 - t) * (1 + t) * jets[order].by_t * jets[order].by_t);
        sum += weights[i];
    }
    for (int i = 0; i < order; i++)
        weights[i] /= sum;
}

void quadrature_rule(int dimension, int order, double *barycentric, double *weights)
{
    double nodes[3][MAX_ORDER_2D] = {{0}}, line_weights[3][MAX_ORDER_2D] = {{0}};
    for (int m = 0; m < dimension; m++)
        gauss_jacobi(order, m, nodes[m], line_weights[m]);

    const int count = quadrature_size(dimension, order);
    for (int q = 0; q < count; q++, barycentric += dimension + 1) {
        double rest = 1;
        weights[q] = 1;
        for (int m = dimension, digits = q; m > 0; m--, digits /= order) {
            const double t = nodes[m - 1][digits % order];
            barycentric[m] = rest * 0.5 * (1 + t);
            rest *= 0.5 * (1 - t);
            weights[q] *= line_weights[m - 1][digits % order];
        }
        barycentric[0] = rest;
    }
}
