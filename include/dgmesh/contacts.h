/**
 * @file
 * Meshes that are not joined: bodies that touch or overlap without sharing faces.
 *
 * Nothing passes between such bodies, which is seldom meant. The adaptive loop looks for them before its
 * first level, and ends with ::DGMESH_REASON_MESH unless each of the faces has a condition that was set by
 * the name of a boundary. Join them with dgmesh_mesh_join(), or see dgmesh_problem_accept_contacts().
 *
 * Faces touch if they are closer than a millionth of the height of their cells. A common point, or a common
 * edge in 3D, is no contact. Curved cells count by their straight shapes.
 */
#ifndef DGMESH_CONTACTS_H
#define DGMESH_CONTACTS_H

#include <dgmesh/mesh.h>

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The pieces of a mesh, which are its sets of cells that are connected by faces, and where they meet. */
typedef struct dgmesh_contacts dgmesh_contacts;

/** How a face on the boundary meets other cells. Later versions may add kinds. */
typedef enum dgmesh_contact_kind {
    DGMESH_CONTACT_NONE = 0,     /**< It does not. */
    DGMESH_CONTACT_SLIT = 1,     /**< It matches a face of the same piece. This is only a warning. */
    DGMESH_CONTACT_MATCHING = 2, /**< It matches a face of another piece. */
    DGMESH_CONTACT_HANGING = 3,  /**< It lies against faces that have other vertices. */
    DGMESH_CONTACT_OVERLAP = 4   /**< It passes through cells. */
} dgmesh_contact_kind;

/** "none", "slit", "matching", "hanging" or "overlap"; NULL for another value. */
DGMESH_API const char *dgmesh_contact_kind_name(dgmesh_contact_kind kind);

/**
 * Find the contacts, in time n log n for n cells. There is one for each kind and each pair of pieces.
 *
 * @param[out] contacts  New handle; release it with dgmesh_contacts_destroy(). It does not need the mesh.
 */
DGMESH_API dgmesh_status dgmesh_contacts_find(dgmesh_contacts **contacts, const dgmesh_mesh *mesh);

/** Free the handle, which may be NULL. */
DGMESH_API void dgmesh_contacts_destroy(dgmesh_contacts *contacts);

/**
 * @name Results
 * Arrays and texts are borrowed. A NULL handle or an index out of range gives 0 or NULL.
 */
/** @{ */

/** The number of pieces. */
DGMESH_API int32_t dgmesh_contacts_piece_count(const dgmesh_contacts *contacts);

/** For each cell its piece, from 0. */
DGMESH_API const int32_t *dgmesh_contacts_cell_pieces(const dgmesh_contacts *contacts);

/** The number of contacts. The gravest kinds come first. */
DGMESH_API int32_t dgmesh_contacts_count(const dgmesh_contacts *contacts);

/** The kind of a contact. */
DGMESH_API dgmesh_contact_kind dgmesh_contacts_kind(const dgmesh_contacts *contacts, int32_t index);

/** Its two pieces, ascending. They may be the same. */
DGMESH_API const int32_t *dgmesh_contacts_pieces(const dgmesh_contacts *contacts, int32_t index);

/** The `dimension` coordinates of a point on it. */
DGMESH_API const double *dgmesh_contacts_place(const dgmesh_contacts *contacts, int32_t index);

/** @} */

/**
 * Merge the vertices of faces that match, those of slits included. The merged face is in the groups of both.
 * Cells keep their numbers. Other contacts stay, and a mesh without matching faces is copied.
 *
 * @param[out] joined  New handle; release it with dgmesh_mesh_destroy().
 * @retval DGMESH_ERROR_ARGUMENT  The mesh has faces to merge and is curved already: join it first.
 */
DGMESH_API dgmesh_status dgmesh_mesh_join(dgmesh_mesh **joined, const dgmesh_mesh *mesh);

#ifdef __cplusplus
}
#endif

#endif
