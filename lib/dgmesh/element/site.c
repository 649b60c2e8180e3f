#include "dgmesh/element/site.h"

#include "common/status.h"

#include <string.h>

void frame_of_geometry(const cell_geometry *geometry, int face, point_frame *frame)
{
    memcpy(frame->gradients, geometry->gradients, sizeof frame->gradients);
    frame->volume = geometry->volume;
    if (face == WHOLE_CELL)
        return;
    geometry_face_normal(geometry, face, frame->normal);
    frame->area = geometry_face_measure(geometry, face);
}

int site_place(sample_site *site, const cell_geometry *geometry, int face, const tabulation *table)
{
    site->geometry = geometry;
    site->face = face;
    site->table = table;
    site->is_affine = true;
    site->has_points = false;
    frame_of_geometry(geometry, face, site->frames);
    return STATUS_OK;
}

const double *site_points(sample_site *site)
{
    if (!site->has_points)
        geometry_points(site->geometry, site->face, site->table, site->points);
    site->has_points = true;
    return site->points;
}

int site_fail_at(sample_site *site, int q, int status)
{
    const int d = site->table->dimension;
    return fail_at_point(status, d, site_points(site) + q * d);
}
