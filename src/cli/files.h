#ifndef CLI_FILES_H
#define CLI_FILES_H

/* Refuse an output that would replace `other`, which is an input or another output. Either may be NULL. */
int refuse_same_file(const char *output_path, const char *other);

/* The part of a path after its last slash. */
const char *base_name(const char *path);

/* `name` within the first `folder_length` bytes of `folder`. Release it with free(). */
int join_path(char **path, const char *folder, int folder_length, const char *name);

/* Create a folder and those above it, as far as they are missing. */
int make_folder(const char *path);

#endif
