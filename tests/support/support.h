/* What every C test needs: a private home, the shared corpus, and other people's programs. */
#pragma once

#include "ddcard-types.h"

/* Call in place of g_test_init. Messages are English, and HOME, the XDG folders and the working
 * directory are a fresh temporary folder that is removed at exit. */
void test_init (int *argc, char ***argv);

/* The path of NAME in ../shared. If it is absent, marks the test skipped and returns NULL. */
char *test_shared_path (const char *name);
/* The same file's bytes. */
GBytes *test_shared_bytes (const char *name);
/* The path of NAME in the build tree. */
char *test_built_path (const char *name);
/* A new empty folder inside the private home. */
char *test_make_dir (void);
/* FALSE, with the test marked skipped, if PROGRAM is not on the PATH. */
gboolean test_need_program (const char *program);

GBytes *test_read (const char *path);
void test_write (const char *path, GBytes *bytes);
GBytes *test_bytes (const char *text);
/* A copy of BYTES with one bit of the byte at OFFSET changed. */
GBytes *test_flip (GBytes *bytes, gsize offset);

/* Runs a program with NULL-terminated arguments and returns its exit status. OUTPUT, unless
 * NULL, receives its standard output followed by its standard error. */
int test_run (char **output, const char *program, ...) G_GNUC_NULL_TERMINATED;

#define test_assert_contains(text, part)                                                           \
  G_STMT_START                                                                                     \
  {                                                                                                \
    const char *whole_ = (text);                                                                   \
    if (whole_ == NULL || strstr (whole_, (part)) == NULL)                                         \
      g_error ("%s: \"%s\" is not in: %s", G_STRLOC, (part), whole_ ? whole_ : "(null)");          \
  }                                                                                                \
  G_STMT_END
