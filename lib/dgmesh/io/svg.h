/* What the SVG pictures share: the page, labels, and scales with round ticks. Lengths are in pixels. */
#ifndef LIB_DGMESH_IO_SVG_H
#define LIB_DGMESH_IO_SVG_H

#include "dgmesh/io/xml.h"

enum {
    SVG_TOP = 44, /* The room for the title, */
    SVG_ROW = 22  /* and for a row of a legend. */
};

/* A white page. `title` may be NULL. */
void svg_begin(output *out, double width, double height, const char *title);
void svg_end(output *out);

/* Vertically centred on y. `anchor` is "start", "middle" or "end". */
void svg_label(output *out, double x, double y, const char *anchor, const char *text);

/* An estimate that errs on the wide side. `text` may be NULL. */
double svg_text_width(const char *text);

/* The round numbers first + k * step, for k below count. */
typedef struct {
    double first, step;
    int count;
} ticks;

/*
 * Ticks at least `finest` apart that enclose low..high with at most about `wanted` steps, and at least one.
 */
ticks ticks_around(double low, double high, int wanted, double finest);

static inline double ticks_at(ticks marks, int k)
{
    return marks.first + k * marks.step;
}

typedef struct {
    char text[40];
} tick_text;

/* Tick k, with the digits that tell it from its neighbours. */
tick_text ticks_text(ticks marks, int k);

#endif
