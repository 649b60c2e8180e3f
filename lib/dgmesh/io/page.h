/* The page around a picture of a mesh: the title, the axes, a legend to the right, and notes below. */
#ifndef LIB_DGMESH_IO_PAGE_H
#define LIB_DGMESH_IO_PAGE_H

#include "dgmesh/io/view.h"

/* The lines of text below the picture. */
enum {
    NOTE_ON_RUN,
    NOTE_ON_COLOURS,
    PAGE_NOTES
};

typedef struct {
    const char *title;             /* may be NULL */
    const char *notes[PAGE_NOTES]; /* any may be NULL */
    double legend_width, legend_height;
} page;

/* Start the page, and put the origin at the top left of the view. */
void page_begin(output *out, const page *sheet, const view *frame);

static inline double page_legend_left(const view *frame)
{
    return frame->width + 34;
}

/* Outline the domain and its regions, mark the goals and the sources, and end the page. */
void page_end(output *out, const page *sheet, const view *frame);

#endif
