/* PNG images with a palette, for embedding in SVG. */
#ifndef LIB_DGMESH_IO_PNG_H
#define LIB_DGMESH_IO_PNG_H

#include "common/output.h"

enum {
    PNG_COLOURS = 256
};

typedef struct {
    int width, height;
    uint8_t palette[PNG_COLOURS][3]; /* Colour 0 is transparent. */
    uint8_t *rows;                   /* From the top; each is a zero and then `width` colours. */
} png_image;

int png_write_base64(output *out, const png_image *image);

#endif
