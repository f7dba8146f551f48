#include "base/resource.h"

#include <string.h>
#include <sys/stat.h>

/* The build folder is at most this far above a program made in it: tests/AREA/.libs/NAME. */
#define BUILD_TREE_DEPTH 4

typedef struct
{
  char *build; /* NULL when installed */
  char *source;
} Tree;

/* A marker counts only if whoever owns the program also owns it, so that nobody can redirect an
 * installed program by leaving one in a shared folder above it. */
static void
find_tree (Tree *tree)
{
  g_autofree char *folder = g_file_read_link ("/proc/self/exe", NULL);
  struct stat program;
  if (folder == NULL || stat (folder, &program) != 0)
    return;

  for (int depth = 0; depth < BUILD_TREE_DEPTH && strchr (folder, '/') != NULL; depth++)
    {
      *strrchr (folder, '/') = '\0';
      g_autofree char *path = g_strconcat (folder, "/ddcard-source-dir", NULL);
      struct stat marker;
      if (lstat (path, &marker) == 0 && marker.st_uid == program.st_uid
          && g_file_get_contents (path, &tree->source, NULL, NULL))
        {
          g_strchomp (tree->source);
          tree->build = g_steal_pointer (&folder);
          return;
        }
      /* Installed under a prefix inside the build folder, as by "make distcheck". */
      if (g_str_has_suffix (folder, "/bin"))
        return;
    }
}

static const Tree *
get_tree (void)
{
  static Tree tree;
  static gsize once;
  if (g_once_init_enter (&once))
    {
      find_tree (&tree);
      g_once_init_leave (&once, 1);
    }
  return &tree;
}

char *
ddc_resource_path (DdcResourceKind kind, const char *name)
{
  static const struct
  {
    const char *installed;
    const char *in_tree;
  } places[] = {
    [DDC_RESOURCE_DATA] = { DDC_DATADIR, "data" },
    [DDC_RESOURCE_CATALOGUE] = { DDC_DATADIR "/po", "po" },
    [DDC_RESOURCE_HELPER] = { DDC_LIBEXECDIR, "" },
    [DDC_RESOURCE_MODULE] = { DDC_MODULEDIR, ".libs" },
  };

  const Tree *tree = get_tree ();
  if (tree->build == NULL)
    return g_build_filename (places[kind].installed, name, NULL);
  return g_build_filename (kind == DDC_RESOURCE_DATA ? tree->source : tree->build,
                           places[kind].in_tree, name, NULL);
}
