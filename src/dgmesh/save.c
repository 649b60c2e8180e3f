#include "save.h"

#include "cli/files.h"
#include "common/output.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef enum {
    LEVELS,
    MESH,
    FIELDS,
    CONVERGENCE_PICTURE,
    MESH_PICTURE,
    SOLUTION_PICTURE,
    ADJOINT_PICTURE,
    FILE_COUNT
} result_file;

static int path_of(char **path, const char *folder, result_file file)
{
    /* The mesh is not called mesh.msh, which may well be the user's own. */
    static const char *const names[FILE_COUNT] = {"levels.csv",      "adapted.msh", "solution.vtu",
                                                  "convergence.svg", "mesh.svg",    "solution.svg",
                                                  "adjoint.svg"};
    return join_path(path, folder, (int)strlen(folder), names[file]);
}

int save_prepare(const char *folder)
{
    TRY(make_folder(folder));
    for (result_file file = 0; file < FILE_COUNT; file++) {
        char *path;
        TRY(path_of(&path, folder, file));
        const int status = output_check(path);
        free(path);
        TRY(status);
    }
    return STATUS_OK;
}

static dgmesh_status write_file(result_file file, const char *path, const dgmesh_adapt *adapt,
                                const char *name)
{
    const dgmesh_mesh *mesh = dgmesh_field_mesh(dgmesh_adapt_solution(adapt));
    if (file == ADJOINT_PICTURE && !dgmesh_adapt_adjoint(adapt))
        return DGMESH_OK;
    char title[512];
    switch (file) {
    case LEVELS:
        return dgmesh_adapt_write_csv(adapt, path);
    case MESH:
        return dgmesh_mesh_write(mesh, path);
    case FIELDS:
        return dgmesh_adapt_write_vtu(adapt, path);
    case CONVERGENCE_PICTURE:
        if (isnan(dgmesh_adapt_goal_figure(adapt, 1, DGMESH_LAST_LEVEL, DGMESH_FIGURE_GOAL)))
            snprintf(title, sizeof title, "%s: goal %.12g \u00b1 %.1e", name, dgmesh_adapt_goal(adapt),
                     dgmesh_adapt_error_estimate(adapt));
        else
            snprintf(title, sizeof title, "%s: convergence", name);
        return dgmesh_adapt_draw_convergence(adapt, title, path);
    case MESH_PICTURE:
        snprintf(title, sizeof title, "%s: %d cells, %.0f unknowns", name, dgmesh_mesh_cell_count(mesh),
                 dgmesh_adapt_figure(adapt, DGMESH_LAST_LEVEL, DGMESH_FIGURE_DOFS));
        return dgmesh_adapt_draw(adapt, DGMESH_PICTURE_MESH, title, path);
    default:
        snprintf(title, sizeof title, "%s: %ssolution", name, file == ADJOINT_PICTURE ? "adjoint " : "");
        return dgmesh_adapt_draw(
            adapt, file == ADJOINT_PICTURE ? DGMESH_PICTURE_ADJOINT : DGMESH_PICTURE_SOLUTION, title, path);
    }
}

int save_results(const char *folder, const dgmesh_adapt *adapt, const char *name)
{
    for (result_file file = 0; file < FILE_COUNT; file++) {
        char *path;
        TRY(path_of(&path, folder, file));
        const int status = from_library(write_file(file, path, adapt, name));
        free(path);
        TRY(status);
    }
    return STATUS_OK;
}
